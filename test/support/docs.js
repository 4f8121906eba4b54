// The examples of the docs, to run as they stand.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { ROOT } = require('./sandbox');

const blocksOf = (page, language) =>
  Array.from(
    readFileSync(join(ROOT, 'docs', page), 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n([^]*?)^\`\`\``, 'gm')),
    ([, code]) => code,
  );

/** With no Docker here, the image is a small one that holds the rendered Dockerfile as a label. */
const BUILDER = `build-image() {
  node ${JSON.stringify(join(ROOT, 'test/transcripts/oci-layout.mjs'))} ../layout "$(cat "$1")"
  skopeo copy -q --all --dest-tls-verify=false oci:../layout:image "docker://$2"
}`;

const run = (place, code, env) => place.output(['bash', '-euc', code], { env });

/** Runs the commands of a session, and gives the session as it really went. */
async function replay(place, session) {
  let real = '';
  for (const command of session.match(/(?<=^\$ ).*/gm)) real += `$ ${command}\n${await run(place, command)}\n`;
  return real;
}

module.exports = { blocksOf, BUILDER, replay, run };

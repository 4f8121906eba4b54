const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { startGitHub } = require('../support/github');
const { describeWith } = require('../support/needs');
const { startRegistry } = require('../support/registry');
const { folder, marker, repository, ROOT } = require('../support/sandbox');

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

describeWith(['bash', 'docker-registry', 'skopeo'], 'the tutorial', () => {
  test('goes from a README to a release', async () => {
    const [registry, github, place] = [await startRegistry(), await startGitHub(), folder()];
    await place.output(['bash', '-euc', [BUILDER, ...blocksOf('tutorial.md', 'sh')].join('\n')], {
      env: { ...github.env, REGISTRY: registry.host },
    });
    const tags = await registry.tags();
    expect(tags).toEqual(['0.1', '0.1.0', expect.stringMatching(/^0\.1\.0-main-[a-z]{11}$/), 'latest']);
    expect([await registry.digest('latest'), place.read('widget/Dockerfile.out')]).toEqual([
      await registry.digest(tags[2]),
      expect.stringContaining(tags[2]),
    ]);
    expect([github.releases[0], Object.keys(github.files())]).toMatchObject([
      { tag_name: 'v0.1.0', draft: false },
      ['sbom.json', 'SHA256SUMS'],
    ]);
    expect(place.read('widget/README.md')).toContain(marker('0.2.0'));
  });
});

test("the wand page's and the library page's examples run", async () => {
  const made = repository('1.2.3', {
    'wandfile.ts': blocksOf('wand.md', 'ts')[0],
    'example/wandfile.js': blocksOf('library.md', 'js')[0],
  });
  expect(await made.output('wand b deploy:to prod 3')).toBe('generating\nbuilding\n3 on prod');
  expect(await made.output('wand -d example -w .')).toMatch(
    /^1\.2\.4 FROM registry.example.com\/acme\/widget\/widget:1\.2\.4\n/,
  );
});

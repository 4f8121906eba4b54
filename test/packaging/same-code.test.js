// An executable must run the very code of dist/, so that both give the same answers.
const { readdirSync, readFileSync } = require('node:fs');
const { basename, join } = require('node:path');
const { sha256 } = require('../../lib/system/files/digest');
const { describeWith } = require('../support/needs');
const { repository, ROOT } = require('../support/sandbox');

const released = (name) => join(ROOT, 'release', name);
const TOOLS = readdirSync(join(ROOT, 'cmd')).map((file) => basename(file, '.ts'));
const QEMU = ['qemu-aarch64-static', '-L', '/usr/aarch64-linux-gnu'];

/** A script without its first line's `#!` and the function that a loader wraps it in. Each build has its own commit. */
function fingerprint(source) {
  const [, body = source] = /^\(function \([\w, ]*\) \{([^]*)\n\}\)$/.exec(source) ?? [];
  return sha256(body.replace(/^#!.*/, '').replace(/commit:"\w+"/g, ''));
}

const built = (name) => fingerprint(readFileSync(join(ROOT, 'dist', name), 'utf8'));

async function scriptsRunBy(command, input) {
  const made = repository('1.2.3', { 'wandfile.ts': 'export function a(): void {}' });
  const env = {
    NODE_OPTIONS: `--require ${JSON.stringify(join(__dirname, 'report-scripts.js'))}`,
    SCRIPTS_REPORT: made.path('report.json'),
  };
  await made.output(command, { env, input });
  return JSON.parse(made.read('report.json'));
}

describeWith([released('duat-linux-amd64')], 'with a code cache', () => {
  const own = ['semver', 'stencil', 'license-detector', 'image-name'];
  test.each([
    ...own.map((tool) => [tool, [released(`${tool}-linux-amd64`)]]),
    ...TOOLS.map((tool) => [tool, [released('duat-linux-amd64'), ...(tool === 'duat' ? [] : [tool])]]),
  ])('%s is its bundle, and so is the library that it loads (%j)', async (tool, command) => {
    const { sources, acceptedCaches } = await scriptsRunBy([...command, '-help']);
    expect(fingerprint(sources[`${tool}.js`])).toBe(built(`${tool}.js`));
    expect(fingerprint(sources['libraries/yargs.js'])).toBe(built('assets/libraries/yargs.js'));
    expect(acceptedCaches).toEqual({ [`${tool}.js`]: true });
  });

  test("a library's cache is accepted too", async () => {
    const { sources, acceptedCaches } = await scriptsRunBy([released('duat-linux-amd64'), 'wand', 'a']);
    expect(fingerprint(sources['libraries/sucrase.js'])).toBe(built('assets/libraries/sucrase.js'));
    expect(acceptedCaches).toMatchObject({ 'wand.js': true, 'libraries/sucrase.js': true });
  });
});

describeWith([released('stencil-linux-arm64'), QEMU[0], `${QEMU[2]}/lib`], 'built for another platform', () => {
  test('stencil is its bundle', async () => {
    const { sources } = await scriptsRunBy([...QEMU, released('stencil-linux-arm64')], '{{1}}');
    const url = Object.keys(sources).find((name) => name.endsWith('stencil.js'));
    expect(fingerprint(sources[url])).toBe(built('stencil.js'));
  });
});

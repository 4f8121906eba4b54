// install.sh, on releases with a small script in place of the executable.
const { execFileSync } = require('node:child_process');
const { chmodSync, readFileSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { sha256 } = require('../../lib/system/files/digest');
const { installScript } = require('../../scripts/packaging/installer');
const { script } = require('../support/published');
const { describeWith } = require('../support/needs');
const { ENV, folder, ROOT } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const NAMES = Object.keys(require('../../package.json').bin).sort();

function archiveOf(files) {
  const place = folder(files);
  for (const name of Object.keys(files)) chmodSync(place.path(name), 0o755);
  return execFileSync('tar', ['cz', ...Object.keys(files)], { cwd: place.root });
}

const says = (text) => `#!/bin/sh\necho ${text}\n`;
const plain = (text) => archiveOf({ duat: says(text), LICENSE: 'MIT' });
const portable = (text) =>
  archiveOf({ 'lib/duat/duat': '', ...Object.fromEntries(NAMES.map((name) => [`bin/${name}`, says(text)])) });

/** `system` has what uname and getconf say. `change` may spoil the release's files. */
async function install(place, { system = ['Linux', 'x86_64', 'glibc 2.36'], change, archives } = {}) {
  const files = {
    'duat-linux-amd64.tar.gz': plain('plain'),
    'duat-linux-amd64-portable.tar.gz': portable('portable'),
    'duat-darwin-arm64.tar.gz': plain('mac'),
    ...archives,
  };
  files.SHA256SUMS = Object.entries(files)
    .map(([name, bytes]) => `${sha256(bytes)}  ${name}\n`)
    .join('');
  change?.(files);
  const { url } = await serve(({ url }, response) => {
    const file = url === '/install.sh' ? installScript() : files[url.slice(1)];
    response.writeHead(file ? 200 : 404).end(file);
  });
  script(place, '../system/uname', `[ "$1" = -s ] && echo ${system[0]} || echo ${system[1]}`);
  script(place, '../system/getconf', system[2] ? `echo ${system[2]}` : 'exit 1');
  const line = `curl -fsSL ${url}/install.sh | sh -s -- -prefix 'my tools' -url ${url}`;
  return place.run(['sh', '-c', line], { env: { PATH: `${place.path('../system')}:${ENV.PATH}` } });
}

const answers = (place) => Promise.all(NAMES.map((name) => place.output([`my tools/bin/${name}`])));

describeWith(['curl', 'tar'], 'install.sh', () => {
  test.each([
    [['Linux', 'x86_64', 'glibc 2.36'], 'plain'],
    [['Linux', 'x86_64', 'glibc 2.17'], 'portable'],
    [['Linux', 'x86_64'], 'portable'],
    [['Darwin', 'arm64'], 'mac'],
  ])('on %j installs every tool from the %s archive', async (system, expected) => {
    const place = folder();
    expect(await install(place, { system })).toMatchObject({ status: 0, stdout: '' });
    expect(place.list('my tools/bin')).toEqual(NAMES);
    expect(new Set(await answers(place))).toEqual(new Set([expected]));
  });

  test('falls back to the portable archive where the plain executable does not start, and upgrades', async () => {
    const place = folder();
    await install(place, { archives: { 'duat-linux-amd64.tar.gz': plain('; exit 127') } });
    expect(new Set(await answers(place))).toEqual(new Set(['portable']));
    await install(place);
    expect(new Set(await answers(place))).toEqual(new Set(['plain']));
    expect(place.list('my tools/lib')).toEqual([]);
  });

  test.each([
    ['does not match its checksum', { change: (files) => (files['duat-linux-amd64.tar.gz'] = plain('other')) }],
    ['cannot download', { change: (files) => delete files['duat-linux-amd64.tar.gz'] }],
    ['does not list', { change: (files) => (files.SHA256SUMS = '<html>') }],
    ['cannot unpack', { archives: { 'duat-linux-amd64.tar.gz': Buffer.from('no archive') } }],
    ['no archive for the processor', { system: ['Linux', 'riscv64'] }],
  ])('"%s" leaves an earlier installation as it was', async (message, settings) => {
    const place = folder();
    await install(place, { system: ['Linux', 'x86_64'] });
    const before = place.list('.');
    expect(await install(place, settings)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
    expect(place.list('.')).toEqual(before);
  });

  test.each(['exit 1', 'kill $PPID'])('a move that ends in "%s" puts all the earlier files back', async (failure) => {
    const place = folder();
    await install(place, { system: ['Linux', 'x86_64'] });
    script(place, '../system/mv', `case $1 in */new/bin/semver) ${failure};; *) exec /bin/mv "$@";; esac`);
    expect((await install(place)).status).toBe(1);
    expect(new Set(await answers(place))).toEqual(new Set(['portable']));
    expect(place.list('my tools/lib')).toEqual(['duat', 'duat/duat']);
  });

  test("another program's link is left alone", async () => {
    const place = folder();
    symlinkSync('../lib/node_modules/semver/bin/semver.js', place.at('my tools/bin').path('semver'));
    expect((await install(place)).stderr).toContain('semver belongs to another program');
    expect(place.list('my tools/bin')).toEqual(['semver']);
  });
});

describeWith(['shellcheck'], 'the shell scripts', () => {
  test.each(['scripts/packaging/install.sh', 'scripts/packaging/launcher.sh', '.ci/run'])(
    '%s passes the linter',
    async (path) => {
      expect(await folder().run('shellcheck -', { input: readFileSync(join(ROOT, path)) })).toMatchObject({
        status: 0,
        stdout: '',
      });
    },
  );
});

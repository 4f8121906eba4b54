// What is pinned is the right file, and nothing else is touched.
const { execFileSync } = require('node:child_process');
const { chmodSync } = require('node:fs');
const { sha256 } = require('../../lib/system/files/digest');
const { withTemplates } = require('../../lib/bintool/url-template');
const { folder } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const says = (text) => `#!/bin/sh\necho ${text}\n`;
const describeOnLinux = process.platform === 'linux' && process.arch === 'x64' ? describe : describe.skip;

async function setUp(files, own) {
  const { url } = await serve(({ url }, response) => {
    const file = files[url.slice(1)];
    response.writeHead(file ? 200 : 404).end(file);
  });
  const place = folder(own);
  return { url, place, pinned: (name = 'kit') => JSON.parse(place.read('bintool.json')).tools[name] };
}

test.each([
  [
    'v1.2.3/kit_1.2.3_linux_amd64.tar.gz',
    'v{{.Version}}/kit_{{.Version}}_{{.GOOS}}_{{.GOARCH}}{{.ArchiveExt}}',
    undefined,
  ],
  ['kit-x86_64-unknown-linux-musl.tar.xz', 'kit-{{.GOARCH}}-{{.GOOS}}{{.ArchiveExt}}', 'linux,amd64,linux/.tar.gz'],
  ['1.2.3/bin/linux/amd64/kit', '{{.Version}}/bin/{{.GOOS}}/{{.GOARCH}}/kit{{.BinExt}}', undefined],
  ['linux-tools/kit-11.2.3-1.2.30.sh', 'linux-tools/kit-11.2.3-1.2.30.sh', undefined],
  ['kit-1.2.3.zip', 'kit-{{.Version}}.zip', undefined],
])('%s becomes %s', (path, template, spelled) => {
  const { url, spellings } = withTemplates({ version: '1.2.3', url: `https://1.2.3.example/${path}` }, 'kit');
  expect(url).toBe(`https://1.2.3.example/${template}`);
  expect(spellings && Object.keys(spellings).join()).toBe(spelled);
});

describeOnLinux('a plain URL', () => {
  const PLATFORMS = ['linux-amd64', 'linux-arm64', 'darwin-amd64', 'darwin-arm64', 'windows-amd64'];
  test.each([
    ['Linux_x86_64.tar.gz', 'Linux_arm64.tar.gz', 'Darwin_x86_64.tar.gz', 'Darwin_arm64.tar.gz', 'Windows_x86_64.zip'],
    [
      'x86_64-unknown-linux-musl.tgz',
      'aarch64-unknown-linux-gnu.tgz',
      'x86_64-apple-darwin.tgz',
      'aarch64-apple-darwin.tgz',
      'x86_64-pc-windows-msvc.zip',
    ],
    ['linux-x64', 'linux-aarch64', 'macos-universal', 'macos-universal', 'win-x64'],
  ])('that ends in %s leads to every platform', async (...endings) => {
    const contents = endings.map((ending) => says(`1.0.0 ${ending}`));
    const { url, place, pinned } = await setUp(
      Object.fromEntries(endings.map((ending, i) => [`1.0.0/kit_${ending}`, contents[i]])),
    );
    expect((await place.run(`bintool add kit 1.0.0 ${url}/1.0.0/kit_${endings[0]}`)).stderr).toContain('{{.GOOS}}');
    expect(await place.run('bintool lock')).toMatchObject({ status: 0, stderr: expect.stringContaining('found with') });
    const sums = Object.fromEntries(PLATFORMS.map((platform, i) => [platform, sha256(contents[i])]));
    expect(pinned().sha256).toEqual(sums);
    await place.output(`bintool add kit 1.0.0 ${url}/1.0.0/kit_${endings[0]}`);
    expect(pinned().sha256).toEqual(sums);
    // The recorded spellings lead to the same files without a search.
    place.write({ 'bintool.json': JSON.stringify({ formatVersion: 1, tools: { kit: { ...pinned(), sha256: {} } } }) });
    expect((await place.run('bintool lock')).stderr).toBe('');
    expect(pinned().sha256).toEqual(sums);
  });

  test.each([
    ['kit-1.0.0-linux-amd64/kit', ['linux-amd64']],
    ['download?os=linux&arch=amd64', ['linux-amd64']],
    ['kit-linux64', ['linux-amd64']],
    ['kit-x86_64.AppImage', ['linux-amd64']],
    ['kit-ubuntu-22.04-x86_64', ['linux-amd64']],
    ['kit.sh', PLATFORMS],
  ])('%s is pinned for %j', async (path, platforms) => {
    const { url, place, pinned } = await setUp({ [path]: says('1.0.0') });
    await place.output(['bintool', 'add', 'kit', '1.0.0', `${url}/${path}`]);
    await place.output('bintool lock');
    expect(Object.keys(pinned().sha256)).toEqual(platforms);
  });

  test("of another platform installs this one's file", async () => {
    const { url, place } = await setUp({ 'kit-linux-x86_64': says('1.0.0 linux') });
    await place.output(`bintool add kit 1.0.0 ${url}/kit-macos-arm64`);
    expect(await place.output('bin/kit')).toBe('1.0.0 linux');
  });

  test('that was recorded as it is serves only its platform, and follows an upgrade', async () => {
    const { url, place, pinned } = await setUp({ 'kit-1.0.0-linux-amd64': says(1), 'kit-1.1.0-linux-amd64': says(2) });
    const kit = { version: '1.0.0', url: `${url}/kit-1.0.0-linux-amd64`, versionCommand: '' };
    place.write({ 'bintool.json': JSON.stringify({ formatVersion: 1, tools: { kit } }) });
    expect((await place.run('bintool lock')).stderr).toContain('"linux" written out');
    expect(Object.keys(pinned().sha256)).toEqual(['linux-amd64']);
    await place.output('bintool add kit 1.1.0');
    expect(await place.output('bin/kit')).toBe('2');
  });

  test.each([
    [['darwin', 'linux-arm64', 'linux-x86_64'], 0, 'linux-x86_64'],
    [['macosx', 'haiku', 'linux32', 'linux-mips64', 'linux64'], 0, 'linux64'],
    [['darwin', 'windows'], 1, ''],
  ])("of an archive with the folders %j gives this platform's", async (systems, status, expected) => {
    const source = folder(Object.fromEntries(systems.map((system) => [`${system}/kit`, says(`${system} 1.0.0`)])));
    const { url, place } = await setUp({ 'kit.tar': execFileSync('tar', ['c', ...systems], { cwd: source.root }) });
    expect((await place.run(`bintool add kit 1.0.0 ${url}/kit.tar`)).status).toBe(status);
    expect((await place.run(['sh', '-c', 'bin/kit'])).stdout.split(' ')[0]).toBe(expected);
  });
});

test('the old file is not recorded as a new version', async () => {
  const { url, place, pinned } = await setUp({ kit: says('same') });
  await place.output(`bintool add kit 1.0.0 ${url}/kit -version-command=`);
  expect(await place.error('bintool add kit 1.1.0')).toContain('is the file of 1.0.0');
  expect(pinned().version).toBe('1.0.0');
});

test("a file of the project's own is neither overwritten nor removed, unless it is the same", async () => {
  const { url, place } = await setUp({ kit: says('1.0.0') }, { 'bin/kit': says('own') });
  expect(await place.error(`bintool add kit 1.0.0 ${url}/kit`)).toContain('bintool has not installed it');
  expect(place.list('.')).toEqual(['bin', 'bin/kit']);
  const other = folder({ 'bin/kit': says('1.0.0') });
  chmodSync(other.path('bin/kit'), 0o755);
  await other.output(`bintool add kit 1.0.0 ${url}/kit`);
  place.write({ 'bintool.json': other.read('bintool.json') });
  expect(await place.error('bintool ensure -force')).toContain('bintool has not installed it');
  await place.output('bintool remove kit');
  expect(place.read('bin/kit')).toBe(says('own'));
});

test('a tool that was replaced by hand is restored, and the other file is kept', async () => {
  const { url, place } = await setUp({ kit: says('1.0.0') });
  await place.output(`bintool add kit 1.0.0 ${url}/kit`);
  place.write({ 'bin/kit': says('own') });
  expect((await place.run('bintool ensure')).stderr).toContain('kept as bin/.kit.replaced');
  expect([place.read('bin/kit'), place.read('bin/.kit.replaced')]).toEqual([says('1.0.0'), says('own')]);
});

test('tools that cannot be installed or locked keep no other from it', async () => {
  const { url, place, pinned } = await setUp({ kit: says('1.0.0') });
  const tools = Object.fromEntries(
    ['absent', 'kit'].map((name) => [name, { version: '1.0.0', url: `${url}/${name}` }]),
  );
  place.write({ 'bintool.json': JSON.stringify({ formatVersion: 1, tools }) });
  expect((await place.run('bintool lock')).status).toBe(1);
  expect(pinned().sha256).toBeDefined();
  expect(await place.run('bintool ensure')).toMatchObject({
    status: 1,
    stdout: 'bin/kit\n',
    stderr: expect.stringContaining('no checksum of absent'),
  });
});

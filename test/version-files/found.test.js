// Versions that are found by the text around them, and images' references under a key.
const duat = require('../../lib');
const { findSlots } = require('../../lib/version/formats/found');
const { seeded } = require('../support/random');
const { folder, settings } = require('../support/sandbox');

/** Sets the version in a folder whose source is VERSION, and gives the warnings. */
async function set(made, version) {
  const { env, warn, warnings } = made.context();
  await duat.setVersion(made.root, version, { env, onWarning: warn });
  return warnings.join('\n');
}

const project = (entries, files) =>
  folder({ VERSION: '1.2.3\n', 'duat.json': settings({ files: ['VERSION', ...entries] }), ...files });

test.each([
  ['widget@{version}', 'npx widget@1.2.3\nAdded in 1.2.3.', 'npx widget@2.0.0\nAdded in 1.2.3.'],
  ['widget:{version}', 'widget:v1.2.3-alpine widget:latest', 'widget:v2.0.0-alpine widget:latest'],
  ['"{version}"', '"1.2.3-main-aaaagjecpnf" "1.2.3.4"', '"2.0.0" "1.2.3.4"'],
  ['w-{version}-setup.exe', 'w-1.2.3-rc.1-setup.exe', 'w-2.0.0-setup.exe'],
  ['{version} is out', '1.2.3 is out', '2.0.0 is out'],
  ["V = '{version}'", "V = '1.3.0.dev0'", "V = '2.0.0'"],
  ['~> {major}.{minor}', '~> 1.2, ~> 1.2.3', '~> 2.0, ~> 1.2.3'],
  ['({major}, {minor}, {patch})', 'V = (1, 2, 3)', 'V = (2, 0, 0)'],
  ['a.b*[{version}]', 'a.b*[1.2.3] axb[1.2.3]', 'a.b*[2.0.0] axb[1.2.3]'],
  ['größe\n  {version}', 'größe\r\n  1.2.3\r\nx\r\n  1.2.3', 'größe\r\n  2.0.0\r\nx\r\n  1.2.3'],
])('%j turns %j into %j', async (find, before, after) => {
  for (const encode of [(text) => Buffer.from(text), (text) => Buffer.from(`\ufeff${text}`, 'utf16le')]) {
    const made = project([{ path: 'file', find }], { file: encode(before) });
    expect(await set(made, '2.0.0')).toBe('');
    expect(made.read('file', null)).toEqual(encode(after));
  }
});

test('whatever is written is found again, and nothing else changes', async () => {
  const random = seeded(32);
  const noise = () => random.text(0, 6, ['a', ' ', '\n', 'é', '1.2.3 ', '"', '{', '$&']);
  for (let round = 0; round < 40; round++) {
    const [lead, tail, start, end] = [
      random.pick(['w@', 'w = "', 'w:v']),
      random.pick(['"', ' ', '\n']),
      noise(),
      noise(),
    ];
    const version = random.pick(['2.0.0', '10.20.30', '2.0.0-rc.1', '2.0.0-x-y-aaaagjecpnf']);
    const find = `${lead}{version}${tail}`;
    const made = project([{ path: 'file', find }], { file: start + find.replace('{version}', '1.2.3') + end });
    await set(made, version);
    expect(made.read('file')).toBe(start + find.replace('{version}', version) + end);
    expect(findSlots(made.read('file'), find).map(({ text }) => text)).toEqual([version]);
  }
});

test('a glob covers the files that have the text, and check and apply cover them too', async () => {
  const files = { 'k/a.yaml': 'w:1.0.0', 'k/b/c.yaml': 'w:1.2.3', 'k/d.yaml': '', 'k/node_modules/e.yaml': 'w:0.0.1' };
  const made = project([{ path: 'k/**/*.yaml', find: 'w:{version}' }], files);
  expect(await made.run('semver check')).toMatchObject({ status: 3, stdout: 'k/a.yaml: 1.0.0, not 1.2.3\n' });
  await made.output('semver apply');
  expect(Object.keys(files).map((name) => made.read(name))).toEqual(['w:1.2.3', 'w:1.2.3', '', 'w:0.0.1']);
});

test.each([
  [{ path: 'file', find: ['w@{version}', 'x@{version}'] }, /file has no text like "x@\{version\}"/],
  [{ path: 'none/*', find: 'w@{version}' }, /none\/\*, which does not exist/],
  [{ path: 'file', find: 'w@' }, /must have \{version\}/],
  [{ path: 'file' }, /lacks a key; add "find"/],
  [{ path: 'file', find: 'pinned:{version}' }, /digest/],
])('%j is an error, and nothing is written', async (entry, words) => {
  const made = project([entry], { file: 'w@1.2.3 pinned:1.2.3@sha256:abc' });
  await expect(set(made, '2.0.0')).rejects.toThrow(words);
  expect([made.read('VERSION'), made.read('file').includes('2.0.0')]).toEqual(['1.2.3\n', false]);
});

test('a text that finds several versions gets a warning', async () => {
  const made = project([{ path: 'file', find: 'v = {version}' }], { file: 'v = 1.2.3\nv = 7.0.0' });
  expect(await set(made, '2.0.0')).toMatch(/file:2 is one of several versions.*1\.2\.3, 7\.0\.0/);
});

test('three numbers can be the source, but not of a pre-release, and two cannot', async () => {
  const source = (find) =>
    folder({ 'w.h': 'A 1\nB 2\nC 3\n', 'duat.json': settings({ files: [{ path: 'w.h', find }] }) });
  const made = source(['A {major}', 'B {minor}', 'C {patch}']);
  expect(await made.output('semver minor')).toBe('1.3.0');
  expect(await made.error('semver set 2.0.0-rc.1')).toContain('holds only the three numbers');
  expect(made.read('w.h')).toBe('A 1\nB 3\nC 0\n');
  expect(await source(['A {major}', 'B {minor}']).error('semver')).toContain('gives no whole version');
});

test('beside a development version, a line with the last release is up to date', async () => {
  const made = project([{ path: 'file', find: 'w@{version}' }], { VERSION: '1.2.4-SNAPSHOT', file: 'w@1.2.3' });
  expect(await made.output('semver check')).toBe('1.2.4-SNAPSHOT');
});

describe("an image's reference under a key", () => {
  test.each([
    ['c.yaml', 'image: 10.0.0.1:5000/py3.1.4/w:v1.2.3-alpine # x', 'image: 10.0.0.1:5000/py3.1.4/w:v2.0.0-alpine # x'],
    ['c.yaml', 'image: "${HOST:-a}/w:1.2.3"', 'image: "${HOST:-a}/w:2.0.0"'],
    [
      'c.yaml',
      'image: w:latest\n---\nkind: x\n---\nimage: a/w:1.2.3\n',
      'image: w:2.0.0\n---\nkind: x\n---\nimage: a/w:2.0.0\n',
    ],
    ['c.json', '{"image": "acme/w:latest"}', '{"image": "acme/w:2.0.0"}'],
  ])('in %s, %j becomes %j', async (name, before, after) => {
    const made = project([`${name}#image`], { [name]: before });
    await set(made, '2.0.0');
    expect(made.read(name)).toBe(after);
  });

  test.each([
    ['image: acme/w', /an image with a tag/],
    ['image: acme/w:1.2.3@sha256:abc', /digest/],
  ])('%j is refused', async (text, words) => {
    await expect(set(project(['c.yaml#image'], { 'c.yaml': text }), '2.0.0')).rejects.toThrow(words);
  });

  test('a digest beside the tag gets a warning', async () => {
    const text = `image:\n  tag: 1.2.3\n  digest: sha256:${'a'.repeat(64)}\n`;
    expect(await set(project(['v.yaml#image.tag'], { 'v.yaml': text }), '2.0.0')).toMatch(/v\.yaml:2.*"digest"/);
  });
});

test.each([
  [{ 'gradle.properties': 'VERSION_NAME=1.2.3\n' }, '1.2.3'],
  [{ 'gradle.properties': 'VERSION_NAME=9.0.0\n', 'package.json': '{"version": "1.2.3"}' }, '1.2.3'],
  [
    { 'src/Directory.Build.props': '<Project><PropertyGroup><Version>1.2.3</Version></PropertyGroup></Project>' },
    '1.2.3',
  ],
])('%j is found to hold %s', async (files, version) => {
  expect(await folder(files).output('semver')).toBe(version);
});

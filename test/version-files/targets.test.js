// Keys, lock files and the spellings that each manifest's own tool takes.
const fc = require('fast-check');
const { pep440 } = require('../../lib/version/formats/pep440');
const { withStamp } = require('../../lib/version/stamp');
const { formatVersion, parseVersion } = require('../../lib/version/version');
const { folder, marker } = require('../support/sandbox');

const filled = (files, version) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('@', version)]));

/** In `files`, @ stands wherever the version must follow. Every 1.2.3 must stay. */
async function expectToFollow(targets, files, version = '2.0.0') {
  const place = folder({ 'README.md': marker(version), ...filled(files, '1.2.3') });
  expect((await place.run(['semver', '-t', targets, 'check'])).status).toBe(3);
  await place.output(['semver', '-t', targets, 'apply']);
  expect(Object.fromEntries(Object.keys(files).map((name) => [name, place.read(name)]))).toEqual(
    filled(files, version),
  );
  expect(await place.output(['semver', '-t', targets, 'check'])).toBe(version);
}

/* eslint jest/expect-expect: ["error", { "assertFunctionNames": ["expect", "expectToFollow"] }] */
describe('FILE#key', () => {
  test("a manifest's own key keeps the manifest's rules", async () => {
    const place = folder({ 'composer.json': '{"version": "1.2.3"}' });
    expect(await place.error('semver -f composer.json#version set 2.0.0-nightly')).toContain('Composer has no such');
  });

  test.each([
    ['a.json#app.version', 'a.json', '{"version": "1.2.3", "app": {"version": "v@"}}'],
    ['a.toml#tool.x.tag', 'a.toml', 'tag = "1.2.3"\n[tool.x]\ntag = \'@\'\n'],
    ['a.yaml#images[1].tag', 'a.yaml', 'images:\n  - tag: 1.2.3\n  - tag: @\n'],
    ['a.yaml#labels.app.io/version', 'a.yaml', 'labels:\n  app.io/version: @\n---\nlabels: {app.io/version: "@"}\n'],
    ['a.yaml#version.version', 'a.yaml', 'version:\n  version: @\n'],
    ['Chart.yaml,Chart.yaml#appVersion', 'Chart.yaml', 'version: @\nappVersion: @\nkubeVersion: 1.2.3\n'],
    ['notes#1', 'notes#1', marker('@')],
  ])('%s', (targets, name, text) => expectToFollow(targets, { [name]: text }));

  test('serves as the source too', async () => {
    const place = folder({ 'Chart.yaml': 'version: 0.1.0\nappVersion: v1.2.3\n' });
    expect(await place.output('semver -f Chart.yaml#appVersion minor')).toBe('1.3.0');
    expect(place.read('Chart.yaml')).toBe('version: 0.1.0\nappVersion: v1.3.0\n');
  });

  test.each([
    ['a.yaml#missing', /its key missing must exist/],
    ['a.yaml#image', /hold a version or an image with a tag/],
    ['a.txt#a', /only in a \.json, \.yaml or \.toml file/],
  ])('%s is refused', async (target, message) => {
    const place = folder({ 'README.md': marker('2.0.0'), 'a.yaml': 'image: app/x\n', 'a.txt': 'a = 1.2.3' });
    expect(await place.error(`semver -t ${target} apply`)).toMatch(message);
  });
});

describe('lock files', () => {
  const crate = (name, version, rest = '') => `[[package]]\nname = "${name}"\nversion = "${version}"\n${rest}\n`;

  test("an npm workspace's root", () =>
    expectToFollow('packages/a/package.json', {
      'packages/a/package.json': '{"version": "@"}',
      'package-lock.json':
        '{"version": "1.2.3", "packages": {"": {"version": "1.2.3"}, "packages/a": {"version": "@"}, "packages/b": {"version": "1.2.3"}}}',
    }));

  test('uv.lock, for a member of a workspace', () =>
    expectToFollow('libs/a/pyproject.toml', {
      'libs/a/pyproject.toml': '[project]\nname = "A_b"\nversion = "@"\n',
      'uv.lock':
        crate('a-b', '@', 'source = { editable = "libs/a" }') + crate('top', '1.2.3', 'source = { virtual = "." }'),
    }));

  test("a Cargo workspace's shared version, its pins and its lock", () =>
    expectToFollow('Cargo.toml', {
      'Cargo.toml':
        '[workspace]\nmembers = ["crates/*"]\n[workspace.package]\nversion = "@"\n[workspace.dependencies]\ncore = { path = "crates/core", version = "=@" }\nown = { path = "crates/own", version = "1.2.3" }\nserde = { version = "1.2.3" }\n',
      'crates/core/Cargo.toml': '[package]\nname = "core"\nversion.workspace = true\n',
      'crates/own/Cargo.toml':
        '[package]\nname = "own"\nversion = "1.2.3"\n[target.\'cfg(unix)\'.dev-dependencies.renamed]\npackage = "core"\npath = "../core"\nversion = "@"\n',
      'Cargo.lock':
        crate('core', '0.9.0', 'source = "registry+x"') +
        crate('core', '@') +
        crate('own', '1.2.3', 'dependencies = [\n "core 0.9.0",\n "core @",\n]'),
    }));

  test("one member's version", () =>
    expectToFollow('a/Cargo.toml', {
      'Cargo.toml':
        '[workspace]\n[package]\nname = "top"\nversion = "1.2.3"\n[dependencies]\na = { path = "a", version = "@" }\n',
      'a/Cargo.toml': '[package]\nname = "a"\nversion = "@"\n',
      'Cargo.lock': crate('a', '@') + crate('top', '1.2.3'),
    }));

  test("a Maven build's modules", () =>
    expectToFollow('pom.xml', {
      'pom.xml':
        '<project><artifactId>top</artifactId><version>@</version><modules><module>a</module><module>b</module></modules></project>',
      'a/pom.xml':
        '<project><parent><artifactId>top</artifactId><version>@</version></parent><artifactId>a</artifactId><modules><module>c</module></modules></project>',
      'a/c/pom.xml': '<project><parent><artifactId>a</artifactId><version>@</version></parent></project>',
      'b/pom.xml': '<project><parent><artifactId>other</artifactId><version>1.2.3</version></parent></project>',
    }));

  test('a loose pin stays for as long as it fits', async () => {
    const pin = '[workspace]\n[dependencies]\na = { path = "a", version = "1.2" }\n';
    const place = folder({ 'Cargo.toml': pin, 'a/Cargo.toml': '[package]\nname = "a"\nversion = "1.2.3"\n' });
    await place.output('semver -f a/Cargo.toml minor');
    expect(place.read('Cargo.toml')).toBe(pin);
    await place.output('semver -f a/Cargo.toml major');
    expect(place.read('Cargo.toml')).toBe(pin.replace('1.2', '2.0.0'));
  });

  test.each([
    ['Cargo.toml', '[package]\nname = "a"\nversion = "@"\n[workspace.package]\nversion = "0.5.0"\n'],
    [
      'Cargo.toml#workspace.package.version',
      '[package]\nname = "a"\nversion = "0.5.0"\n[workspace.package]\nversion = "@"\n',
    ],
  ])('of two versions, %s keeps the other', (target, text) => expectToFollow(target, { 'Cargo.toml': text }));

  test('a stale lock alone fails the check, and a broken one stops the whole write', async () => {
    const place = folder({
      'Cargo.toml': '[package]\nname = "a"\nversion = "2.0.0"\n',
      'Cargo.lock': crate('a', '1.2.3'),
    });
    const result = await place.run('semver -f Cargo.toml -t Cargo.toml check');
    expect(result).toMatchObject({ status: 3, stdout: 'Cargo.lock: 1.2.3, not 2.0.0\n' });
    expect(await place.write({ 'Cargo.lock': '<<<<<<<' }).error('semver -f Cargo.toml patch')).toMatch(/Cargo\.lock:1/);
    expect(place.read('Cargo.toml')).toContain('2.0.0');
  });
});

test.each([
  ['package.json', '{"version": "1.0.0"}', '1.0.0-rc.01', /npm refuses a number with a leading zero; write 01 as 1/],
  ['Cargo.toml', '[package]\nversion = "1.0.0"', '1.0.0-01', /Cargo refuses/],
  ['Chart.yaml', 'version: 1.0.0', '1.0.0-rc.01', /Helm refuses/],
  ['pyproject.toml', '[project]\nversion = "1.0.0"', '1.0.0-nightly', /PEP 440 has no such/],
  ['pyproject.toml', '[project]\nversion = "1.0.0"', '1.0.0-1', /PEP 440 has no such/],
  [
    'a.csproj',
    '<Project><PropertyGroup><VersionPrefix>1.0.0</VersionPrefix></PropertyGroup></Project>',
    '1.0.0-a',
    /three numbers/,
  ],
])('%s with %j does not get %s', async (name, text, version, message) => {
  const place = folder({ [name]: text });
  expect(await place.error(`semver -f ${name} set ${version}`)).toMatch(message);
  expect(place.read(name)).toBe(text);
});

describe('PEP 440', () => {
  test.each([
    ['1.2rc1', '1.2.0-rc.1'],
    ['v1.2.3.RC-01', '1.2.3-rc.1'],
    ['1.2.3a0.dev2+Ubuntu_1', '1.2.3-alpha.0.dev.2+Ubuntu.1'],
    ['1.2.3.dev1554337180+main', '1.2.3-main-aaaagjecpnf'],
    ['1.2.3-main-aaaagjecpnf', '1.2.3-main-aaaagjecpnf'],
  ])('%s reads as %s', (text, version) => expect(formatVersion(pep440.read(text))).toBe(version));

  test('what is written is canonical, and passes the check', () => {
    const CANONICAL =
      /^\d+\.\d+\.\d+(?:(?:a|b|rc)(?:0|[1-9]\d*))?(?:\.dev(?:0|[1-9]\d*))?(?:\+[a-z\d]+(?:\.[a-z\d]+)*)?$/;
    const base = fc
      .constantFrom('1.2.3', '1.2.3+A-b.007', '0.1.0-rc.01', '1.0.0-beta', '1.0.0-alpha.2.dev.1')
      .map(parseVersion);
    const stamped = fc.tuple(base, fc.string(), fc.nat()).map((parts) => withStamp(...parts));
    fc.assert(
      fc.property(fc.oneof(base, stamped), (version) => {
        const text = pep440.write(version);
        expect(text).toMatch(CANONICAL);
        expect(pep440.holds(text, version)).toBe(true);
      }),
    );
  });
});

// Versions in source files and build scripts, and the suffixes around them.
const fc = require('fast-check');
const { replaceBytes, VersionFile } = require('../../lib/version-files/file');
const { Snapshot } = require('../../lib/version/snapshot');
const { withStamp } = require('../../lib/version/stamp');
const { formatVersion, parseVersion } = require('../../lib/version/version');
const { folder, marker, repository } = require('../support/sandbox');

const place = folder();

function open(target, text) {
  const [name, key] = target.split('#');
  return VersionFile.open(new Snapshot(place.write({ [name]: text }).context()), { path: place.path(name), key });
}

function written(target, text, version) {
  const file = open(target, text);
  return replaceBytes(file.bytes, file.replacements(version)).toString();
}

const MARK = ' # <repo-version/>';

test.each([
  ['a.py', `v = "1.3.0rc1"${MARK}`, '2.0.0', `v = "2.0.0"${MARK}`],
  ['a.py', `v = "1.3.0.dev4+main"${MARK}`, '2.0.0-rc.1', `v = "2.0.0rc1"${MARK}`],
  ['a.py', `v = "1.3.0.post1"${MARK}`, '2.0.0', `v = "2.0.0"${MARK}`],
  ['a.rb', `V = "1.3.0.beta.2"${MARK}`, '2.0.0', `V = "2.0.0"${MARK}`],
  ['a.sh', `get a-1.3.0b2-py3-none-any.whl${MARK}`, '2.0.0', `get a-2.0.0-py3-none-any.whl${MARK}`],
  ['a.sh', `get a_1.3.0~rc1_amd64.deb${MARK}`, '2.0.0-rc.2', `get a_2.0.0~rc.2_amd64.deb${MARK}`],
  ['a.sh', `get a-1.3.0.deb${MARK}`, '2.0.0', `get a-2.0.0.deb${MARK}`],
  ['a.sh', `get v1.2.3/a_1.2.3.tgz go1 1.22.0${MARK}`, '2.0.0', `get v2.0.0/a_2.0.0.tgz go1 1.22.0${MARK}`],
  ['a.yaml#image.tag', 'image:\n  tag: 1.2.3-rc.1-alpine3.19\n', '2.0.0', 'image:\n  tag: 2.0.0-alpine3.19\n'],
  ['a.json#image', '{"image": "app:1.2.3-jre"}', '2.0.0', '{"image": "app:2.0.0-jre"}'],
  ['a.json#tag', '{"tag": "latest"}', '2.0.0', '{"tag": "2.0.0"}'],
  ['pubspec.yaml', 'version: 1.2.3+27\n', '2.0.0', 'version: 2.0.0+27\n'],
  ['pubspec.yaml#version', 'version: 1.2.3+27\n', '2.0.0', 'version: 2.0.0+27\n'],
  ['deno.jsonc#version', '{"version": "1.2.3"} // a', '2.0.0', '{"version": "2.0.0"} // a'],
  ['pubspec.yaml', 'version: 1.2.3+27\n', '2.0.0+28', 'version: 2.0.0+28\n'],
  [
    'mix.exs',
    '@version "1.2.3"\ndef project, do: [version: @version]',
    '2.0.0',
    '@version "2.0.0"\ndef project, do: [version: @version]',
  ],
  ['version.rb', 'VERSION = "1.2.3"', '2.0.0-rc.1', 'VERSION = "2.0.0.rc.1"'],
  ['a.py', `__version__ = "1.0.0"\nv = "1.2.3"${MARK}`, '2.0.0', `__version__ = "1.0.0"\nv = "2.0.0"${MARK}`],
])('%s with %j gets %s', (target, before, version, after) => {
  expect(open(target, before).holds(parseVersion(version))).toBe(false);
  expect(written(target, before, version)).toBe(after);
  expect(open(target, after).holds(parseVersion(version))).toBe(true);
});

test.each([
  ['Dockerfile', `FROM app:1.2.3-slim@sha256:abc${MARK}`],
  ['a.yaml#tag', 'tag: 1.2.3@sha256:abc\n'],
  ['a.json#tag', '{"tag": "1.2.3@sha256:abc"}'],
])('%s gets no new tag before an old digest', (target, text) => {
  expect(() => written(target, text, '2.0.0')).toThrow(/the digest after it is the old image's/);
  expect(written(target, text, '1.2.3')).toBe(text);
});

test.each([
  ['setup.py', 'setup(version=get_version())'],
  ['setup.py', 'V = "1.2.3"\nif dev:\n    V += ".dev0"\nsetup(version=V)'],
  ['setup.py', 'setup(version="1.2.3"\n  + suffix)'],
  ['setup.cfg', '[metadata]\nversion = attr: app.__version__\n'],
  ['a.py', '__version__ = "{}.{}".format(1, 2)'],
  ['a.py', '__version__ = f"{MAJOR}.0"'],
  ['a.py', '__version__ = "1.2.3" if final else "1.2.4"'],
  ['a.gemspec', 's.version = App::VERSION'],
  ['version.rb', 'VERSION = "#{MAJOR}.0"'],
  ['version.rb', 'VERSION = [MAJOR, MINOR].join(".")'],
  ['build.gradle', 'version = "${major}.0"'],
  ['build.gradle.kts', 'version = libs.versions.app.get()'],
  ['mix.exs', 'def project do\n[version: File.read!("VERSION")]\nend'],
  ['CMakeLists.txt', 'project(app VERSION ${V})'],
])('%s with %j is computed', (name, text) => expect(() => open(name, text)).toThrow(/computes its version, as \S/));

test.each([
  ['CMakeLists.txt', 'project(a VERSION 1.2.3)', /only numbers/],
  ['composer.json', '{"version": "1.2.3"}', /Composer has no such pre-release/],
])('%s takes no stamp', (name, text, message) =>
  expect(() => written(name, text, '1.2.3-main-aaaagjecpnf')).toThrow(message),
);

test('<PackageVersion> is the version where it overrides <Version>, and both are written', () => {
  const project = (own, packaged) =>
    `<Project><PropertyGroup><Version>${own}</Version><PackageVersion>${packaged}</PackageVersion></PropertyGroup></Project>`;
  expect(formatVersion(open('a.csproj', project('1.0.0', '1.3.0')).version())).toBe('1.3.0');
  expect(written('a.csproj', project('1.0.0', '1.3.0'), '2.0.0')).toBe(project('2.0.0', '2.0.0'));
  expect(written('a.csproj', project('1.0.0', '$(Version)'), '2.0.0')).toBe(project('2.0.0', '$(Version)'));
});

test.each(['<properties><revision>@</revision></properties>', ''])(
  "maven.config's revision overrides a pom with %j",
  async (properties) => {
    const pom = (version) => `<project><version>\${revision}</version>${properties.replace('@', version)}</project>`;
    const config = (version) => `# -Drevision=0.0.1\n-B -Drevision=${version}\n`;
    const made = folder({ 'pom.xml': pom('0.0.0'), '.mvn/maven.config': config('1.2.3') });
    expect(await made.output('semver -f pom.xml minor')).toBe('1.3.0');
    expect([made.read('pom.xml'), made.read('.mvn/maven.config')]).toEqual([pom('1.3.0'), config('1.3.0')]);
  },
);

describe('what is printed reads back', () => {
  test.each([
    ['pyproject.toml', '[project]\nversion = "1.2.3"\n'],
    ['version.rb', 'VERSION = "1.2.3"'],
    ['pubspec.yaml', 'version: 1.2.3+4\n'],
  ])('from %s', (name, text) => {
    const plain = fc.constantFrom('2.0.0', '2.0.0-RC1', '2.0.0-a.1', '2.0.0-beta').map(parseVersion);
    const stamped = fc.tuple(plain, fc.string(), fc.nat()).map((parts) => withStamp(...parts));
    fc.assert(
      fc.property(fc.oneof(plain, stamped), (version) => {
        const printed = open(name, text).readBack(version);
        expect(open(name, written(name, text, formatVersion(version))).version()).toEqual(printed);
      }),
    );
  });

  test('and is what the other files get', async () => {
    const made = repository('1.2.3', {
      'pyproject.toml': '[project]\nversion = "1.2.3"\n',
      'duat.json': '{"formatVersion": 1, "files": ["pyproject.toml", "README.md"]}',
    });
    made.git('switch', '-qc', 'feature/PROJ-042');
    const printed = await made.output('semver pre');
    expect(await made.output('image-name')).toBe(`acme/widget/widget:${printed}`);
    expect(made.read('README.md')).toContain(marker(printed));
  });
});

test("a stamp in SemVer's spelling passes the check of a pyproject.toml", () => {
  const version = '1.2.3-main-aaaagjecpnf';
  expect(open('pyproject.toml', `[project]\nversion = "${version}"\n`).holds(parseVersion(version))).toBe(true);
});

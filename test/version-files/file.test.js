const fc = require('fast-check');
const { DuatError } = require('../../lib/system/errors');
const { replaceBytes, VersionFile } = require('../../lib/version-files/file');
const { Snapshot } = require('../../lib/version/snapshot');
const { formatVersion } = require('../../lib/version/version');
const { LATIN_1, SAVED_AS } = require('../support/encodings');
const { amount } = require('../support/sample');
const { folder, marker } = require('../support/sandbox');

const place = folder();
const open = (name, content) =>
  new VersionFile(new Snapshot(place.write({ [name]: content }).context()), place.path(name));
const rewritten = (file, version) => replaceBytes(file.bytes, file.replacements(version));

/** How each kind of file spells 10.0.0-rc.1, or the version that it gets in its place. */
const SPELLINGS = [
  [/pyproject|setup\.|\.py$/, '10.0.0rc1'],
  [/\.rb$|gemspec/, '10.0.0.rc.1'],
  [/CMake/, '10.0.0', '10.0.0'],
  [/^/, '10.0.0-rc.1'],
];

/** @ stands wherever the version does. Every other 1.2.3 is a look-alike that must stay. */
const FILES = [
  [
    'README.md',
    `# Café 1.2.3\n\n${marker('@')} and ${marker(' <b>@</b> ')}\n\n\`${marker('0.0.1')}\`\n\n\`\`\`\n${marker('@')}\n\`\`\`\n`,
  ],
  ['README.adoc', '= Café\n:Revision: @\n\nNeeds 1.2.3.\n'],
  ['main.go', `// café ${marker('@')}\n`],
  ['VERSION', '@\n'],
  ['package.json', '{\n\t"engines": {"version": "1.2.3"},\n\t"note": "café",\n\t"version" : "@"\n}\n'],
  ['package-lock.json', '{"version":"@","packages":{"node_modules/a":{"version":"1.2.3"},"":{"version":"@"}}}'],
  ['Chart.yaml', '# version: 1.2.3\ndependencies:\n  - version: 1.2.3\nappVersion: 1.2.3\nversion: "@" # café\n'],
  ['Cargo.toml', '[dependencies.a]\nversion = "1.2.3"\n\n[package] # café\nrust-version = "1.2.3"\nversion = "@"\n'],
  ['pyproject.toml', "[tool.x]\nversion = '1.2.3'\n[project]\nversion = '@'\n"],
  ['composer.json', '{"extra": {"version": "1.2.3"}, "note": "café", "version": "v@"}'],
  ['deno.jsonc', '{\n// "version": "1.2.3" café\n"version": "@",\n}'],
  ['pubspec.yaml', 'dependencies:\n  a:\n    version: 1.2.3\nversion: @+27 # café\n'],
  ['setup.cfg', '[other]\nversion = 1.2.3\n[metadata]\n# café\nversion = @\n[bumpversion]\nversion = 1.2.3\n'],
  [
    'setup.py',
    '"""café: setup(version="1.2.3")"""\nExt(version="1.2.3")\nsetup(\n  a=f(version="1.2.3"),\n  version="@",\n)\n',
  ],
  ['setup.py', "VERSION = '@'  # café\nsetuptools.setup(name='a', version=VERSION)\n"],
  ['about.py', '"""\n__version__ = "1.2.3"\n"""\n# café\n__version__: str = "@"\n'],
  ['version.rb', '# café VERSION = "1.2.3"\nmodule A\n  API_VERSION = "1.2.3"\n  VERSION = \'@\'.freeze\nend\n'],
  [
    'a.gemspec',
    'Gem::Specification.new do |s| # café\n  s.required_ruby_version = "1.2.3"\n  s.version     = "@"\nend\n',
  ],
  ['build.gradle', "plugins {\n  id 'a' version '1.2.3'\n}\n/* café\nversion = '1.2.3' */\nversion '@'\n"],
  ['build.gradle.kts', 'allprojects {\n  version = "@" // café\n}\npublishing {\n  version = "1.2.3"\n}\n'],
  ['mix.exs', '# café\ndef project do\n  [releases: [a: [version: "1.2.3"]], version: "@"]\nend\n'],
  [
    'CMakeLists.txt',
    'cmake_minimum_required(VERSION 1.2.3)\nPROJECT(a # café VERSION 1.2.3\n  VERSION @ LANGUAGES C)\n',
  ],
  ['version.go', '// café\nconst Min = "1.2.3"\nconst Own = "v@" // <repo-version/> since 1.2.3\n'],
  ['values.yaml', 'image: 127.0.0.1:5000/python3.9:@-alpine # <repo-version/>\nother: 1.2.3\n'],
  ['get.sh', 'curl -O app_@-linux-amd64.tar.gz # <repo-version/>\ncurl -O app-@.zip # <repo-version />\n'],
  ['badge.txt', 'FROM app:@-jre # <repo-version/>\nbadge/version-@-blue <repo-version/>\n'],
  ['GUIDE.md', 'Install @. <!-- <repo-version/> -->\n\nMark a line with `<repo-version/>`.\n'],
  ['Chart.yml', 'version: @\nappVersion: "@" # <repo-version/>\nkubeVersion: 1.2.3\n'],
  [
    'pom.xml',
    '<project xmlns="x">\n<!-- café <version>1.2.3</version> -->\n<parent><version>1.2.3</version></parent>\n<version>\n  @\n</version>\n<dependencies><dependency><version>1.2.3</version></dependency></dependencies></project>\n',
  ],
  [
    'ci/pom.xml',
    '<?xml version="1.0"?>\n<project><version>${revision}</version><properties><a>1.2.3</a><revision>@</revision></properties></project>',
  ],
  ['marked/pom.xml', `<project><!-- ${marker('@')} --><version>1.2.3</version></project>`],
  ['gradle.properties', '# café\nkotlin.version=1.2.3\nlist=a,\\\n  version=1.2.3\nversion = @\n'],
  [
    'App.csproj',
    '<Project Sdk="a"><PropertyGroup><Version>@</Version></PropertyGroup>\n<ItemGroup><PackageReference><Version>1.2.3</Version></PackageReference></ItemGroup></Project>',
  ],
];

describe.each(Object.entries({ ...SAVED_AS, ...LATIN_1 }))('saved as %s', (_, save) => {
  test.each(FILES)('%s changes only in its version', (name, text) => {
    const file = open(name, save(text.replaceAll('@', '1.2.3')));
    expect(formatVersion(file.version())).toBe('1.2.3');
    const [, spelled, version = '10.0.0-rc.1'] = SPELLINGS.find(([names]) => names.test(name));
    expect(rewritten(file, version)).toEqual(save(text.replaceAll('@', spelled)));
  });
});

test('a Shift JIS character that ends in a backslash starts no escape', () => {
  const file = open('package.json', Buffer.from('{"description": "\x95\x5c", "version": "1.2.3"}', 'latin1'));
  expect(formatVersion(file.version())).toBe('1.2.3');
});

test('any bytes around a marker stay', () => {
  const noise = fc.uint8Array({ min: 1 }).map((bytes) => Buffer.from(bytes));
  fc.assert(
    fc.property(noise, noise, (before, after) => {
      const around = (version) => Buffer.concat([Buffer.from('#'), before, Buffer.from(marker(version)), after]);
      expect(rewritten(open('notes.txt', around('1.0.0')), '2.0.10')).toEqual(around('2.0.10'));
    }),
  );
});

test.each([
  ['README.md', '# Nothing\n', /add this line: <repo-version>0\.1\.0<\/repo-version>/],
  ['README.md', `\n${marker('soon')}`, /README\.md:2: "soon" is not a version/],
  ['README.md', `${marker('1.0.0')}\n${marker('2.0.0')}`, /README\.md:1 holds 1\.0\.0, but README\.md:2 holds 2\.0\.0/],
  ['package.json', '{\n"version": "1.0.0",\n}', /package\.json:3: not valid JSON/],
  ['Cargo.toml', '[package]\nversion.workspace = true\n', /workspace's Cargo\.toml/],
  ['main.go', '// <repo-version/>\nconst V = "1.2.3"\n', /main\.go:1 has <repo-version\/>, but no version/],
  ['pom.xml', '<project><parent><version>1.0.0</version></parent></project>', /parent's pom\.xml/],
  ['pom.xml', '<project>\n<version>1.0.0</project>', /pom\.xml:2: not valid XML/],
  ['a.csproj', '<Project><PropertyGroup><Version>$(Base).1</Version></PropertyGroup></Project>', /computes/],
  ['pyproject.toml', '[project]\nversion = "1.2.3.post1"\n', /pyproject\.toml:2: "1\.2\.3\.post1" is not/],
])('%s with %j is refused', (name, text, message) => expect(() => open(name, text).version()).toThrow(message));

test('a damaged file gives a version or one of our errors', () => {
  const damage = fc.tuple(
    fc.constantFrom(...FILES),
    fc.nat(120),
    fc.nat(6),
    fc.string({ unit: fc.constantFrom(...'"\'[]{}:=#&*!`<>\n\0 é') }),
  );
  const outcome = (read) => {
    try {
      return read() instanceof Buffer;
    } catch (error) {
      return error instanceof DuatError || error;
    }
  };
  fc.assert(
    fc.property(damage, ([[name, text], at, cut, noise]) => {
      const whole = text.replaceAll('@', '1.2.3');
      expect(outcome(() => rewritten(open(name, whole.slice(0, at) + noise + whole.slice(at + cut)), '2.0.0'))).toBe(
        true,
      );
    }),
    { numRuns: amount(300, 2000) },
  );
});

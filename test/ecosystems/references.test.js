// After a bump, nothing in the repository asks for the version that is gone.
const { NPM_RANGES } = require('../../lib/ecosystems/npm/ranges');
const { requirement } = require('../../lib/version/formats/requirement');
const { parseVersion } = require('../../lib/version/version');
const { describeWith } = require('../support/needs');
const { longTest } = require('../support/sample');
const { unmarked } = require('../support/sandbox');

/** In `files`, `«old|new»` stands for what must change, and @@ for the version itself. All else must stay. */
async function bumpOf(source, files, step = 'major') {
  const side = (group, version) =>
    Object.fromEntries(
      Object.entries(files).map(([name, text]) => [
        name,
        text.replace(/«(.*?)\|(.*?)»/g, group).replaceAll('@@', version),
      ]),
    );
  const made = unmarked(side('$1', '1.2.3'));
  expect(await made.output(['semver', '-f', source, 'check'])).toBe('1.2.3');
  const { stdout, stderr } = await made.run(['semver', '-f', source, step]);
  const now = Object.fromEntries(Object.keys(files).map((name) => [name, made.read(name)]));
  expect(now).toEqual(side('$2', stdout.trim()));
  return { made, stderr, check: await made.run(['semver', '-f', source, 'check']) };
}

const QUIET = { stderr: '', check: { status: 0 } };

test.each([
  ['^1.0.0', '1.3.0', '^1.0.0'],
  ['^1.0.0', '2.0.0', '^2.0.0'],
  ['~1.2', '1.3.0', '~1.3.0'],
  ['1.2.3', '1.2.4', '1.2.4'],
  ['workspace:^1.0.0', '2.0.0', 'workspace:^2.0.0'],
  ['workspace:@a/b@~1.2.0', '2.0.0', 'workspace:@a/b@~2.0.0'],
  ['1.x', '2.0.0', '2.x'],
  ['>=1.0.0 <2', '2.1.0', '>=2.1.0 <3'],
  ['^1 || ^2', '3.0.0', '^1 || ^2 || ^3.0.0'],
  ['^1.0.0', '1.3.0-rc.1', '^1.3.0-rc.1'],
  ['^1.3.0-main-aaaagjecpnf', '1.3.0', '^1.3.0'],
  ['^1 || ^1.3.0-rc.1', '1.3.0', '^1'],
  ['<2', '2.0.0', '<2'],
])('the range %s, for %s, becomes %s', (range, version, moved) =>
  expect(requirement(NPM_RANGES).write(parseVersion(version), version, range)).toBe(moved),
);

describe('npm, pnpm and Yarn', () => {
  const WORKSPACE = {
    'package.json': '{"workspaces": ["p/**", "!p/out"]}',
    'p/core/package.json': '{"name": "@a/core", "version": "@@"}',
    'p/é/ui/package.json': '{"name": "ui", "dependencies": {"@a/core": "^«1.0.0|2.0.0»"}}',
    'p/out/package.json': '{"name": "out", "dependencies": {"@a/core": "^1.0.0"}}',
  };
  const OLD = { 'p/old/package.json': '{"name": "old", "devDependencies": {"@a/core": "^0.5.0"}}' };

  test.each([
    [
      'package-lock.json',
      '{"packages": {"node_modules/@a/core": {"link": true}, "p/core": {"version": "@@"}, "p/é/ui": {"dependencies": {"@a/core": "^«1.0.0|2.0.0»"}},' +
        '"p/old": {"devDependencies": {"@a/core": "^0.5.0"}}, "p/old/node_modules/@a/core": {"version": "0.5.0"}}}',
    ],
    [
      'pnpm-lock.yaml',
      "importers:\n\n  p/é/ui:\n    dependencies:\n      '@a/core':\n        specifier: ^«1.0.0|2.0.0»\n        version: link:../../core\n" +
        "  p/old:\n    devDependencies:\n      '@a/core':\n        specifier: ^0.5.0\n        version: 0.5.0\n",
    ],
    [
      'yarn.lock',
      '"@a/core@npm:^0.5.0":\n  version: 0.5.0\n\n"@a/core@npm:^«1.0.0|2.0.0», @a/core@workspace:p/core":\n  version: 0.0.0-use.local\n\n' +
        '"ui@workspace:p/é/ui":\n  dependencies:\n    "@a/core": "npm:^«1.0.0|2.0.0»"\n',
    ],
  ])('%s follows, and tells a sibling from a published package', async (lock, text) =>
    expect(await bumpOf('p/core/package.json', { ...WORKSPACE, ...OLD, [lock]: text })).toMatchObject(QUIET),
  );

  test('what cannot follow is named, and fails the check', async () => {
    const { stderr, check } = await bumpOf('p/core/package.json', {
      ...WORKSPACE,
      'p/odd/package.json': '{"name": "odd", "dependencies": {"@a/core": "<2"}}',
      'package-lock.json':
        '{"packages": {"node_modules/@a/core": {"link": true}, "node_modules/plugin": {"dependencies": {"@a/core": "^1.1.0"}}}}',
    });
    expect(stderr).toMatch(/p\/odd\/package\.json:1 keeps "<2"[^]*package-lock\.json:1 keeps "\^1\.1\.0"/);
    expect(check).toMatchObject({ status: 3, stdout: expect.stringContaining('p/odd/package.json: <2, not 2.0.0') });
  });

  test('a version that was raised by hand fails the check, and apply mends the ranges', async () => {
    const { made } = await bumpOf('p/core/package.json', WORKSPACE);
    made.git('checkout', 'p/é');
    expect((await made.run('semver -f p/core/package.json check')).status).toBe(3);
    await made.output('semver -f p/core/package.json apply');
    expect(made.read('p/é/ui/package.json')).toContain('^2.0.0');
  });
});

test('Cargo: excluded crates, [patch] and nested lock files', async () => {
  const locked = (name, version) => `[[package]]\nname = "${name}"\nversion = "${version}"\n`;
  const files = {
    'Cargo.toml': '[workspace]\nmembers = ["core"]\nexclude = ["fuzz", "demo"]\n',
    'core/Cargo.toml': '[package]\nname = "core"\nversion = "@@"\n',
    'fuzz/Cargo.toml':
      '[package]\nname = "fuzz"\n[dependencies]\ncore = { path = "../core", version = ">=«1.2, <2|2.0.0, <3»" }\n',
    'fuzz/Cargo.lock': locked('core', '@@'),
    'demo/Cargo.toml':
      '[package]\nname = "demo"\n[dependencies]\ncore = "«1|2.0.0»"\n[patch.crates-io]\ncore = { path = "../core" }\n',
    'demo/Cargo.lock': locked('core', '@@'),
    'other/Cargo.toml': '[package]\nname = "core"\nversion = "1.2.3"\n',
    'other/Cargo.lock': locked('core', '1.2.3'),
    'template/Cargo.toml': '[package]\nname = {{name}}\n',
  };
  expect(await bumpOf('core/Cargo.toml', files)).toMatchObject(QUIET);
});

test("uv: the members' requirements", async () => {
  const requirements = [
    'My_Core>=1.0',
    'my-core[a]~=«1.2|2.0»; os_name == \\"nt\\"',
    'my.core >=«1,<2|2.0.0,<3»',
    'my-core==«1|2».*',
    'my-core-x==1.2.3',
  ];
  const files = {
    'pyproject.toml': '[tool.uv.workspace]\nmembers = ["p/*"]\n[dependency-groups]\ndev = ["my-core==@@"]\n',
    'p/core/pyproject.toml': '[project]\nname = "my-core"\nversion = "@@"\n',
    'p/ui/pyproject.toml': `[project]\nname = "ui"\ndependencies = ["${requirements.join('", "')}"]\n`,
  };
  expect(await bumpOf('p/core/pyproject.toml', files)).toMatchObject(QUIET);
});

test('Helm: file:// dependencies', async () => {
  const needs = (repository, version) =>
    `dependencies:\n  - name: core\n    version: ${version}\n    repository: ${repository}\n`;
  const { stderr } = await bumpOf('core/Chart.yaml', {
    'core/Chart.yaml': 'name: core\nversion: @@\n',
    'app/Chart.yaml': `version: 1.2.3\n${needs('file://../core', '"~«1.2.0|2.0.0»" # ours')}`,
    'app/Chart.lock': needs('file://../core', '1.2.3'),
    'far/Chart.yaml': needs('https://example.com', '1.2.3'),
  });
  expect(stderr).toMatch(/^.*app\/Chart\.lock:3 keeps "1\.2\.3".*"helm dependency update"\n$/);
});

describe('Maven', () => {
  const ids = (artifact, version, group = 'g') =>
    `<groupId>${group}</groupId><artifactId>${artifact}</artifactId>${version ? `<version>${version}</version>` : ''}`;
  const pom = (...parts) => `<project><modelVersion>4.0.0</modelVersion>${parts.join('')}</project>`;
  const parent = (artifact, way = '..') => `<parent>${ids(artifact, '@@')}<relativePath>${way}</relativePath></parent>`;
  const needs = (...each) =>
    `<dependencies>${each.map((one) => `<dependency>${one}</dependency>`).join('')}</dependencies>`;
  const POM = '<packaging>pom</packaging>';
  const modules = ['base', 'bom', 'app', 'own'].map((name) => `<module>${name}</module>`).join('');
  const BUILD = {
    'pom.xml': pom(ids('top', '@@'), POM, `<modules>${modules}</modules>`, '<properties><ours>@@</ours></properties>'),
    'base/pom.xml': pom(parent('top'), ids('base'), POM),
    'bom/pom.xml': pom(
      ids('bom', '@@'),
      POM,
      `<dependencyManagement>${needs(ids('app', '@@'))}</dependencyManagement>`,
    ),
    'app/pom.xml': pom(
      parent('base', '../base'),
      ids('app'),
      POM,
      needs(`${ids('bom', '${ours}', '${project.groupId}')}<type>pom</type>`),
    ),
    'own/pom.xml': pom(parent('top'), ids('own', '0.4.0'), POM, needs(`${ids('base', '@@')}<type>pom</type>`)),
    'examples/pom.xml': pom(
      ids('example', '1.2.3', 'other'),
      needs(ids('app', '@@'), ids('base', '1.0.0'), ids('app', '1.2.3', 'x')),
    ),
    'app/src/test/pom.xml': pom(ids('fixture', '1'), needs(ids('app', '1.2.3'))),
  };

  test('parents, siblings, properties and a BOM go by their coordinates', async () =>
    expect(await bumpOf('pom.xml', BUILD)).toMatchObject(QUIET));

  test("a property that pins another's artifact too is named, and stays", async () => {
    const { stderr } = await bumpOf('pom.xml', {
      'pom.xml': pom(ids('top', '@@'), '<modules><module>a</module></modules><properties><v>1.2.3</v></properties>'),
      'a/pom.xml': pom(parent('top'), ids('a'), needs(ids('top', '${v}'), ids('theirs', '${v}', 'x'))),
    });
    expect(stderr).toContain('other artifacts use that property too');
  });

  test('a property follows where maven.config or an active profile sets it', async () => {
    const active = '<activation><activeByDefault>true</activeByDefault></activation>';
    const result = await bumpOf('pom.xml', {
      '.mvn/maven.config': '# -Da=1.2.3\n-Da=@@ -Db=@@\n',
      'pom.xml': pom(
        ids('top', '@@'),
        '<modules><module>x</module></modules><properties><a>@@</a><b>0</b></properties>',
        `<profiles><profile>${active}<properties><c>@@</c></properties></profile></profiles>`,
      ),
      'x/pom.xml': pom(parent('top'), ids('x'), needs(...['a', 'b', 'c'].map((name) => ids('top', `\${${name}}`)))),
    });
    expect(result).toMatchObject(QUIET);
  });

  test.each([
    ['[1.0, 3.0)', true],
    ['(,1.0],[1.2,)', true],
    ['[1.0,2.0]', true],
    ['[1.0,2.0)', false],
  ])('the range %s lets in 2.0.0: %s', async (range, fits) => {
    const { stderr } = await bumpOf('pom.xml', {
      'pom.xml': pom(ids('top', '@@'), '<modules><module>x</module></modules>'),
      'x/pom.xml': pom(ids('x', '1'), needs(ids('top', range))),
    });
    expect(stderr.includes('does not fit 2.0.0')).toBe(!fits);
  });

  describeWith(['mvn'], 'with Maven', () => {
    longTest('it still reads the build', async () => {
      const { made } = await bumpOf('pom.xml', BUILD);
      const output = await made.output('mvn --offline --batch-mode validate', {
        env: { JAVA_HOME: process.env.JAVA_HOME },
      });
      expect(
        output
          .match(/Building \w+ [\d.]+/g)
          .map((line) => line.slice(9))
          .sort(),
      ).toEqual(['app 2.0.0', 'base 2.0.0', 'bom 2.0.0', 'own 0.4.0', 'top 2.0.0']);
    });
  });
});

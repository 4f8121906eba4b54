// The files that a tool finds by itself have limits too, and so has what they expand to.
const { execFileSync } = require('node:child_process');
const { truncateSync } = require('node:fs');
const { describeWith } = require('../support/needs');
const { repository, unmarked } = require('../support/sandbox');

const SCAN = 'license-detector -dependencies all';
const BUMP = 'semver patch';

const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const coordinates = (name, version = '1.0.0') =>
  `<groupId>g</groupId><artifactId>${name}</artifactId><version>${version}</version>`;
const pom = (name, inside = '') => `<project>${coordinates(name)}${inside}</project>`;
const needing = (version, more = '') =>
  `<dependencies><dependency>${coordinates('lib', version)}${more}</dependency></dependencies>`;
const withProperties = (...values) => ({
  'pom.xml': pom(
    'app',
    `<properties>${values.map((text, i) => `<p${i}>${text}</p${i}>`).join('')}</properties>${needing('${p0}')}`,
  ),
});

/** A project and 110 stored poms, each of which names the next. */
function chainOf(link) {
  const stored = times(110, (i) => [
    `../home/.m2/repository/g/p${i}/1.0.0/p${i}-1.0.0.pom`,
    pom(`p${i}`, link(`p${i + 1}`)),
  ]);
  return { 'pom.xml': pom('app', link('p0')), ...Object.fromEntries(stored) };
}
const parent = (name) => `<parent>${coordinates(name)}</parent>`;
const bom = (name) =>
  `<dependencyManagement><dependencies><dependency>${coordinates(name)}<scope>import</scope></dependency></dependencies></dependencyManagement>`;

const ALIASES = ['a0: &a0 [x, x]', ...times(40, (i) => `a${i + 1}: &a${i + 1} [*a${i}, *a${i}]`), ''].join('\n');
const GO = { 'go.mod': 'module example.com/app\n' };
const NPM = { 'package.json': '{"name": "app", "version": "1.0.0", "workspaces": ["parts/*"]}' };
const CARGO = { 'Cargo.toml': '[package]\nname = "app"\nversion = "1.0.0"\n' };

function project(files) {
  const made = unmarked(files);
  made.env.HOME = made.path('../home');
  return made;
}

test.each([
  ['go.sum', SCAN, GO, 16],
  ['go.work', SCAN, GO, 16],
  ['Cargo.lock', SCAN, CARGO, 128],
  ['.cargo/config.toml', SCAN, { ...CARGO, 'Cargo.lock': '' }, 128],
  ['.mvn/maven.config', SCAN, { 'pom.xml': pom('app') }, 128],
  ['package-lock.json', BUMP, NPM, 128],
  ['other/Cargo.toml', BUMP, CARGO, 128],
  ['.git/packed-refs', 'semver -g next', {}, 500],
])('a huge %s is refused by %s', async (name, command, files, limit) => {
  const made = project(files).write({ [name]: '' });
  truncateSync(made.path(name), limit * 2 ** 20 + 1);
  expect(await made.error(command)).toContain(`${name} is larger than the limit of ${limit} MiB`);
});

test.each([
  ['properties that double', SCAN, withProperties(...times(40, (i) => `\${p${i + 1}}`.repeat(2))), /4096 characters/],
  ['properties in a long line', SCAN, withProperties(...times(110, (i) => `\${p${i + 1}}`)), /100 levels/],
  ['parents', SCAN, chainOf(parent), /100 parents/],
  ['BOMs', SCAN, chainOf(bom), /100 levels/],
  ['elements', BUMP, { 'pom.xml': pom('app', '<a>'.repeat(1001) + '</a>'.repeat(1001)) }, /1000 levels/],
  ['aliases in a lock', SCAN, { ...NPM, 'pnpm-lock.yaml': `${ALIASES}packages: {a@1: {os: [*a40]}}` }, /8 million/],
  ['aliases in a manifest', BUMP, { ...NPM, 'pnpm-workspace.yaml': `${ALIASES}packages: [*a40]` }, /alias count/],
  [
    'packages inside packages',
    SCAN,
    { ...NPM, 'package-lock.json': `${'{"dependencies":{"a":'.repeat(9999)}{}${'}}'.repeat(9999)}` },
    /1000 levels/,
  ],
  [
    'brackets in a marker',
    SCAN,
    {
      'uv.lock': `[[package]]\nname = "a"\ndependencies = [{name = "a", marker = "${'('.repeat(1e5)}${')'.repeat(1e5)}"}]`,
    },
    /100 levels/,
  ],
])('too many %s', async (_, command, files, message) => expect(await project(files).error(command)).toMatch(message));

test('a deep list in the place of a range is passed over', async () => {
  const range = '['.repeat(1e5) + ']'.repeat(1e5);
  const made = project({ 'package.json': `{"license": "MIT", "dependencies": {"a": ${range}}}` });
  expect(await made.output('license-detector -o -')).toContain(',MIT,');
});

test('a property that names itself stays as it is written', async () => {
  const { stderr } = await project(withProperties('${p0}'.repeat(6))).run(SCAN);
  expect(stderr).toContain(`g:lib@${'${p0}'.repeat(6)} cannot be read`);
});

describeWith(['prlimit'], 'input that could keep a search busy for hours', () => {
  const QUOTES = `"${'\\"'.repeat(1e6)}\n`;
  const LINES = `${'a'.repeat(1e6)}\n  a${' '.repeat(1e6)}b\n  a: b${' '.repeat(1e6)}c\n`;
  test.each([
    ['setup.py', { 'setup.py': `setup(version="1.0.0")\n${QUOTES}` }],
    ['CMakeLists.txt', { 'CMakeLists.txt': `project(app VERSION 1.0.0)\n${QUOTES}` }],
    ['yarn.lock', { ...NPM, 'yarn.lock': LINES }],
    [
      'a glob',
      { 'package.json': NPM['package.json'].replace('*', '*/../'.repeat(40)), 'parts/a/x': '', 'parts/b/x': '' },
    ],
  ])('%s', async (_, files) => expect(await project(files).output(`prlimit --cpu=30 ${BUMP}`)).toBe('1.0.1'));
});

describeWith(['mkfifo'], 'a pipe that nobody writes to', () => {
  test.each([
    ['go.sum', SCAN, GO],
    ['package-lock.json', BUMP, NPM],
  ])('in the place of %s is an error', async (name, command, files) => {
    const made = project(files);
    execFileSync('mkfifo', [made.path(name)]);
    expect(await made.error(command)).toContain(`${name}: it is a pipe`);
  });

  test('in the place of a manifest gets a warning', async () => {
    const made = repository().at('part');
    execFileSync('mkfifo', [made.path('package.json')]);
    expect((await made.run('license-detector')).stderr).toMatch(/cannot read .*package\.json/);
  });
});

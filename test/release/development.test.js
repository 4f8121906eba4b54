const { cutWith, KILL, published, RUN, script, stateOf } = require('../support/published');
const { sample } = require('../support/sample');
const { marker, repository, settings } = require('../support/sandbox');
const { change, npmWorkspace } = require('../support/workspace');

const project = (more, files) => published({ 'duat.json': settings({ development: 'SNAPSHOT', ...more }), ...files });

function expectReleasedOnce(made, origin) {
  expect(origin.git('log', '--format=%s', 'v1.2.3..main')).toBe(
    'Begin development of 1.3.1-SNAPSHOT\nRelease 1.3.0\nfeat(cart): add coupons',
  );
  expect(origin.git('rev-parse', 'v1.3.0^{}')).toBe(made.git('rev-parse', 'HEAD~'));
  expect(origin.git('show', 'v1.3.0:README.md')).toContain(marker('1.3.0'));
  expect(origin.git('show', 'main:README.md')).toContain(marker('1.3.1-SNAPSHOT'));
  expect(stateOf(made)).toMatchObject({ status: '', hasJournal: false });
}

/* eslint jest/expect-expect: ["error", { "assertFunctionNames": ["expect", "expectReleasedOnce"] }] */
test('a second commit follows the release, with each file in its own dialect, and is nothing to release', async () => {
  const pyproject = '[project]\nname = "widget"\nversion = "1.2.3"\n';
  const { made, origin } = project({ files: ['README.md', 'pyproject.toml'] }, { 'pyproject.toml': pyproject });
  expect((await made.run('semver -dry-run -push cut')).stderr).toMatch(
    /tag v1.3.0\n.*1.3.1-SNAPSHOT.*\n.*commit.*\n.*push/,
  );
  const result = JSON.parse(await made.output('semver -json -push cut'));
  expect(result).toMatchObject({ version: '1.3.0', commit: made.git('rev-parse', 'HEAD~') });
  expectReleasedOnce(made, origin);
  expect(made.read('pyproject.toml')).toContain('"1.3.1.dev0"');
  expect(await made.output('semver check')).toBe('1.3.1-SNAPSHOT');
  expect(await made.error('semver cut', { status: 3 })).toMatch(/nothing to release/);
  expect(await made.output('semver next')).toBe('1.3.1-SNAPSHOT');
  made.commit('Mend the cart');
  expect(await made.output('semver changelog')).not.toMatch(/development/);
});

test("it keeps what the command wrote, and follows the form of the release's message", async () => {
  const { made } = project({ beforeCommit: 'echo built >>README.md', commit: 'chore: {tag} [skip ci]' });
  await made.output('semver cut');
  expect(made.read('README.md')).toBe(`# Widget\n\n${marker('1.3.1-SNAPSHOT')}\nbuilt\n`);
  expect(made.git('log', '-1', '--format=%s')).toBe('chore(release): begin development of 1.3.1-SNAPSHOT [skip ci]');
});

test('one that was opened by hand is nothing to release either, and builds have its numbers', async () => {
  const made = repository('1.2.3');
  made.git('tag', 'v1.2.3');
  made.write({ 'README.md': marker('1.3.0-dev') }).commit('Open the next cycle');
  expect(await made.error('semver cut', { status: 3 })).toMatch(/nothing to release/);
  expect(await made.output('semver build')).toMatch(/^1\.3\.0-main-/);
  made.commit('Add export');
  expect(await made.output('semver -dry-run cut')).toBe('1.3.0');
});

test('a file that cannot hold a development version stops the release before it begins', async () => {
  const files = { 'CMakeLists.txt': 'project(widget VERSION 1.2.3)\n' };
  const { made } = project({ files: ['README.md', 'CMakeLists.txt'] }, files);
  expect(await made.error('semver -dry-run cut')).toMatch(/CMakeLists.txt[^]*"development"/);
});

test.each([
  ['the push', ({ origin }) => script(origin, 'hooks/update', 'exit 1')],
  ['the second commit', ({ made }) => script(made, '.git/hooks/commit-msg', '! grep -q development "$1"')],
])('both commits are undone when %s is refused', async (_, refuse) => {
  const places = project({ beforeCommit: 'echo new >built' });
  refuse(places);
  const before = stateOf(places.made);
  expect(await places.made.error('semver -push cut')).toMatch(/all is as it was/);
  expect(stateOf(places.made)).toEqual(before);
});

const secondTime = (code) => `if [ -e ../once ]; then ${code}; else touch ../once; ${RUN}; fi`;
const KILLS = [
  ['before the second commit', { commit: secondTime(KILL) }],
  ['after the second commit', { commit: secondTime(`${RUN}; ${KILL}`) }],
  ['before the tag', { tag: KILL }],
  ['after the tag', { tag: `${RUN}; ${KILL}` }],
  ['before the second git add', { add: secondTime(KILL) }],
  ['after the push', { push: `${RUN}; ${KILL}` }],
  ['while it deletes the tag', { push: 'exit 1', 'update-ref': `${RUN}; ${KILL}` }],
  ['while it undoes the second commit', { push: 'exit 1', 'update-ref': secondTime(`${RUN}; ${KILL}`) }],
];

test.each(sample(KILLS, 3))('killed %s, the next run finishes both', async (_, replaced) => {
  const { made, origin } = project();
  expect((await cutWith(made, replaced)).signal).toBe('SIGKILL');
  expect(await made.output('semver -push cut')).toBe('1.3.0');
  expectReleasedOnce(made, origin);
});

test('a found text keeps the release, unless it held a development version, also after a kill', async () => {
  const files = ['README.md', { path: 'about', find: 'install {version}' }, { path: 'about', find: 'is {version}' }];
  const { made, origin } = project({ files }, { about: 'install 1.2.3\nis 1.2.4-SNAPSHOT\n' });
  await cutWith(made, { tag: KILL });
  await made.output('semver -push cut');
  expect(origin.git('show', 'v1.3.0:about')).toBe('install 1.3.0\nis 1.3.0');
  expect(origin.git('show', 'main:about')).toBe('install 1.3.0\nis 1.3.1-SNAPSHOT');
});

test('a journal of format 3, as its first release wrote it, is finished', async () => {
  const { made, origin } = project();
  const journal = { ...require('./journal-format-3.json'), base: made.git('rev-parse', 'HEAD') };
  made.write({ 'README.md': marker('1.3.0'), 'CHANGELOG.md': 'notes', built: 'new' });
  journal.development.step.base = made.commit(journal.message);
  made.write({ 'README.md': marker('1.3.1-SNAPSHOT') }).commit(journal.development.message);
  made.write({ '.git/duat-cut.json': JSON.stringify(journal) });
  expect(await made.output('semver -push cut')).toBe('1.3.0');
  expectReleasedOnce(made, origin);
});

test('in a workspace, one commit opens all that were released, and ranges follow', async () => {
  const made = npmWorkspace({ core: {}, idle: {}, ui: { dependencies: { core: '1.0.0' } } });
  made.write({ 'duat.json': settings({ development: 'dev' }) }).commit('chore: settings');
  change(made, 'packages/core', 'feat: a');
  expect(await made.output('semver -workspaces cut')).toBe('core@1.1.0\nui@1.0.1');
  const manifest = (commit, name) => JSON.parse(made.git('show', `${commit}:packages/${name}/package.json`));
  expect(manifest('ui@1.0.1', 'ui')).toMatchObject({ version: '1.0.1', dependencies: { core: '1.1.0' } });
  expect(manifest('HEAD', 'ui')).toMatchObject({ version: '1.0.2-dev', dependencies: { core: '1.1.1-dev' } });
  expect(manifest('HEAD', 'idle').version).toBe('1.0.0');
  expect(await made.error('semver -workspaces cut', { status: 3 })).toMatch(/nothing to release/);
});

const { existsSync } = require('node:fs');
const { cutWith, KILL, KILL_POINTS, published, pushToOrigin, script, stateOf } = require('../support/published');
const { sample } = require('../support/sample');
const { settings } = require('../support/sandbox');
const { change, npmWorkspace } = require('../support/workspace');

const BUILD = 'echo $DUAT_VERSION >built; mkdir -p docs; echo page >"docs/new page"; rm gone';
const COMMITTED = 'A\tdocs/new page\nD\tgone\nM\tCHANGELOG.md\nM\tREADME.md\nM\tbuilt';

/** The user has an untracked file and an ignored one. */
function project(beforeCommit) {
  const files = { 'duat.json': settings({ beforeCommit }), '.gitignore': '.env\n', built: 'old\n', gone: 'old\n' };
  const { made, origin } = published(files);
  made.write({ 'notes/mine': 'mine', '.env': 'secret' });
  return { made, origin };
}

const changesOf = (place, commit) =>
  place.git('diff', '--name-status', '--no-renames', `${commit}~`, commit).split('\n').sort().join('\n');

test('what the command changes is committed, its output goes to standard error, and a dry run only names it', async () => {
  const { made, origin } = project(`${BUILD}; echo building`);
  const before = stateOf(made);
  expect((await made.run('semver -dry-run cut')).stderr).toMatch(/write CHANGELOG.md\n.*run "echo \$DUAT.*\n.*commit/);
  expect(stateOf(made)).toEqual(before);
  expect(await made.at('notes').start('semver -push cut').done).toMatchObject({
    stdout: '1.3.0\n',
    stderr: 'building\n',
  });
  expect(changesOf(origin, 'v1.3.0')).toBe(COMMITTED);
  expect(origin.git('show', 'v1.3.0:built')).toBe('1.3.0');
  expect(stateOf(made)).toMatchObject({ status: '?? notes/', hasJournal: false });
});

test('files that were there stay out, although the command stages them or stops ignoring them', async () => {
  const { made } = project('git add -A; : >.gitignore; echo more >>CHANGELOG.md');
  await made.output('semver cut');
  expect(changesOf(made, 'HEAD')).toBe('M\t.gitignore\nM\tCHANGELOG.md\nM\tREADME.md');
  expect(made.git('status', '--porcelain')).toBe('?? .env\n?? notes/');
});

test.each(
  sample(
    [
      ['it fails', `${BUILD}; git add -A; exit 7`, /beforeCommit failed: .* exited with 7/],
      ['it takes the version out', `${BUILD}; git checkout -q README.md`, /taken the new version out/],
      ['it removes the changelog', 'rm CHANGELOG.md', /removed CHANGELOG\.md/],
      ['the push is refused', BUILD, /git push failed/],
    ],
    2,
  ),
)('all is undone when %s', async (_, command, words) => {
  const { made, origin } = project(command);
  script(origin, 'hooks/update', 'exit 1');
  const before = { ...stateOf(made), names: made.list() };
  expect(await made.error('semver -push cut')).toMatch(words);
  expect({ ...stateOf(made), names: made.list() }).toEqual(before);
});

test("a hook may reformat the command's files", async () => {
  const { made } = project(BUILD);
  script(made, '.git/hooks/pre-commit', 'grep -q tidy built || { echo tidy >>built; exit 1; }');
  await made.output('semver cut');
  expect(made.git('show', 'v1.3.0:built')).toBe('1.3.0\ntidy');
});

test.each(sample(KILL_POINTS, 2))('killed %s, the next run finishes the release', async (_, replaced) => {
  const { made, origin } = project(BUILD);
  expect((await cutWith(made, replaced)).signal).toBe('SIGKILL');
  expect(await made.output('semver -push cut')).toBe('1.3.0');
  expect(changesOf(origin, 'main')).toBe(COMMITTED);
  expect([made.git('status', '--porcelain'), made.git('stash', 'list')]).toEqual(['?? notes/', '']);
});

test('killed during the command, all that has changed since goes to the stash', async () => {
  const { made } = project(`${BUILD}; [ -e ../once ] || { touch ../once; ${KILL}; }`);
  expect((await made.start('semver cut').done).signal).toBe('SIGKILL');
  made.write({ code: 'my edit', idea: 'my idea' });
  expect(await made.run('semver cut')).toMatchObject({ status: 0, stderr: expect.stringContaining('git stash') });
  expect(changesOf(made, 'v1.3.0')).toBe(COMMITTED);
  expect([made.git('show', 'stash:code'), made.git('show', 'stash:idea')]).toEqual(['my edit', 'my idea']);
  expect(made.read('notes/mine')).toBe('mine');
});

test("killed after the command, a later edit of the command's file is left alone", async () => {
  const { made } = project(BUILD);
  await cutWith(made, { commit: KILL });
  made.write({ built: 'my edit' });
  expect(await made.error('semver -push cut')).toMatch(/built has been edited since/);
  expect(made.read('built')).toBe('my edit');
});

test('in a workspace it runs for each released unit, in its folder', async () => {
  const made = npmWorkspace({ core: {}, idle: {}, ui: { dependencies: { core: '1.0.0' } } });
  made.write({ 'duat.json': settings({ beforeCommit: 'echo $DUAT_VERSION >built' }) }).commit('chore: settings');
  pushToOrigin(made);
  change(made, 'packages/core', 'feat: a');
  await made.output('semver -workspaces cut');
  expect(['core', 'ui'].map((name) => made.git('show', `HEAD:packages/${name}/built`))).toEqual(['1.1.0', '1.0.1']);
  expect(existsSync(made.path('packages/idle/built'))).toBe(false);
});

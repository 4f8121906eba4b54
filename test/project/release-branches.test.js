// Releases that are tagged on branches which are never merged.
const { marker, repository, settings, unmarked } = require('../support/sandbox');

/** v1.1.0 and v1.1.1 are on a branch, which has copies of two of main's fixes. */
function project() {
  const made = repository('1.0.0');
  made.git('tag', 'v1.0.0');
  made.write({ a: '1' }).commit('feat: shipped long ago');
  made.git('branch', 'release-1.1');
  const picked = made.write({ b: '1' }).commit('fix: picked');
  made.write({ c: '1' }).commit('fix: retyped (#7)');
  made.write({ d: '1' }).commit('fix: a typo');
  made.git('switch', '-q', 'release-1.1');
  made.write({ 'README.md': marker('1.1.0') }).commit('Set the version');
  made.git('tag', 'v1.1.0');
  made.write({ b: '1' }).commit(`fix: reworded\n\n(cherry picked from commit ${picked})`);
  made.write({ c: '1' }).commit('[release/1.1] fix: retyped (#7) (#9)');
  made.write({ other: '1' }).commit('fix: a typo');
  made.git('tag', 'v1.1.1');
  made.git('switch', '-q', 'main');
  return made;
}

const subjectsIn = (notes) => notes.match(/(?<=^- )[\w ]+(?= \()/gm).sort();
const ALL = ['a typo', 'picked', 'retyped', 'shipped long ago'];

test('on the default branch, notes and builds start from that release, and a taken version is refused', async () => {
  const made = project();
  expect(subjectsIn(await made.output('semver changelog'))).toEqual(['a typo']);
  expect(await made.output('semver build')).toMatch(/^1\.1\.2-main-/);
  expect(await made.error('semver next')).toMatch(/1\.1\.0 is taken/);
  made.commit('feat: fresh');
  expect(await made.output('semver build')).toMatch(/^1\.2\.0-main-/);
  await made.output('semver cut 1.2.0');
  expect(subjectsIn(made.git('tag', '-l', '--format=%(contents)', 'v1.2.0'))).toEqual(['a typo', 'fresh']);

  made.git('switch', '-q', '--detach', 'v1.2.0');
  const ofTag = await made.output('semver changelog');
  expect(subjectsIn(ofTag)).toEqual(['a typo', 'fresh']);
  expect(ofTag).toContain('v1.1.1...v1.2.0');
});

test.each([
  ['all its commits', (first, second) => [first, second], ['a typo']],
  ['the merge itself', (first, second, merge) => [merge], ['a typo']],
  ['only its last commit', (first, second) => [second], ['a typo', 'request']],
])('a pull request of which the branch has %s', async (_, choose, subjects) => {
  const made = project();
  made.git('switch', '-q', '-c', 'topic');
  const ids = [made.commit('chore: first'), made.commit('chore: second')];
  made.git('switch', '-q', 'main');
  made.git('merge', '-q', '--no-ff', '-m', 'Merge pull request #3 from acme/topic\n\nfix: request', 'topic');
  const picked = choose(...ids, made.git('rev-parse', 'HEAD'));
  made.git('switch', '-q', 'release-1.1');
  for (const id of picked) made.commit(`Backport\n\n(cherry picked from commit ${id})`);
  made.git('tag', 'v1.1.2');
  made.git('switch', '-q', 'main');
  expect(subjectsIn(await made.output('semver changelog'))).toEqual(subjects);
});

test('a branch that has nothing but copies releases their pull requests too', async () => {
  const made = unmarked({ 'duat.json': settings({ files: [] }) });
  made.git('tag', 'v1.0.0');
  made.git('switch', '-q', '-c', 'topic');
  const fix = made.write({ a: '1' }).commit('fix: original');
  made.git('switch', '-q', 'main');
  made.write({ b: '1' }).commit('fix: fresh');
  made.git('merge', '-q', '-m', 'Merge pull request #3 from acme/topic\n\nfix: request', 'topic');
  made.git('switch', '-q', '--detach', 'v1.0.0');
  made.git('cherry-pick', '-x', fix);
  made.git('tag', 'v1.0.1');
  made.git('switch', '-q', 'main');
  expect(subjectsIn(await made.output('semver changelog'))).toEqual(['fresh']);
});

test('other branches stay as they are, and origin or the CI system says which is the default', async () => {
  const made = project();
  made.git('switch', '-q', '-c', 'develop');
  expect(subjectsIn(await made.output('semver changelog'))).toEqual(ALL);
  expect(await made.output('semver build')).toMatch(/^1\.1\.0-develop-/);
  expect(await made.output('semver build', { env: { CI_DEFAULT_BRANCH: 'develop' } })).toMatch(/^1\.1\.2-/);
  made.git('symbolic-ref', 'refs/remotes/origin/HEAD', 'refs/remotes/origin/develop');
  expect(await made.output('semver build')).toMatch(/^1\.1\.2-/);
});

test('a release that came after a commit does not change its build', async () => {
  const made = project();
  made.git('reset', '-q', '--hard', 'HEAD~3');
  expect(await made.output('semver build')).toMatch(/^1\.1\.0-main-/);
});

test('a version below that release keeps all its notes, with a warning', async () => {
  const { stderr } = await project().run('semver -dry-run cut 1.0.5');
  expect(stderr).toContain('1.0.5 is below v1.1.1');
  expect(subjectsIn(stderr)).toEqual(ALL);
});

test.each(['set 2031.04.09', 'patch', 'cut patch'])('semver %s says that a date loses its zeros', async (command) => {
  const { stderr } = await repository('2031.04.08').run(`semver ${command}`);
  expect(stderr.match(/spelled 2031\.4\.9, not 2031\.04\.09/g)).toHaveLength(1);
});

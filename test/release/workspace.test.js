const duat = require('../../lib');
const { cutWith, KILL, KILL_POINTS, pushToOrigin, RUN, script, stateOf } = require('../support/published');
const { change, nextVersions, npmWorkspace } = require('../support/workspace');

const CUT = 'semver -workspaces -push cut';
const TAGS = 'core@1.1.0\nui@1.0.1\napp@1.0.1';

/** A feature in core shuts out ui, whose patch shuts out app. */
function chain() {
  const made = npmWorkspace({
    app: { dependencies: { ui: '1.0.0' } },
    core: {},
    loose: { dependencies: { core: '^1.0.0' } },
    tests: { devDependencies: { core: '1.0.0' } },
    ui: { dependencies: { core: '~1.0.0' } },
  });
  const origin = pushToOrigin(made);
  change(made, 'packages/core', 'feat: add coupons');
  return { made, origin };
}

function expectReleasedOnce(made, origin) {
  expect(origin.git('rev-list', '--count', 'main')).toBe('3');
  expect(origin.git('tag', '--points-at', 'main').split('\n')).toEqual(TAGS.split('\n').sort());
  expect(made.read('packages/core/CHANGELOG.md').match(/coupons/g)).toHaveLength(1);
  expect(made.read('packages/ui/CHANGELOG.md')).toMatch(/core.*1\.1\.0/);
  expect(stateOf(made)).toMatchObject({ status: '', hasJournal: false });
}

/* eslint jest/expect-expect: ["error", { "assertFunctionNames": ["expect", "expectReleasedOnce"] }] */
test('dependents follow down the chain, and a development dependency changes the range alone', async () => {
  const { made, origin } = chain();
  const before = stateOf(made);
  expect(await made.output(`${CUT} -dry-run`)).toBe(TAGS);
  expect(stateOf(made)).toEqual(before);
  expect(await made.output(CUT)).toBe(TAGS);
  expectReleasedOnce(made, origin);
  expect(JSON.parse(made.read('packages/tests/package.json'))).toMatchObject({
    version: '1.0.0',
    devDependencies: { core: '1.1.0' },
  });
  expect(await made.error(CUT, { status: 3 })).toContain('semver status');
});

test('a cycle is released once', async () => {
  const made = npmWorkspace({ a: { dependencies: { b: '1.0.0' } }, b: { dependencies: { a: '1.0.0' } } });
  change(made, 'packages/a', 'fix: mend');
  expect(await nextVersions(made)).toEqual({ a: '1.0.1', b: '1.0.1' });
  await made.output('semver -workspaces cut');
  expect(JSON.parse(made.read('packages/a/package.json')).dependencies).toEqual({ b: '1.0.1' });
});

const AFTER_SECOND_TAG = { tag: `${RUN}; [ ! -e ../once ] || { ${KILL}; }; touch ../once` };

test.each([...KILL_POINTS, ['after the second tag', AFTER_SECOND_TAG]])(
  'killed %s, the next run finishes the release',
  async (_, replaced) => {
    const { made, origin } = chain();
    expect((await cutWith(made, replaced, CUT)).signal).toBe('SIGKILL');
    expect(await made.output(CUT)).toBe(TAGS);
    expectReleasedOnce(made, origin);
  },
);

test('a journal of format 2, as its first release wrote it, is finished', async () => {
  const made = npmWorkspace({ core: {}, ui: { dependencies: { core: '~1.0.0' } } });
  const origin = pushToOrigin(made);
  const journal = { ...require('./journal-format-2.json'), base: made.git('rev-parse', 'HEAD') };
  made.write(Object.fromEntries(journal.committed.map((path) => [path, '{}']))).commit(journal.message);
  made.write({ '.git/duat-cut.json': JSON.stringify(journal) });
  expect(await made.output(CUT)).toBe('core@1.1.0\nui@1.0.1');
  expect(origin.git('tag', '-n9', 'core@1.1.0')).toContain('add coupons');
  expect(origin.git('rev-parse', 'ui@1.0.1^{}')).toBe(made.git('rev-parse', 'HEAD'));
});

test('a remote that refuses one tag gets none, and everything is put back', async () => {
  const { made, origin } = chain();
  script(origin, 'hooks/update', 'case $1 in *ui@*) exit 1;; esac');
  const before = stateOf(made);
  await made.error(CUT);
  expect(stateOf(made)).toEqual(before);
  expect(origin.git('tag', '--contains', 'main').split('\n')).toHaveLength(5);
});

test('a taken tag, uncommitted work and a flag for one component are refused', async () => {
  const { made, origin } = chain();
  expect(await made.error(`${CUT} -component ui`, { status: 2 })).toContain('for one component');
  origin.git('tag', 'ui@1.0.1', 'main');
  expect(await made.error(CUT)).toContain('ui@1.0.1');
  made.write({ 'packages/core/code': 'unsaved' });
  expect(await made.error('semver -workspaces cut')).toContain('packages/core/code');
});

test('the library offers both', async () => {
  const { made } = chain();
  const { env } = made.context();
  expect(await duat.workspaceStatus(made.root, { env })).toContainEqual(
    expect.objectContaining({ name: 'ui', next: '1.0.1', reason: 'its range does not fit core 1.1.0' }),
  );
  const { releases, commit } = await duat.cutWorkspace(made.root, { env });
  expect(releases.map(({ tag }) => tag).join('\n')).toBe(TAGS);
  expect(commit).toBe(made.git('rev-parse', 'HEAD'));
  expect(await duat.cutWorkspace(made.root, { env })).toBeUndefined();
});

// Git as people set it up: remotes, hooks, owners and protected branches.
const { marker, repository, unmarked } = require('../support/sandbox');
const { cutWith, published, script, stateOf } = require('../support/published');
const { sample } = require('../support/sample');

/** Adds a second bare repository, `../fork.git`, as the remote `team/fork`, and then these settings. */
function configured(settings) {
  const { made, origin } = published();
  made.git('init', '-q', '--bare', '../fork.git');
  made.git('remote', 'add', 'team/fork', '../fork.git');
  for (const [key, values] of Object.entries(settings)) {
    const [first, ...others] = [values].flat();
    made.git('config', key, first);
    for (const value of others) made.git('config', '--add', key, value);
  }
  return { made, remotes: [origin, made.at('../fork.git')] };
}

const SETUPS = [
  { 'remote.pushDefault': 'team/fork' },
  { 'branch.main.remote': 'team/fork' },
  { 'branch.main.remote': '../fork.git' },
  { 'branch.main.merge': 'refs/heads/trunk', 'push.default': 'upstream' },
  { 'branch.main.merge': 'refs/heads/trunk', 'push.default': 'current' },
  { 'remote.origin.push': 'HEAD:refs/heads/live' },
  { 'remote.origin.push': 'refs/heads/*:refs/heads/mine/*' },
  { 'remote.origin.push': ['main:stable', 'heads/main:main'] },
  { 'remote.origin.push': ['refs/heads/*:refs/heads/a/*', 'refs/heads/*:refs/heads/b/*', '@:refs/heads/c'] },
  { 'remote.origin.push': ['main:stable', 'main:main', '^refs/heads/sta*'] },
  { 'remote.origin.push': 'main', 'push.default': 'nothing' },
  { 'remote.origin.pushurl': ['../origin.git', '../fork.git'] },
];

test.each(sample(SETUPS, 4))('with %j, the release goes where "git push" does', async (settings) => {
  const branchesAtHead = ({ made, remotes }) =>
    remotes.map((remote) =>
      remote
        .git('show-ref')
        .split('\n')
        .filter((line) => line.startsWith(made.git('rev-parse', 'HEAD')))
        .map((line) => line.slice(41)),
    );
  const byGit = configured(settings);
  const byCut = configured(settings);
  for (const { made } of [byGit, byCut]) made.git('push', '-q', 'team/fork', 'HEAD~:refs/heads/old');
  byGit.made.git('push', '-q');
  await byCut.made.output('semver -push cut');
  const expected = branchesAtHead(byGit);
  expect(branchesAtHead(byCut)).toEqual(expected);
  expect(byCut.remotes.map((remote) => remote.git('tag').includes('v1.3.0'))).toEqual(
    expected.map((refs) => refs.length > 0),
  );
});

test.each(
  sample(
    [
      [{ 'branch.main.merge': 'refs/heads/trunk' }, /main follows trunk on origin/],
      [{ 'branch.main.remote': '.' }, /follows a local branch/],
      [{ 'remote.origin.push': 'HEAD:refs/for/main' }, /sends main to no branch/],
      [{ 'remote.origin.push': ['refs/heads/*', '^refs/heads/main'] }, /sends main to no branch/],
      [{ 'push.default': 'nothing' }, /push.default is nothing/],
    ],
    2,
  ),
)('with %j, it is refused', async (settings, message) =>
  expect(await configured(settings).made.error('semver -push cut')).toMatch(message),
);

describe('a remote with two addresses', () => {
  const mirrored = () => configured({ 'remote.origin.pushurl': ['../origin.git', '../fork.git'] });

  test.each([0, 1])('keeps the release when number %d alone refuses, and a second run finishes', async (refusing) => {
    const { made, remotes } = mirrored();
    script(remotes[refusing], 'hooks/pre-receive', '[ -e ../mended ]');
    expect(await made.error('semver -push cut')).toContain('are kept, as a part of the push has arrived');
    made.write({ '../mended': '' });
    expect(await made.output('semver -push cut')).toBe('1.3.0');
    const ids = [made, ...remotes].map((each) => each.git('rev-parse', 'main', 'v1.3.0'));
    expect(new Set(ids).size).toBe(1);
  });

  test('has it undone when both refuse', async () => {
    const { made, remotes } = mirrored();
    for (const remote of remotes) script(remote, 'hooks/pre-receive', 'exit 1');
    const before = stateOf(made);
    expect(await made.error('semver -push cut')).toContain('all is as it was');
    expect(stateOf(made)).toEqual(before);
  });

  test('is refused when HEAD is behind the second', async () => {
    const { made } = mirrored();
    made.commit('fix: theirs');
    made.git('push', '-q', 'team/fork', 'main');
    made.git('reset', '-q', 'HEAD~');
    expect(await made.error('semver -push cut')).toContain('HEAD is behind main on ../fork.git');
  });
});

describe('a server without atomic pushes', () => {
  async function cutRefusing(ref) {
    const { made, origin } = published();
    origin.git('config', 'receive.advertiseAtomic', 'false');
    script(origin, 'hooks/update', `[ "$1" != ${ref} ] || [ -e ../mended ]`);
    return { made, origin, ...(await made.run('semver -push cut')) };
  }

  test('gets the branch and the tag', async () => {
    const { made, origin, status } = await cutRefusing('none');
    expect([status, origin.git('rev-parse', 'main', 'v1.3.0')]).toEqual([0, made.git('rev-parse', 'main', 'v1.3.0')]);
  });

  test('gets no tag when it refuses the branch', async () => {
    const { made, origin, stderr } = await cutRefusing('refs/heads/main');
    expect(stderr).toContain('all is as it was');
    expect([made.git('tag'), origin.git('tag')]).toEqual(['v1.2.3', 'v1.2.3']);
  });

  test('that takes the branch and refuses the tag gets that from a second run', async () => {
    const { made, origin, stderr } = await cutRefusing('refs/tags/v1.3.0');
    expect(stderr).toContain('"git push origin v1.3.0"');
    made.write({ '../mended': '' });
    await made.output('semver -push cut');
    expect(origin.git('rev-parse', 'v1.3.0^{}')).toBe(made.git('rev-parse', 'main'));
  });
});

test('a commit that a hook has pushed is not undone when the tag fails', async () => {
  const { made, origin } = published();
  script(made, '.git/hooks/post-commit', 'git push -q');
  expect((await cutWith(made, { tag: 'exit 1' }, 'semver cut')).stderr).toContain('as origin/main has its commit');
  expect(made.git('rev-parse', 'main')).toBe(origin.git('rev-parse', 'main'));
});

test("a token in the remote's query stays out of the error", async () => {
  const { made } = configured({ 'remote.origin.url': 'http://127.0.0.1:1/a.git?token=secret' });
  const error = await made.error('semver -push cut', { env: { GIT_ALLOW_PROTOCOL: 'http' } });
  expect([error.includes('127.0.0.1:1/a.git'), error.includes('secret')]).toEqual([true, false]);
});

test("in another owner's repository, git's reason and remedy are shown", async () => {
  const { made } = published();
  const env = { GIT_TEST_ASSUME_DIFFERENT_OWNER: '1' };
  expect(await made.error('semver cut', { env })).toMatch(/dubious ownership[^]*safe\.directory/);
  made.write({ '../global': '[include]\npath = none\n' });
  expect(await made.output('image-name', { env: { ...env, GIT_CONFIG_GLOBAL: made.path('../global') } })).toMatch(
    /origin\/widget:1\.2\.3$/,
  );
});

describe('hooks', () => {
  const REFORMAT = 'sed "s/^- /* /" CHANGELOG.md >../new; cat ../new >CHANGELOG.md; git diff --quiet';
  const COMMITLINT = 'grep -q "^chore" "$1"';

  test('what one reformats is taken, and a message that one refuses is made conventional', async () => {
    const { made } = published();
    script(made, '.git/hooks/pre-commit', REFORMAT);
    script(made, '.git/hooks/commit-msg', COMMITLINT);
    const { stdout, stderr } = await made.run('semver cut');
    expect(stdout).toBe('1.3.0\n');
    expect(stderr).toMatch(/a hook reformatted[^]*a hook refused the message "Release 1.3.0"/);
    expect(made.git('log', '-1', '--format=%s')).toBe('chore(release): v1.3.0');
    expect(made.git('show', 'v1.3.0:CHANGELOG.md')).toContain('* **cart:**');
    expect(stateOf(made)).toMatchObject({ status: '', hasJournal: false });
  });

  test.each([
    ['refuses a chosen message', 'commit-msg', COMMITLINT, '-message Mine '],
    ['never stops reformatting', 'pre-commit', 'echo more >>CHANGELOG.md; exit 1', ''],
    [
      'takes the version back',
      'pre-commit',
      `grep -q 1.2.3 README.md || { echo '${marker('1.2.3')}' >README.md; exit 1; }`,
      '',
    ],
  ])('one that %s releases nothing', async (_, hook, code, flags) => {
    const { made } = published();
    script(made, `.git/hooks/${hook}`, code);
    const before = stateOf(made);
    expect(await made.error(`semver ${flags}cut`)).toContain('all is as it was');
    expect(stateOf(made)).toEqual(before);
  });
});

describe.each([
  ['a version file', () => repository(), 'semver'],
  ['tags alone', () => unmarked(), 'semver -g'],
])('a release that was cut on a branch, with %s,', (_, start, semver) => {
  const change = (made, name, message) => made.write({ [name]: message }).commit(message);
  const subjectsIn = (notes) => notes.match(/(?<=^- )\w+|(?<=^## )\S+/gm);

  async function cutOnBranch(made, branch) {
    made.git('switch', '-qc', branch);
    change(made, `${branch}.txt`, `fix: on${branch}`);
    await made.output(`${semver} cut`);
    made.git('switch', '-q', 'main');
  }

  const MERGES = {
    squashed(made, branch) {
      made.git('merge', '-q', '--squash', branch);
      made.commit('Ship it (#5)');
    },
    rebased: (made, branch) => made.git('cherry-pick', `main..${branch}`),
  };

  test.each(Object.keys(MERGES))('is not told again once it is %s', async (way) => {
    const made = start();
    made.git('tag', 'v1.2.3');
    change(made, 'a', 'feat: shipped');
    await cutOnBranch(made, 'One');
    change(made, 'b', 'fix: meanwhile');
    MERGES[way](made, 'One');
    expect(subjectsIn(await made.output(`${semver} changelog`))).toEqual(['1.3.0', 'shipped', 'onOne']);
    change(made, 'c', 'fix: later');
    expect(subjectsIn(await made.output(`${semver} changelog`))).toEqual(['Unreleased', 'later', 'meanwhile']);

    await cutOnBranch(made, 'Two');
    change(made, 'd', 'docs: d');
    MERGES[way](made, 'Two');
    expect(await made.error(`${semver} cut`, { status: 3 })).toMatch(/since v?1\.3\.1/);
    expect(subjectsIn(await made.output(`${semver} -all changelog`)).join(' ')).toBe(
      '1.3.1 onTwo later meanwhile 1.3.0 shipped onOne 1.2.3 first',
    );
  });

  test('does not count before it is merged', async () => {
    const made = start();
    made.git('tag', 'v1.2.3');
    await cutOnBranch(made, 'One');
    change(made, 'a', 'fix: other');
    expect(await made.error(`${semver} -dry-run next`)).toContain('1.2.4 is taken');
  });
});

test('-path takes a folder that only the history has, and no other', async () => {
  const made = repository('1.0.0', { 'client/a': '' });
  made.git('tag', 'web-v1.0.0');
  made.write({ 'client/a': 'new' }).commit('feat: a');
  made.git('mv', 'client', 'web');
  made.commit('chore: move');
  const line = 'semver -g -tag-prefix web- -dry-run next -path web -path';
  expect(await made.output(`${line} client`)).toBe('v1.1.0');
  expect(await made.error(`${line} cleint`, { status: 2 })).toContain('names nothing in the repository or its history');
});

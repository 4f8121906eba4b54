const { symlinkSync } = require('node:fs');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { folder, marker, repository } = require('../support/sandbox');
const { published, script, stateOf } = require('../support/published');

const STAMPED = '1.2.3-main-aaaagjecpnf';

test('a release is one commit and one annotated tag, pushed together', async () => {
  const { made, origin } = published({ 'package.json': '{"version": "1.2.3"}' });
  made.git('tag', '-a', '-m', 'private', 'private');
  made.git('config', 'push.followTags', 'true');
  const env = { SOURCE_DATE_EPOCH: '1554337180' };
  const result = JSON.parse(await made.output('semver -t package.json -push -json cut', { env }));
  const head = made.git('rev-parse', 'HEAD');
  expect(result).toMatchObject({ version: '1.3.0', previous: '1.2.3', tag: 'v1.3.0', commit: head });
  expect(made.git('show', '--name-only', '--format=%s')).toBe('Release 1.3.0\n\nCHANGELOG.md\nREADME.md\npackage.json');
  const notes = `### Features\n\n- **cart:** add coupons (${made.git('rev-parse', '--short=7', 'HEAD~')})`;
  expect(made.read('CHANGELOG.md')).toBe(`# Changelog\n\n## 1.3.0 (2019-04-04)\n\n${notes}\n`);
  expect(origin.git('tag', '-l', '--format=%(contents)', 'v1.3.0')).toBe(`Release 1.3.0\n\n${notes}`);
  expect(origin.git('rev-parse', 'main')).toBe(head);
  expect(origin.git('tag')).toBe('v1.2.3\nv1.3.0');
  expect(stateOf(made)).toMatchObject({ status: '', hasJournal: false });
  expect(await made.error('semver cut', { status: 3 })).toMatch(/nothing to release/);
});

test('a dry run shows the plan and the notes, and changes nothing', async () => {
  const { made } = published();
  const before = stateOf(made);
  const { stdout, stderr } = await made.run(['semver', '-dry-run', '-push', '-message', 'chore: {tag} $(x)', 'cut']);
  expect(stdout).toBe('1.3.0\n');
  expect(stderr).toMatch(
    /write README.md\n.*CHANGELOG.md\n.*"chore: v1.3.0 \$\(x\)"\n.*tag v1.3.0\n.*push main[^]*coupons/,
  );
  expect(stateOf(made)).toEqual(before);
});

test.each([
  ['1.2.3', 'major', '2.0.0'],
  [STAMPED, 'next', '1.3.0'],
])('from an uncommitted %s, cut %s gives %s', async (held, step, version) => {
  const { made } = published();
  expect(await made.write({ 'README.md': marker(held) }).output(`semver cut ${step}`)).toBe(version);
  expect(made.git('show', `v${version}:README.md`)).toBe(marker(version));
  expect(made.git('status', '--porcelain')).toBe('');
});

test.each(
  sample(
    [
      ['another uncommitted file', 'cut', (made) => made.write({ code: 'x' }), /uncommitted changes[^]*\ncode/],
      ['a staged new file', 'cut', (made) => made.write({ new: '' }).git('add', 'new'), /uncommitted/],
      [
        'a merge in progress',
        'cut',
        (made) => made.write({ '.git/MERGE_HEAD': made.git('rev-parse', 'HEAD~') }),
        /merge/,
      ],
      ['a tag that exists', 'cut 1.2.3', () => {}, /v1\.2\.3 exists already/],
      ['a version outside the range', '-range ~1.2 cut', () => {}, /outside the range/],
      ['a target without a version', '-t code cut', () => {}, /code holds no version/],
      [
        'a target outside',
        '-t ../VERSION cut',
        (made) => made.write({ '../VERSION': '1.0.0' }),
        /not in this repository/,
      ],
      ['a broken template', '-template t cut', (made) => made.write({ t: '{{verison}}' }), /"verison" not defined/],
      ['a detached HEAD', '-push cut', (made) => made.git('checkout', '-q', '--detach'), /detached/],
      [
        'a branch that is behind',
        '-push cut',
        (_, origin) =>
          origin.git('branch', '-f', 'main', origin.git('commit-tree', '-p', 'main', '-m', 'x', 'main^{tree}')),
        /behind main on origin/,
      ],
      [
        'a release that only the remote knows of',
        '-push cut 2.0.0',
        (made) => made.git('push', '-q', 'origin', 'HEAD:refs/tags/v1.3.0'),
        /v1\.3\.0, which this clone lacks/,
      ],
    ],
    2,
  ),
)('%s is refused, and nothing changes', async (_, line, arrange, message) => {
  const { made, origin } = published();
  arrange(made, origin);
  const before = stateOf(made);
  expect(await made.error(`semver ${line}`)).toMatch(message);
  expect(stateOf(made)).toEqual(before);
});

test.each(
  sample(
    [
      [
        'a pre-commit hook',
        (made) => script(made, '.git/hooks/pre-commit', 'echo tidied >code; echo lint says no; exit 1'),
        /lint says no/,
      ],
      [
        'signing the tag',
        (made) =>
          made.write({ '.git/config': `${made.read('.git/config')}[tag]\ngpgSign = true\n[gpg]\nprogram = false\n` }),
        /sign/,
      ],
      ['a pre-push hook', (made) => script(made, '.git/hooks/pre-push', 'echo tests fail >&2; exit 1'), /tests fail/],
      [
        'the remote, after a hook has added to the commit',
        (made, origin) => {
          script(made, '.git/hooks/pre-commit', 'echo tidied >code; git add code');
          script(origin, 'hooks/update', 'case $1 in refs/heads/*) echo protected; exit 1;; esac');
        },
        /protected/,
      ],
      ['a locked index', (made) => made.write({ '.git/index.lock': '' }), /index\.lock/],
    ],
    2,
  ),
)('a failure in %s puts everything back', async (_, arrange, words) => {
  const { made, origin } = published();
  made.write({ 'README.md': marker('1.2.3-staged') }).git('add', 'README.md');
  made.write({ 'README.md': marker(STAMPED) });
  arrange(made, origin);
  const before = stateOf(made);
  const error = await made.error('semver -push -changelog NEW.md cut');
  expect(error).toMatch(words);
  expect(error).toContain('all is as it was');
  expect(stateOf(made)).toEqual(before);
  expect(origin.git('tag')).toBe('v1.2.3');
});

test('on a detached HEAD, the branch that the CI names is pushed to', async () => {
  const { made, origin } = published();
  made.git('checkout', '-q', '--detach');
  await made.output('semver -push cut', { env: { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' } });
  expect(origin.git('rev-parse', 'main')).toBe(made.git('rev-parse', 'v1.3.0^{}'));
});

test('tags alone need no commit, from the first release on', async () => {
  const made = repository('', { 'README.md': '# Widget\n' });
  const head = made.commit('feat: a');
  expect(await made.run('semver -g -p v cut')).toMatchObject({ stdout: 'v0.1.0\n', stderr: '' });
  expect(made.git('rev-parse', 'HEAD', 'v0.1.0^{}')).toBe(`${head}\n${head}`);
  made.commit('fix: b');
  expect(await made.output('semver -g cut rc')).toBe('v0.1.1-rc.1');
  expect(await made.output('semver -g cut release')).toBe('v0.1.1');
});

test('a version that is committed already is only tagged, and its stamp is dropped', async () => {
  const made = repository('1.2.3');
  const head = made.git('rev-parse', 'HEAD');
  await made.output('semver pre');
  made.git('add', 'README.md');
  expect(await made.output('semver cut release')).toBe('1.2.3');
  expect(made.git('rev-parse', 'HEAD', '1.2.3^{}')).toBe(`${head}\n${head}`);
  expect(made.git('status', '--porcelain')).toBe('');
});

test('a linked file is committed by its real name, and an ignored lock file not at all', async () => {
  const { made } = published({
    '.gitignore': 'package-lock.json\n',
    'package.json': '{"version": "1.2.3"}',
    'package-lock.json': '{"version": "1.2.3"}',
    'docs/[a]*.md': marker('1.2.3'),
  });
  symlinkSync('docs/[a]*.md', made.path('LINK.md'));
  await made.output('semver -f LINK.md -t package.json cut');
  expect(made.git('show', '--name-only', '--format=')).toBe('CHANGELOG.md\ndocs/[a]*.md\npackage.json');
  expect(made.read('package-lock.json')).toContain('1.3.0');
});

test('a component gets its own tag and changelog', async () => {
  const { made } = published({ 'web/VERSION': '0.4.0\n', 'web/CHANGELOG.md': '' });
  made.git('tag', 'web@0.4.0', 'HEAD~');
  made.write({ 'web/a': '' }).commit('fix: b');
  expect(await made.output('semver -f web/VERSION -tag-prefix web@ cut')).toBe('0.4.1');
  expect(made.git('tag', '--points-at', 'HEAD')).toBe('web@0.4.1');
  expect(made.read('web/CHANGELOG.md')).toMatch(/^## 0\.4\.1 .*\n\n### Fixes\n\n- b \(\w+\)\n$/);
});

describeWith(['ssh-keygen'], 'with a signing key', () => {
  test("the commit and the tag are signed as the user's configuration says", async () => {
    const { made } = published();
    const keys = folder();
    await keys.output(['ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', 'key']);
    const settings = {
      'gpg.format': 'ssh',
      'user.signingKey': keys.path('key'),
      'commit.gpgSign': 'true',
      'tag.gpgSign': 'true',
    };
    for (const [key, value] of Object.entries(settings)) made.git('config', key, value);
    await made.output('semver cut');
    expect(made.git('cat-file', '-p', 'HEAD')).toContain('SSH SIGNATURE');
    expect(made.git('cat-file', '-p', 'v1.3.0')).toContain('SSH SIGNATURE');
  });
});

test('work that is done during a failing release is not lost', async () => {
  const { made } = published();
  script(made, '.git/hooks/pre-push', 'echo my work >>README.md; exit 1');
  const copy = /git stash show -p (\w+)/.exec(await made.error('semver -push cut'))[1];
  expect(made.git('show', `${copy}:README.md`)).toContain('my work');

  script(made, '.git/hooks/pre-push', 'git commit -q --allow-empty -m mine; exit 1');
  expect(await made.error('semver -push cut')).toMatch(/HEAD has moved meanwhile/);
  expect(await made.error('semver -push cut')).toMatch(/HEAD has moved since/);
  expect(made.git('log', '-2', '--format=%s')).toBe('mine\nRelease 1.3.0');
});

test('a commit that lacks the version file is not tagged', async () => {
  const { made } = published();
  made.git('update-index', '--assume-unchanged', 'README.md');
  expect(await made.error('semver cut')).toMatch(/the commit lacks README\.md/);
  expect(made.git('tag')).toBe('v1.2.3');
  expect(made.read('README.md')).toContain(marker('1.2.3'));
});

test('each channel has its own count', async () => {
  const { made } = published();
  expect(await made.output('semver -channel beta cut rc')).toBe('1.3.0-beta.1');
  expect(await made.output('semver cut rc')).toBe('1.3.0-rc.1');
  expect((await made.run('semver -channel beta -dry-run rc')).stderr).toMatch(/1\.3\.0-beta\.2 is below/);
  expect(await made.error('semver -channel beta cut', { status: 2 })).toContain('-channel goes with rc');
  expect(await made.output('semver cut release', { env: { SEMVER_CHANNEL: 'beta' } })).toBe('1.3.0');
});

test('with nothing to release, it names the types that it saw', async () => {
  const made = repository();
  made.git('tag', 'v1.2.3');
  for (const message of ['deps: a', 'feature: b', 'Tidy']) made.commit(message);
  expect(await made.error('semver cut', { status: 3 })).toContain('(no type, feature, deps); "raise" in duat.json');
});

// cut is killed around each of its git commands that change something, by a stand-in that passes all else on to git.
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { marker } = require('../support/sandbox');
const { cutWith, KILL, KILL_POINTS, published, RUN, script, stateOf } = require('../support/published');

function expectReleasedOnce(made, origin) {
  expect(origin.git('log', '--format=%s', 'main')).toBe('Release 1.3.0\nfeat(cart): add coupons\nfirst');
  expect(origin.git('rev-parse', 'v1.3.0^{}')).toBe(made.git('rev-parse', 'HEAD'));
  expect(made.read('README.md')).toContain(marker('1.3.0'));
  expect(made.read('CHANGELOG.md').match(/coupons/g)).toHaveLength(1);
  expect(stateOf(made)).toMatchObject({ status: '', hasJournal: false });
}

/* eslint jest/expect-expect: ["error", { "assertFunctionNames": ["expect", "expectReleasedOnce"] }] */
test.each(KILL_POINTS)('killed %s, the next run finishes the release', async (_, replaced) => {
  const { made, origin } = published();
  const killed = await cutWith(made, replaced);
  expect(killed.signal).toBe('SIGKILL');
  expect(await made.output('semver -push cut')).toBe('1.3.0');
  expectReleasedOnce(made, origin);
});

test('killed between two files, or while it puts things back, the same holds', async () => {
  const { made, origin } = published();
  await cutWith(made, { add: KILL });
  made.git('checkout', 'CHANGELOG.md');
  const killed = await cutWith(made, { push: 'exit 1', 'update-ref': `${RUN}; ${KILL}` });
  expect(killed.signal).toBe('SIGKILL');
  await made.output('semver -push cut');
  expectReleasedOnce(made, origin);
});

test('a push that arrived, although git says it failed, is not undone', async () => {
  const { made, origin } = published();
  const result = await cutWith(made, { push: `${RUN} >/dev/null; echo connection reset >&2; exit 128` });
  expect(result).toMatchObject({ status: 0, stderr: expect.stringContaining('the release stands') });
  expectReleasedOnce(made, origin);
});

test('when the remote cannot be asked either, the release is kept for the next run', async () => {
  const { made, origin } = published();
  const result = await cutWith(made, { push: 'touch ../down; exit 128', 'ls-remote': `[ ! -e ../down ] && ${RUN}` });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('Run this again') });
  expect(await made.error('semver -push cut major')).toContain('first finish it, with "semver -push cut next"');
  expect(await made.error('semver -push -dry-run cut')).toContain('left unfinished');
  await made.output('semver -push cut');
  expectReleasedOnce(made, origin);
});

test('once the user has worked on, the next run says how to finish, and notices when that is done', async () => {
  const { made } = published();
  await cutWith(made, { tag: KILL });
  made.commit('fix: later');
  const before = stateOf(made);
  expect(await made.error('semver -push cut')).toMatch(
    /HEAD has moved since\n.*"git push origin HEAD:refs\/heads\/main" and then "git push origin v1\.3\.0"/,
  );
  expect(stateOf(made)).toEqual(before);
  made.git('tag', 'v1.3.0', 'HEAD~');
  made.git('push', '-q', '--atomic', 'origin', 'main', 'v1.3.0');
  expect(await made.output('semver -push cut')).toBe('1.3.1');
});

test('a second run is refused while the first is at work', async () => {
  const { made } = published();
  script(made, '.git/hooks/pre-commit', 'semver cut 2>../second; true');
  expect(await made.output('semver cut')).toBe('1.3.0');
  expect(made.read('../second')).toMatch(/is cutting v1\.3\.0 here/);
});

test('a journal of format 1 is finished', async () => {
  const { made } = published();
  const base = made.git('rev-parse', 'HEAD');
  made.write({ 'README.md': marker('1.3.0') }).commit('Release 1.3.0');
  const journal = readFileSync(join(__dirname, 'journal-format-1.json'), 'utf8');
  made.write({ '.git/duat-cut.json': journal.replace(/(?<="base": ")\w+/, base) });
  expect(await made.output('semver -push cut')).toBe('1.3.0');
  expect(made.at('../origin.git').git('tag', '-n9', 'v1.3.0')).toContain('add coupons');
});

test('a file that was edited after the kill is neither lost nor raised again', async () => {
  const { made, origin } = published();
  await cutWith(made, { commit: KILL });
  made.write({ 'README.md': `${made.read('README.md')}more\n` });
  expect(await made.error('semver -push cut')).toMatch(/README\.md has been edited since/);
  expect(made.read('README.md')).toContain('more');
  made.git('checkout', 'HEAD', '--', 'README.md');
  await made.output('semver -push cut');
  expectReleasedOnce(made, origin);
});

describe("a tag's notes", () => {
  const messageAt = (origin) => origin.git('tag', '-l', '--format=%(contents)', 'v1.3.0');

  test('are whole although git goes on after the kill, and hears no more from it', async () => {
    const { made } = published();
    await cutWith(made, { tag: `${RUN} </dev/null; ${KILL}` });
    expect(messageAt(made)).toContain('add coupons');
  });

  test.each([
    ['with no message', ['-a', '-m', '']],
    ['with half its message', ['-a', '-m', 'Release 1.3.0']],
    ['that is not annotated', []],
  ])('are added by the next run to a tag %s', async (_, flags) => {
    const { made, origin } = published();
    await cutWith(made, { tag: KILL });
    made.git('tag', ...flags, 'v1.3.0');
    await made.output('semver -push cut');
    expect(messageAt(origin)).toContain('add coupons');
  });

  test.each([
    ['it has a message of its own', 'Mine', false],
    ['the remote has it already', '', true],
  ])('are left out, with a warning, when %s', async (reason, message, isPushed) => {
    const { made, origin } = published();
    await cutWith(made, { tag: KILL });
    made.git('tag', '-a', '-m', message, 'v1.3.0');
    if (isPushed) made.git('push', '-q', 'origin', 'main', 'v1.3.0');
    expect(await made.run('semver -push cut')).toMatchObject({ status: 0, stderr: expect.stringContaining(reason) });
    expect(messageAt(origin)).toBe(message);
  });
});

test('a commit that lacks one of the files is not tagged by the next run', async () => {
  const { made } = published();
  script(made, '.git/hooks/pre-commit', 'git reset -q README.md');
  await cutWith(made, { commit: `${RUN}; ${KILL}` });
  expect(await made.error('semver -push cut')).toContain('the commit lacks README.md');
  expect(made.git('tag')).toBe('v1.2.3');
});

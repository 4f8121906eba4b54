// What real pipelines meet: parallel jobs, notes, pushed tags and long histories.
const { sha256 } = require('../../lib/system/files/digest');
const { startGitHub } = require('../support/servers/github');
const { repository } = require('../support/sandbox');

const BINARY = Buffer.from([0, 255, 254, 10, 200]);

async function setUp(settings) {
  const github = await startGitHub(settings);
  const made = repository('1.2.3', { a: 'first', b: 'second', c: 'third' });
  made.env = github.env;
  return { github, made };
}

function addDraft(github, files, fields) {
  const draft = github.addRelease({ tag_name: '1.2.3', draft: true, ...fields });
  for (const [name, content] of Object.entries(files)) github.addAsset(draft, name, content);
  return draft;
}

describe('drafts', () => {
  test('parallel jobs end in one release with all their files, although the list lags', async () => {
    const { github, made } = await setUp({ lagMs: 1000 });
    await Promise.all([made.output('github-release -draft a'), made.output('github-release -draft b')]);
    await made.output('github-release c');
    expect(github.releases).toMatchObject([{ draft: false }]);
    expect(github.files()).toEqual({ a: 'first', b: 'second', c: 'third' });
  });

  test.each([true, false])('are gathered with their notes and checksums (digests: %s)', async (digests) => {
    const { github, made } = await setUp({ digests, immutable: true });
    const sumsOf = (files) =>
      Object.entries(files)
        .map(([name, content]) => `${sha256(content)}  ${name}\n`)
        .join('');
    const first = { both: 'same', linux: 'one' };
    const second = { a: 'an older build', both: 'same', mac: BINARY };
    addDraft(github, { ...first, SHA256SUMS: sumsOf(first) });
    addDraft(github, { ...second, SHA256SUMS: sumsOf(second) }, { body: 'Notes', listedFrom: Date.now() + 1500 });
    await made.output('github-release a');
    expect(github.releases).toMatchObject([{ draft: false, body: 'Notes' }]);
    expect(github.releases[0].assets.find(({ name }) => name === 'mac').bytes).toEqual(BINARY);
    expect(github.files().SHA256SUMS).toBe(sumsOf({ a: 'first', ...first, mac: BINARY }));
  });

  test.each([
    ['different files of one name', 'uploaded', /two drafts of 1.2.3 hold different files named app/, 'app'],
    ['an unfinished upload', 'starter', /unfinished upload of other/, 'other'],
  ])('%s stop the publication', async (_, state, message, name) => {
    const { github, made } = await setUp({ digests: false });
    addDraft(github, { app: 'one' });
    github.addAsset(addDraft(github, {}), name, 'two', state);
    expect(await made.error('github-release a')).toMatch(message);
    expect(github.releases).toMatchObject([{ draft: true }, { draft: true }]);
  });

  test('a waiting draft needs no files, and a second run is content', async () => {
    const { github, made } = await setUp();
    addDraft(github, { app: 'one' }, { listedFrom: Date.now() + 1500 });
    const url = await made.output('github-release');
    expect(github.releases).toMatchObject([{ draft: false }]);
    expect(await made.output('github-release')).toBe(url);
  });

  test.each([
    ['github-release -notes-file -', /name the files to release or give notes/],
    ['github-release -notes Hello -', /standard input names no file/],
    ['github-release -notes-file - -', /not both/],
  ])('%s with nothing on standard input makes nothing', async (command, message) => {
    const { github, made } = await setUp();
    expect(await made.run(command, { input: '' })).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
    expect(github.releases).toEqual([]);
  });
});

describe('notes', () => {
  test.each([
    ['-notes New -generate-notes', 'Old', 'New\n\n## Changes\n* one'],
    ['-generate-notes', 'Old\n\n## Changes\n* earlier', 'Old\n\n## Changes\n* one'],
  ])('%s publishes a draft that had %j', async (flags, body, expected) => {
    const { github, made } = await setUp();
    addDraft(github, {}, { body });
    await made.output(`github-release ${flags}`);
    expect(github.releases).toMatchObject([{ draft: false, body: expected }]);
  });

  test('come from standard input, and are cut at a whole character', async () => {
    const { github, made } = await setUp();
    const { stderr } = await made.run('github-release -notes-file -', { input: `x${'🚀'.repeat(125_000)}` });
    expect(stderr).toContain('125,000');
    expect(github.releases).toMatchObject([{ draft: false, body: `x${'🚀'.repeat(124_999)}` }]);
  });
});

describe('the tag', () => {
  test.each([undefined, 'f'.repeat(40)])('that is on GitHub is not asked for again (its own id: %s)', async (id) => {
    const { github, made } = await setUp();
    github.tags['v1.2.3'] = { id, commit: made.git('rev-parse', 'HEAD') };
    expect(await made.run('github-release -p v -generate-notes a')).toMatchObject({ status: 0, stderr: '' });
    expect(github.requests.filter(({ body }) => body.includes('target_commitish'))).toEqual([]);
  });

  test('at another commit brings a warning', async () => {
    const { made } = await setUp({ tags: { '1.2.3': { commit: 'e'.repeat(40) } } });
    expect((await made.run('github-release a')).stderr).toContain('is on another commit (eeeeeeee) than HEAD');
  });

  test.each([
    ['v1.2.3', 'github-release a', 'give -p v'],
    ['1.2.3', 'github-release -p v a', 'leave out -p'],
  ])('%s at HEAD is pointed out by %s', async (tag, command, remedy) => {
    const { made } = await setUp();
    made.git('tag', tag);
    expect((await made.run(command)).stderr).toContain(remedy);
  });

  test.each([403, 404])('that is refused with %i has its likely cause named', async (status) => {
    const { made } = await setUp({ fault: ({ body }) => body.includes('target_commitish') && [status, {}] });
    expect(await made.error('github-release a')).toMatch(/workflows differ.*push the tag first/);
  });
});

test('a list that GitHub cuts off is enough, and the latest release beyond it keeps its mark', async () => {
  const { github, made } = await setUp({ lastPage: 2 });
  github.addRelease({ tag_name: '2.0.0', make_latest: 'true' });
  for (let night = 0; night < 9; night++) github.addRelease({ tag_name: `nightly-${night}`, prerelease: true });
  await made.output('github-release a');
  expect(github.releases.at(-1)).toMatchObject({ tag_name: '1.2.3', draft: false, make_latest: 'false' });
});

test('a list of checksums is renewed when a later run changes the files', async () => {
  const { github, made } = await setUp();
  await made.output('github-release -checksums a');
  await made.write({ a: 'changed' }).output('github-release -replace a b');
  expect(github.files().SHA256SUMS).toBe(`${sha256('changed')}  a\n${sha256('second')}  b\n`);
});

test('a forgotten prefix, and notes that come too late, are pointed out', async () => {
  const { github, made } = await setUp();
  addDraft(github, { app: 'one' }, { tag_name: 'v1.2.3' });
  expect((await made.run('github-release -notes First')).stderr).toContain('a draft of v1.2.3 is waiting');
  expect((await made.run('github-release -notes First')).stderr).toBe('');
  expect((await made.run('github-release -notes Second')).stderr).toContain('its notes stay');
});

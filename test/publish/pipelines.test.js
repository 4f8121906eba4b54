// What real pipelines meet: parallel jobs, notes, pushed tags and long histories.
const { sha256 } = require('../../lib/system/files/digest');
const { sample } = require('../support/sample');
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

  test('a new draft that the server publishes by itself still gets its notes', async () => {
    const { github, made } = await setUp({ lagMs: 1000 });
    const timer = setInterval(() => github.releases.forEach((release) => (release.draft = false)), 5);
    await made.output('github-release -notes Hello a').finally(() => clearInterval(timer));
    expect(github.releases).toMatchObject([{ draft: false, body: 'Hello' }]);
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

describe('a draft from an earlier commit', () => {
  async function withOldDraft(files) {
    const { github, made } = await setUp();
    const built = made.git('rev-parse', 'HEAD');
    const draft = addDraft(github, files, { target_commitish: built });
    return { github, made, draft, built, head: made.commit('fix: a thing') };
  }

  test('moves to HEAD when all its files are built again', async () => {
    const { made, draft, head } = await withOldDraft({ a: 'old', b: 'second' });
    await made.output('github-release -draft -replace a b');
    expect(draft.target_commitish).toBe(head);
  });

  test.each(['', '-draft a'])('stays at its commit with its files (%s)', async (flags) => {
    const { made, draft, built } = await withOldDraft({ a: 'old' });
    expect((await made.run(`github-release ${flags}`.trim())).stderr).toContain('so the tag goes there');
    expect(draft.target_commitish).toBe(built);
  });

  test("takes none of HEAD's files beside its own", async () => {
    const { github, made } = await withOldDraft({ a: 'old' });
    expect(await made.error('github-release b')).toContain('holds a from the commit');
    expect(github.files()).toEqual({ a: 'old' });
  });

  test('is not gathered into a draft of another commit', async () => {
    const { github, made, head } = await withOldDraft({ a: 'old' });
    addDraft(github, { b: 'new' }, { target_commitish: head });
    expect(await made.error('github-release')).toContain('would be mixed');
  });
});

test.each(
  sample(
    [
      ['', ['20230115', '2023.01.15', '23.01.15', '1234.1', 'build-77', '1.1.0'], 'true'],
      ['-p api/v', ['v1.0.0'], 'false'],
      ['-tag-prefix api/', ['v1.0.0'], 'false'],
      ['-tag-prefix api/ -latest', ['v1.0.0'], 'true'],
      ['-latest=false', [], 'false'],
    ],
    2,
  ),
)('with "%s" beside %j, being the latest is %s', async (flags, others, make_latest) => {
  const { github, made } = await setUp();
  for (const tag_name of others) github.addRelease({ tag_name });
  await made.output(`github-release a -title Title ${flags}`.trim());
  expect(github.releases.at(-1)).toMatchObject({ name: 'Title', make_latest });
});

describe('notes', () => {
  test.each(
    sample(
      [
        ['-notes New -generate-notes', 'Old', 'New\n\n## Changes\n* one'],
        ['-generate-notes', 'Old\n\n## Changes\n* one', 'Old\n\n## Changes\n* one'],
        [
          '-generate-notes',
          '## Changes\n* one\n\n## Upgrading\nMigrate.',
          '## Changes\n* one\n\n## Upgrading\nMigrate.',
        ],
        ['-generate-notes', '## Changes\n* by hand', '## Changes\n* by hand\n* one'],
        ['-notes-file -', 'Old', 'Old'],
      ],
      2,
    ),
  )('%s publishes a draft that had %j', async (flags, body, expected) => {
    const { github, made } = await setUp();
    addDraft(github, {}, { body });
    await made.output(`github-release ${flags}`);
    expect(github.releases).toMatchObject([{ draft: false, body: expected }]);
  });

  test('that are written and generated under one heading have it once', async () => {
    const { github, made } = await setUp();
    await made.output('github-release -generate-notes -notes-file -', { input: '## Changes\n* by hand\n' });
    expect(github.releases).toMatchObject([{ body: '## Changes\n* by hand\n* one' }]);
  });

  test('that are empty get a warning', async () => {
    const { made } = await setUp();
    expect((await made.run('github-release -notes-file - a')).stderr).toContain('standard input holds no notes');
  });

  test("that are generated start at the component's own last release", async () => {
    const { github, made } = await setUp();
    for (const tag_name of ['api/1.1.0', 'api/1.2.0-rc.1', 'api/2.0.0', 'v1.2.2']) github.addRelease({ tag_name });
    await made.output('github-release -tag-prefix api/ -generate-notes');
    const asked = github.requests.find(({ path }) => path.endsWith('/generate-notes'));
    expect(JSON.parse(asked.body).previous_tag_name).toBe('api/1.1.0');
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

  test.each(['here', 'on GitHub'])('that the version has %s is used without -p', async (where) => {
    const { github, made } = await setUp();
    if (where === 'here') made.git('tag', 'v1.2.3');
    else github.tags['v1.2.3'] = { commit: made.git('rev-parse', 'HEAD') };
    expect(await made.run('github-release a')).toMatchObject({ status: 0, stderr: '' });
    expect(github.releases).toMatchObject([{ tag_name: 'v1.2.3' }]);
    expect(await made.output('github-release -check a')).toBe('a: released');
  });

  test('that -p contradicts is pointed out', async () => {
    const { made } = await setUp();
    made.git('tag', '1.2.3');
    expect((await made.run('github-release -p v a')).stderr).toContain('leave out -p');
  });

  test('that was pushed is named whole when -p holds a word', async () => {
    const { made } = await setUp();
    const env = { GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/tags/build-1.2.2' };
    expect(await made.error('github-release -p build- a', { env })).toContain('the tag build-1.2.2, but');
  });

  test.each([
    ['v1.2.2', { GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/tags/v1.2.2' }],
    ['v1.3.0', {}],
  ])('%s that was pushed must agree with the version file, unless -g is given', async (tag, env) => {
    const { github, made } = await setUp();
    made.git('tag', tag);
    github.tags[tag] = { commit: made.git('rev-parse', 'HEAD') };
    expect(await made.error('github-release a', { env })).toContain(`${tag}, but README.md holds 1.2.3`);
    await made.output('github-release -g a', { env });
    expect(github.releases).toMatchObject([{ tag_name: tag }]);
  });

  test.each(['a', '-g a'])('that is a date is not taken for the version (%s)', async (flags) => {
    const { github, made } = await setUp();
    for (const tag of ['v1.2.3', '2026.12.24']) {
      made.git('tag', tag);
      github.tags[tag] = { commit: made.git('rev-parse', 'HEAD') };
    }
    await made.output(`github-release ${flags}`);
    expect(github.releases).toMatchObject([{ tag_name: 'v1.2.3' }]);
  });

  test('of a waiting draft is used without -p', async () => {
    const { github, made } = await setUp();
    addDraft(github, { a: 'first' }, { tag_name: 'v1.2.3' });
    await made.output('github-release b');
    expect(github.releases).toMatchObject([{ tag_name: 'v1.2.3', draft: false }]);
    expect(github.files()).toEqual({ a: 'first', b: 'second' });
  });

  test('-g needs one at HEAD', async () => {
    const { made } = await setUp();
    expect(await made.error('github-release -g a')).toContain('HEAD has no version tag');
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

test('a prefix that a draft lacks, and notes that come too late, are pointed out', async () => {
  const { github, made } = await setUp();
  addDraft(github, { app: 'one' });
  expect((await made.run('github-release -p v -notes First')).stderr).toContain('a tag or a draft 1.2.3');
  github.tags['v1.2.3'] = { commit: made.git('rev-parse', 'HEAD') };
  expect((await made.run('github-release -p v -notes First')).stderr).toBe('');
  expect((await made.run('github-release -p v -notes Second')).stderr).toContain('its notes stay');
});

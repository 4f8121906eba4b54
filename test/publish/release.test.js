const { sha256 } = require('../../lib/system/files/digest');
const { sample } = require('../support/sample');
const { startGitHub, TOKEN } = require('../support/servers/github');
const { repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const FILES = { 'out/a.txt': 'first', 'out/b & c.txt': 'second' };
const RELEASED = { 'a.txt': 'first', 'b...c.txt': 'second' };

async function setUp(settings, version = '1.2.3') {
  const github = await startGitHub(settings);
  const made = repository(version, FILES);
  made.env = github.env;
  return [github, made];
}

const writes = ({ requests }) => requests.filter(({ method }) => method !== 'GET');

/** A fault that strikes the first request that `applies` to. */
function once(applies, strike) {
  let struck = false;
  return (request, proceed) => !struck && applies(request) && (struck = true) && strike(request, proceed);
}

test("publishes at HEAD's commit through a draft, and a second run sends nothing", async () => {
  const [github, made] = await setUp({ immutable: true });
  const command = 'github-release -p v -notes Hello -generate-notes -checksums out/*';
  expect(await made.output(command)).toBe(`${github.url}/acme/widget/releases/tag/v1.2.3`);
  expect(github.releases).toMatchObject([
    {
      tag_name: 'v1.2.3',
      name: 'v1.2.3',
      body: 'Hello\n\n## Changes\n* one',
      target_commitish: made.git('rev-parse', 'HEAD'),
      draft: false,
      prerelease: false,
      make_latest: 'true',
    },
  ]);
  expect(github.files()).toEqual({
    ...RELEASED,
    SHA256SUMS: `${sha256('first')}  a.txt\n${sha256('second')}  b...c.txt\n`,
  });
  github.requests.length = 0;
  await made.output(command);
  expect(writes(github)).toEqual([]);
});

test.each([
  ['1.2.3-rc.1', true],
  ['1.2.3+build.5', false],
])('%s does not take "latest" from a higher release, pages back', async (version, prerelease) => {
  const [github, made] = await setUp({}, version);
  for (const tag_name of ['v2.0.0', '1.0.0', '1.0.1', '1.0.2', 'nightly']) github.addRelease({ tag_name });
  await made.output('github-release -', { input: 'out/a.txt\r\n\r\nout/b & c.txt\r\n' });
  expect(github.releases.at(-1)).toMatchObject({ tag_name: version, prerelease, make_latest: 'false' });
  expect(github.files()).toEqual(RELEASED);
});

test.each([true, false])(
  'an existing release gets the missing files, and others only with -replace (digests: %s)',
  async (digests) => {
    const [github, made] = await setUp({ digests });
    const release = github.addRelease({ tag_name: '1.2.3' });
    for (const name of ['1', '2', '3', 'a.txt']) github.addAsset(release, name, 'old');
    expect(await made.run('github-release -check out/*')).toMatchObject({
      status: 3,
      stdout: 'a.txt: different\nb & c.txt: missing\n',
    });
    expect(await made.run('github-release out/*')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('-replace'),
    });
    expect(github.files()).toMatchObject({ 'a.txt': 'old', 'b...c.txt': 'second' });
    github.fault = ({ isUpload }) => isUpload && [500, {}];
    await made.error('github-release -replace out/a.txt');
    expect(github.files()['a.txt']).toBe('old');
    github.fault = undefined;
    await made.output('github-release -replace out/*');
    expect(github.files()).toEqual({ 1: 'old', 2: 'old', 3: 'old', ...RELEASED });
    expect((await made.run('github-release -check out/*', { env: { GITHUB_TOKEN: '' } })).status).toBe(0);
  },
);

test('a failed upload publishes nothing, and the next run finishes that draft', async () => {
  const [github, made] = await setUp({ fault: ({ query }) => query.get('name')?.startsWith('b') && [502, {}] });
  expect(await made.error('github-release out/*')).toContain('status 502');
  expect(github.releases[0].draft).toBe(true);
  expect((await made.run('github-release -check out/a.txt')).stdout).toBe('a.txt: unpublished\n');
  for (const tag_name of ['a', 'b', 'c', 'd']) github.addRelease({ tag_name });
  github.fault = undefined;
  await made.write({ 'out/a.txt': 'rebuilt' }).output('github-release out/*');
  expect(github.releases).toHaveLength(5);
  expect(github.releases[0].draft).toBe(false);
  expect(github.files(github.releases[0])).toEqual({ ...RELEASED, 'a.txt': 'rebuilt' });
});

const isUpload = (request) => request.isUpload;
const isCreation = ({ method, path }) => method === 'POST' && path.endsWith('/releases');

test.each(
  sample(
    [
      [
        'a 502 that leaves a starter',
        (github) =>
          once(
            isUpload,
            ({ query }) =>
              github.addAsset(github.releases[0], query.get('name').replace(/[^\w.]/g, '.'), '', 'starter') && [
                502,
                {},
              ],
          ),
      ],
      ['a lost answer to an upload', () => once(isUpload, (_, proceed) => proceed() && 'hang up')],
      ['a lost answer to the creation', () => once(isCreation, (_, proceed) => proceed() && 'hang up')],
      ['a damaged upload', () => once(isUpload, (request, proceed) => request.body.fill(0) && proceed())],
      ['retry-after', () => once(isCreation, () => [403, { message: 'secondary rate limit' }, { 'retry-after': '1' }])],
      [
        'x-ratelimit-reset',
        () =>
          once(isUpload, () => [
            403,
            {},
            { 'x-ratelimit-remaining': '0', 'x-ratelimit-reset': Math.floor(Date.now() / 1000) },
          ]),
      ],
    ],
    2,
  ),
)('rides out %s', async (_, fault) => {
  const [github, made] = await setUp();
  github.fault = fault(github);
  await made.output('github-release out/*');
  expect(github.releases.map(({ draft }) => draft)).toEqual([false]);
  expect(github.files()).toEqual(RELEASED);
});

test.each(
  sample(
    [
      ['github-release out/*.zip out/a.txt', {}, /no file matches out\/\*\.zip/],
      ['github-release out/a.txt other/A.txt', {}, /would have the same name/],
      ['github-release empty', {}, /is empty/],
      ['github-release out', {}, /is a folder/],
      ['github-release -notes-file none out/*', {}, /cannot read none/],
      ['github-release out/*', { GITHUB_TOKEN: '' }, /no GitHub token/],
      ['github-release out/*', { GITHUB_API_URL: '' }, /-api-url https:\/\/example.com\/api\/v3/],
    ],
    2,
  ),
)('%s with %j fails before any request', async (command, env, message) => {
  const [github, made] = await setUp();
  expect(await made.write({ 'other/A.txt': 'x', empty: '' }).error(command, { env })).toMatch(message);
  expect(github.requests).toEqual([]);
});

test('a dry run and a draft publish nothing', async () => {
  const [github, made] = await setUp();
  expect(await made.output('github-release -dry-run out/a.txt')).toBe(
    'would create the release 1.2.3\nwould upload a.txt',
  );
  expect(writes(github)).toEqual([]);
  await made
    .write({ 'notes.md': Buffer.from('\ufeffÜber', 'utf16le') })
    .output('github-release -draft -notes-file notes.md out/a.txt');
  expect(github.releases).toMatchObject([{ draft: true, body: 'Über' }]);
});

test('the token reaches no other host, and no message', async () => {
  const other = await serve((_, response) => response.writeHead(404).end());
  const [github, made] = await setUp({
    uploads: other.url,
    fault: once(
      () => true,
      () => [301, {}, { location: other.url }],
    ),
  });
  expect(await made.error('github-release out/*')).toContain('not one of its hosts');
  expect(other.requests.map(({ headers }) => headers.authorization)).toEqual([undefined]);
  expect(github.releases[0].draft).toBe(true);
  const { stderr } = await made.run(`github-release -v -github-token ${TOKEN}x out/*`);
  expect(/check the token/.test(stderr)).toBe(true);
  expect(stderr.includes(TOKEN)).toBe(false);
});

test.each([
  [[200, '<html>'], /not GitHub's description/],
  [
    [403, { message: 'Forbidden' }, { 'x-ratelimit-remaining': '99', 'x-ratelimit-reset': '9999999999' }],
    /needs write access/,
  ],
  [[429, {}, { 'retry-after': '3600' }], /try again in 3600 s/],
])('the answer %j is a clear error', async (answer, message) => {
  const [, made] = await setUp({ fault: () => answer });
  expect(await made.error('github-release out/*')).toMatch(message);
});

test("a parallel job's draft is joined, not doubled", async () => {
  const [github, made] = await setUp();
  github.fault = once(
    isCreation,
    () => void github.addAsset(github.addRelease({ tag_name: '1.2.3', draft: true }), 'theirs', 'x'),
  );
  await made.output('github-release out/a.txt');
  expect(github.releases.map((release) => github.files(release))).toEqual([{ theirs: 'x', 'a.txt': 'first' }]);
});

test('checksums keep the lines of earlier runs on a server without digests, and no leftover', async () => {
  const [github, made] = await setUp({ digests: false });
  await made.write({ c: '1', 'c++': '2' }).output('github-release -checksums c');
  github.addAsset(github.releases[0], 'c++.replacement', '2');
  await made.output('github-release -checksums -replace c++');
  expect(github.files()).toEqual({ c: '1', 'c++': '2', SHA256SUMS: `${sha256('1')}  c\n${sha256('2')}  c++\n` });
});

test('a secondary rate limit that names no time is waited out for a minute', async () => {
  const [, made] = await setUp({ fault: () => [403, { message: 'You have exceeded a secondary rate limit.' }] });
  const { child, done } = made.start('github-release out/*');
  child.stderr.once('data', () => child.kill());
  expect((await done).stderr).toContain('trying again in 60 s');
});

test('a replacement that was cut off after its upload is finished by the next run', async () => {
  const [github, made] = await setUp();
  await made.write({ c: 'old' }).output('github-release c');
  github.addAsset(github.releases[0], 'c.replacement', 'new');
  await made.write({ c: 'new' }).output('github-release -replace c');
  expect(github.files()).toEqual({ c: 'new' });
});

test("a component's release has its tag, and is ranked among its own", async () => {
  const [github, made] = await setUp();
  github.addRelease({ tag_name: 'web/v9.0.0' });
  made.write({ 'api/README.md': '<repo-version>2.0.0</repo-version>' });
  await made.output('github-release -module api -tag-prefix api/ -p v out/a.txt');
  expect(github.releases.find(({ tag_name }) => tag_name === 'api/v2.0.0')).toMatchObject({ make_latest: 'true' });
});

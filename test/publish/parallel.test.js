// Jobs that work on one GitHub release at the same time.
const { sha256 } = require('../../lib/system/files/digest');
const { FILES, job, succeed, testParallelJobs, withSums } = require('../support/parallel-jobs');
const { repository } = require('../support/sandbox');
const { startGitHub } = require('../support/servers/github');

async function setUp(settings) {
  const github = await startGitHub(settings);
  const made = repository('1.0.0', { ...FILES, VERSION: '1.0.0' });
  made.env = github.env;
  function released() {
    expect(github.releases).toMatchObject([{ draft: false }]);
    return Object.entries(github.files()).sort();
  }
  return { github, made, released };
}

/** Plays another job, just before the first request that `applies` to. */
function interrupt(github, applies, act) {
  github.fault = (request) => {
    if (!applies(request)) return;
    github.fault = undefined;
    act(github.releases[0]);
  };
}

const uploadOf = (name) => (request) => request.query.get('name') === name;

testParallelJobs(setUp);

test('a release that another job has published meanwhile is joined', async () => {
  const { github, made, released } = await setUp();
  const publish = () => github.addAsset(github.addRelease({ tag_name: '1.0.0' }), 'b', 'two');
  interrupt(github, ({ method }) => method === 'POST', publish);
  await succeed(made, '-checksums a');
  expect(released()).toEqual(withSums({ a: 'one', b: 'two' }));
});

test.each([
  ['-checksums a', 'SHA256SUMS'],
  ['a', 'a'],
])('%s renews the list that another job brings during the upload of %s', async (words, name) => {
  const { github, made, released } = await setUp({ digests: false });
  github.addRelease({ tag_name: '1.0.0' });
  interrupt(github, uploadOf(name), (release) => {
    github.addAsset(release, 'b', 'two');
    github.addAsset(release, 'SHA256SUMS', `${sha256('two')}  b\n`);
  });
  await succeed(made, words);
  expect(released()).toEqual(withSums({ a: 'one', b: 'two' }));
});

test('a file that another job removes before it is read is left out of the list', async () => {
  const { github, made, released } = await setUp({ digests: false });
  const gone = github.addAsset(github.addRelease({ tag_name: '1.0.0' }), 'b', 'two');
  interrupt(
    github,
    ({ path }) => path.endsWith(`/assets/${gone.id}`),
    ({ assets }) => assets.shift(),
  );
  await succeed(made, '-checksums a');
  expect(released()).toEqual(withSums({ a: 'one' }));
});

test('a file that is listed but cannot be read is an error, and stays', async () => {
  const { github, made } = await setUp({ digests: false });
  const { id } = github.addAsset(github.addRelease({ tag_name: '1.0.0' }), 'a', 'old');
  github.fault = ({ path }) => path.endsWith(`/assets/${id}`) && [404, {}];
  expect(await job(made, '-replace a')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('cannot download'),
  });
  expect(github.files()).toEqual({ a: 'old' });
});

test('a file that the server renames unforeseeably is sent once', async () => {
  const { github, made, released } = await setUp();
  github.fault = ({ query }) => void (query.get('name') === 'a' && query.set('name', 'renamed'));
  await succeed(made, '-checksums a');
  expect(released()).toEqual(withSums({ renamed: 'one' }));
});

test("another draft's file that cannot be downloaded stops the publication, and stays", async () => {
  const { github, made } = await setUp();
  github.addRelease({ tag_name: '1.0.0', draft: true });
  const { id } = github.addAsset(github.addRelease({ tag_name: '1.0.0', draft: true }), 'b', 'two');
  github.fault = ({ path }) => path.endsWith(`/assets/${id}`) && [404, {}];
  expect(await job(made, '')).toMatchObject({ status: 1, stderr: expect.stringContaining('cannot download') });
  expect(github.releases.map((each) => [each.draft, github.files(each)])).toEqual([
    [true, {}],
    [true, { b: 'two' }],
  ]);
});

test('a list that is signed stays as it is', async () => {
  const { github, made } = await setUp();
  await succeed(made.write({ 'SHA256SUMS.asc': 'signature' }), '-checksums a');
  await succeed(made, 'SHA256SUMS.asc');
  await succeed(made, 'b');
  expect(github.files().SHA256SUMS).toBe(`${sha256('one')}  a\n`);
});

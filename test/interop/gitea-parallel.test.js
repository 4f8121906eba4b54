// Jobs that work on one release at the same time. Gitea lets two assets have one name, so it settles no race for them.
const { setTimeout: sleep } = require('node:timers/promises');
const { FILES, job, succeed, testParallelJobs, withSums } = require('../support/parallel-jobs');
const { describeWith } = require('../support/needs');
const { repository } = require('../support/sandbox');
const { startGitea } = require('../support/servers/programs');

describeWith(['gitea'], 'parallel jobs on Gitea', () => {
  let gitea;
  let made;
  let tag;
  let count = 0;

  beforeAll(async () => {
    gitea = await startGitea();
    made = repository('1.0.0');
    made.env = { GITHUB_API_URL: `http://${gitea.host}/api/v1`, GITHUB_TOKEN: gitea.token, GIT_ALLOW_PROTOCOL: 'http' };
    made.git('remote', 'set-url', 'origin', await gitea.addRepository('widget'));
    await made.output('git push -q origin main');
    // Gitea takes note of a push only after it has answered.
    while ((await gitea.ask('repos/Acme/widget')).empty) await sleep(100);
  });

  beforeEach(() => {
    tag = `1.${++count}.0`;
    made.write({ ...FILES, VERSION: tag });
  });

  /** The files of the tag's only release. */
  async function released() {
    const newest = await gitea.ask('repos/Acme/widget/releases?limit=50');
    const releases = newest.filter(({ tag_name }) => tag_name === tag);
    expect(releases).toMatchObject([{ draft: false }]);
    return gitea.filesOf(releases[0]);
  }

  testParallelJobs(() => ({ made, released }));

  test('files whose names GitHub would take for one are all kept', async () => {
    const files = { 'c d': 'one', 'c.d': 'two', '日本.zip': 'six', '中国.zip': 'ten' };
    made.write(files);
    for (const name of Object.keys(files)) await made.output(['github-release', '-f', 'VERSION', '-checksums', name]);
    expect(await released()).toEqual(withSums(files));
  });

  test('a release with two lists of checksums gets one', async () => {
    await succeed(made, '-checksums a');
    await gitea.attach(await gitea.ask(`repos/Acme/widget/releases/tags/${tag}`), 'SHA256SUMS', 'outdated');
    await succeed(made, 'b');
    expect(await released()).toEqual(withSums({ a: 'one', b: 'two' }));
  });

  test('copies that killed jobs have left are removed if they are equal, and are an error if not', async () => {
    await succeed(made, '-draft a');
    const [draft] = await gitea.ask('repos/Acme/widget/releases?draft=true');
    for (const [name, text] of [
      ['a', 'one'],
      ['b', 'two'],
      ['b', 'owt'],
    ])
      await gitea.attach(draft, name, text);
    expect(await job(made, '')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('different files named b'),
    });
    await succeed(made, '-checksums b');
    expect(await released()).toEqual(withSums({ a: 'one', b: 'two' }));

    await gitea.attach(draft, 'b', 'owt');
    expect(await job(made, '-check a b')).toMatchObject({ status: 3, stdout: 'a: released\nb: different\n' });
    expect(await job(made, 'b')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('different files named b'),
    });
    await succeed(made, '-replace -checksums b');
    expect(await released()).toEqual(withSums({ a: 'one', b: 'two' }));
  });
});

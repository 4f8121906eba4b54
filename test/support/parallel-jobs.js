// Jobs that work on one release at the same time, for any kind of server.
const { sha256 } = require('../../lib/system/files/digest');

const ROUNDS = Array.from({ length: Number(process.env.DUAT_TEST_SEEDS ?? 1) }, (_, index) => index + 1);
const FILES = { a: 'one', b: 'two', c: 'six', shared: 'all' };
const RIVALS = { 'x/app': 'from x', 'y/app': 'from y', 'z/app': 'from z' };

/** What a release must hold: each file once, and their list. */
function withSums(files) {
  const entries = Object.entries(files).sort();
  return [['SHA256SUMS', entries.map(([name, text]) => `${sha256(text)}  ${name}\n`).join('')], ...entries];
}

const job = (made, words) => made.run(`github-release -f VERSION ${words}`.trim());

async function succeed(made, ...jobs) {
  const results = await Promise.all(jobs.map((words) => job(made, words)));
  expect(results.filter(({ status }) => status !== 0)).toEqual([]);
}

/**
 * `setUp` gives a clone with FILES and a new version in VERSION, and `released`, which gives the sorted names and texts
 * of that version's only release.
 */
function testParallelJobs(setUp) {
  describe.each(ROUNDS)('round %i', () => {
    test('each publishes', async () => {
      const { made, released } = await setUp();
      await succeed(made, '-checksums a shared', '-checksums b shared', '-checksums c shared');
      expect(await released()).toEqual(withSums(FILES));
    });

    test('each adds to a draft, and a last run publishes', async () => {
      const { made, released } = await setUp();
      await succeed(made, '-draft -checksums a shared', '-draft -checksums b shared', '-draft -checksums c shared');
      await succeed(made, '');
      expect(await released()).toEqual(withSums(FILES));
    });

    test('each replaces files of a published release', async () => {
      const { made, released } = await setUp();
      made.write({ shared: 'old' });
      await succeed(made, '-checksums shared');
      made.write(FILES);
      await succeed(
        made,
        '-replace -checksums a shared',
        '-replace -checksums b shared',
        '-replace -checksums c shared',
      );
      expect(await released()).toEqual(withSums(FILES));
    });

    test('only one asks for checksums', async () => {
      const { made, released } = await setUp();
      await succeed(made, '-checksums a shared', 'b c shared');
      expect(await released()).toEqual(withSums(FILES));
    });

    test('each brings another file under one name', async () => {
      const { made, released } = await setUp();
      made.write(RIVALS);
      const paths = Object.keys(RIVALS);
      const results = await Promise.all(paths.map((path) => job(made, `-draft -checksums ${path}`)));
      await succeed(made, '-checksums');
      const files = await released();
      const { app } = Object.fromEntries(files);
      expect(files).toEqual(withSums({ app }));
      // A job that starts after another's upload cannot be told from a second run, which gets a warning.
      const told = expect.stringMatching(/another app|different files named app/);
      const losers = results.filter((_, index) => RIVALS[paths[index]] !== app);
      expect(losers).toMatchObject([{ stderr: told }, { stderr: told }]);
    });
  });
}

module.exports = { FILES, job, succeed, testParallelJobs, withSums };

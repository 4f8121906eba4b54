// GitHub's workflows, checked by actionlint. None has been run.
const { execFileSync } = require('node:child_process');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { parse } = require('yaml');
const { USUAL_PLATFORMS } = require('../../lib/system/platform');
const { blocksOf } = require('../support/docs');
const { ROOT } = require('../support/sandbox');

const FOLDER = join(ROOT, '.github/workflows');
const read = (name) => readFileSync(join(FOLDER, name), 'utf8');

// It is a Go program in WebAssembly, which does not start inside Jest's sandbox.
const LINT = `require('actionlint').createLinter().then((lint) =>
  console.log(JSON.stringify(lint(require('node:fs').readFileSync(0, 'utf8'), 'workflow.yml'))))`;

function problemsOf(input) {
  const problems = JSON.parse(execFileSync(process.execPath, ['-e', LINT], { cwd: ROOT, input, encoding: 'utf8' }));
  // Its list of runners is older than those that GitHub offers now.
  return problems.filter(({ kind }) => kind !== 'runner-label').map(({ line, message }) => `${line}: ${message}`);
}

test.each(readdirSync(FOLDER))('%s is valid', (name) => expect(problemsOf(read(name))).toEqual([]));

test("the install page's workflow is valid", () => expect(problemsOf(blocksOf('install.md', 'yaml')[0])).toEqual([]));

test('the checker finds a mistake', () => {
  const mistaken = read('release.yml').replace('matrix.runner', 'matrix.machine');
  expect(problemsOf(mistaken)).toEqual([expect.stringContaining('"machine" is not defined')]);
});

test('the release builds every platform on a runner of its own', () => {
  const { include } = parse(read('release.yml')).jobs.build.strategy.matrix;
  expect(include.map(({ platform }) => platform)).toEqual(USUAL_PLATFORMS);
  expect(new Set(include.map(({ runner }) => runner)).size).toBe(include.length);
});

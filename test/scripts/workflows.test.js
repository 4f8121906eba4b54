// GitHub's workflows, checked by actionlint. None has been run.
const { spawnSync } = require('node:child_process');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { parse } = require('yaml');
const { USUAL_PLATFORMS } = require('../../lib/system/platform');
const { blocksOf } = require('../support/docs');
const { describeWith } = require('../support/needs');
const { ROOT } = require('../support/sandbox');

const FOLDER = join(ROOT, '.github/workflows');
const read = (name) => readFileSync(join(FOLDER, name), 'utf8');

function problemsOf(input) {
  const { stdout } = spawnSync('actionlint', ['-format', '{{json .}}', '-'], { cwd: ROOT, input, encoding: 'utf8' });
  return JSON.parse(stdout).map(({ line, message }) => `${line}: ${message}`);
}

describeWith(['actionlint'], 'workflows', () => {
  test.each(readdirSync(FOLDER))('%s is valid', (name) => expect(problemsOf(read(name))).toEqual([]));

  test("the guide's workflow is valid", () => expect(problemsOf(blocksOf('guides/ci.md', 'yaml')[0])).toEqual([]));

  test('the checker finds a mistake', () => {
    const mistaken = read('release.yml').replace('matrix.runner', 'matrix.machine');
    expect(problemsOf(mistaken)).toEqual([expect.stringContaining('"machine" is not defined')]);
  });
});

test('the release builds every platform on a runner of its own', () => {
  const { include } = parse(read('release.yml')).jobs.build.strategy.matrix;
  expect(include.map(({ platform }) => platform)).toEqual(USUAL_PLATFORMS);
  expect(new Set(include.map(({ runner }) => runner)).size).toBe(include.length);
});

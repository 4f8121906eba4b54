const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { functionNames } = require('../../lib/template/functions');
const { describeWith } = require('../support/needs');
const { differences } = require('./conformance');
const { generate } = require('./generator');
const { buildOracle, SOURCES, withAnswers } = require('./oracle');
const { longTest } = require('../support/sample');

const fixture = (name) => readFileSync(join(__dirname, 'fixtures', name), 'utf8');
const recorded = (name) =>
  fixture(`${name}.jsonl`)
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe("Go's recorded answers", () => {
  const values = fixture('values.json');
  test.each([...recorded('language'), ...recorded('sprig')])('$template', (item) => {
    expect(differences([{ ...item, values }])).toEqual([]);
  });

  const generated = recorded('generated');
  test.each([...new Set(generated.map(({ kind }) => kind))])('generated cases of %s', (kind) => {
    expect(differences(generated.filter((item) => item.kind === kind))).toEqual([]);
  });
});

describeWith(['go', SOURCES], 'Go itself', () => {
  longTest('has no function that stencil lacks', () => {
    const names = execFileSync(buildOracle(), ['-functions'], { encoding: 'utf8' }).trim().split(/\s+/);
    expect(names.length).toBeGreaterThan(200);
    expect(functionNames()).toEqual(expect.arrayContaining([...names, 'sha512sum']));
  });

  longTest('agrees on further generated cases', () => {
    expect(differences(withAnswers(generate(2, 5000)))).toEqual([]);
  });
});

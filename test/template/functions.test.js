const { readFileSync } = require('node:fs');
const { functionNames } = require('../../lib/template/functions');
const { ROOT } = require('../support/sandbox');

test('the stencil page names every function', () => {
  const page = readFileSync(`${ROOT}/docs/stencil.md`, 'utf8');
  expect(functionNames().filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});

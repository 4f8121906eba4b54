// The one list of ecosystems, and what each tool's bundle takes of it.
const { readdirSync, readFileSync } = require('node:fs');
const { ECOSYSTEMS } = require('../../lib/ecosystems');
const { ROOT } = require('../support/sandbox');

test('every folder is in the list', () => {
  const entries = readdirSync(`${ROOT}/lib/ecosystems`, { withFileTypes: true });
  const folders = entries.filter((entry) => entry.isDirectory()).map(({ name }) => name);
  expect(folders.filter((name) => !ECOSYSTEMS.includes(require(`../../lib/ecosystems/${name}`)))).toEqual([]);
});

test.each([
  ['semver', false],
  ['license-detector', true],
])("%s's bundle has the readers of locks: %s", (tool, has) => {
  expect(readFileSync(`${ROOT}/dist/${tool}.js`, 'utf8').includes('mvn dependency:resolve')).toBe(has);
});

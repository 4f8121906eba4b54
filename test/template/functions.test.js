const { readFileSync } = require('node:fs');
const { folder, ROOT } = require('../support/sandbox');

test('the page of functions is what the tables give; "npm run functions" renews it', async () => {
  const file = folder().path('functions.md');
  await folder().at(ROOT).output(['node', '--import', 'tsx', 'scripts/functions.ts', file]);
  expect(readFileSync(file, 'utf8')).toBe(readFileSync(`${ROOT}/docs/stencil-functions.md`, 'utf8'));
});

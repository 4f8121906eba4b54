const { join } = require('node:path');
const { folder, ROOT } = require('../support/sandbox');

const LINT = `
  import { readFileSync } from 'node:fs';
  import { Linter } from '${require.resolve('eslint')}';
  import rule from '${join(ROOT, 'scripts/no-import-cycle.mjs')}';
  const config = { files: ['**/*.ts'], plugins: { local: { rules: { rule } } }, rules: { 'local/rule': 'error' } };
  for (const name of process.argv.slice(1))
    for (const { message } of new Linter().verify(readFileSync(name, 'utf8'), config, process.cwd() + '/' + name))
      console.log(message.replace(/.*: |\\. .*/g, ''));
`;

test('the linter finds a circle of imports, also through a type or a lazy load', async () => {
  const returns = {
    type: "import type { A } from '../a';",
    typeof: "type A = typeof import('../a');",
    passed: "export type { A } from '../a';",
    lazy: "const load = () => import('../a');",
    required: "const load = () => require('../a');",
    comment: "// import '../a';",
  };
  const place = folder();
  for (const [name, text] of Object.entries(returns))
    place.write({
      [`${name}/a.ts`]: "import './b';",
      [`${name}/b/index.ts`]: text,
      'outside.ts': "import './type/a';",
    });
  const files = [...Object.keys(returns).map((name) => `${name}/a.ts`), 'outside.ts'];
  expect((await place.output(['node', '--input-type=module', '-e', LINT, ...files])).split('\n')).toEqual(
    ['type', 'typeof', 'passed', 'lazy', 'required'].map((name) => `${name}/a.ts → ${name}/b/index.ts → ${name}/a.ts`),
  );
});

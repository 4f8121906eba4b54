// How wandfiles are found, read and started.
const { readFileSync } = require('node:fs');
const { fileComment } = require('../../lib/tasks/wand/source/file-comment');
const { folder, ROOT } = require('../support/sandbox');
const { project } = require('./project');

test('import.meta is left alone in strings', async () => {
  const place = project('export default () => log("import.meta", `import.meta ${import.meta.url.slice(0, 5)}`);');
  expect(await place.output('wand')).toBe('["import.meta","import.meta file:"]');
});

test.each([
  ['// Ours.\n// Two lines.\nimport x from "x";', 'Ours.\nTwo lines.'],
  ['#!/usr/bin/env wand\n// Copyright Acme\n\n/**\n * Ours.\n */\n\nexport function a() {}', 'Ours.'],
  ['/// <reference path="x" />\n// Ours.\n\nexport function a() {}', 'Ours.'],
  ['/** Of the target. */\nexport function a() {}', undefined],
])("the file's comment in %j is %j", (source, comment) => expect(fileComment(source)).toBe(comment));

test('a file that is named for another system is left out, and an error says so', async () => {
  const place = folder({
    [`wandfiles/pack_${process.platform}.ts`]: '// Packing.\n\nexport const pack = () => {};',
    'wandfiles/pack_windows.ts': 'export const pack = () => {}, sign = () => {};',
  });
  expect(await place.output('wand -l')).toBe('Packing.\n\nTargets:\n  pack');
  expect((await place.run('wand sign')).stderr).toContain('another platform: wandfiles/pack_windows.ts');
});

test('-init gives an editor the types, with every option type, and -types renews them', async () => {
  const place = folder();
  await place.output('wand -init');
  const optionTypes = readFileSync(`${ROOT}/lib/public.d.ts`, 'utf8').match(/(?<=^interface )\w*Options\b/gm);
  place.write({
    'wand-env.d.ts': place.read('wand-env.d.ts').replace('gitVersion', 'older'),
    'wandfile.ts': `${place.read('wandfile.ts')}
      import type { ${optionTypes.join()} } from 'duat';
      import { go } from 'duat';
      void go.gitVersion();
      // @ts-expect-error
      void sh.run(1);`,
  });
  expect(await place.output('wand -types')).toBe('wand-env.d.ts');
  const tsc = [process.execPath, require.resolve('typescript/bin/tsc'), '--noEmit', '--strict'];
  expect(await place.run([...tsc, '--skipDefaultLibCheck', 'wandfile.ts'])).toMatchObject({ status: 0, stdout: '' });
});

// How words become arguments, which tool a name means, and how wandfiles import.
const { chmodSync, rmSync } = require('node:fs');
const { familyOf } = require('../../lib/tasks/wand/ending/processes');
const { sample } = require('../support/sample');
const { ENV } = require('../support/sandbox');
const { serve } = require('../support/servers/server');
const { project } = require('./project');

const TARGETS = `
  interface Base { tags?: string[] }
  interface Options extends Base { replicas: number; token?: string }
  export const kube = (...args: string[]) => log(args);
  export const greet = (name = 'you') => log(name);
  export const deploy = () => log('deployed');
  export const check = ({ race = false, count = 1 } = {}) => log(race, count);
  export const ship = (stage: string, options: Options) => log(stage, options);
  export const label = (labels: Record<string, string>) => log(labels);
  export const lint = (files: string[], { fix }: { fix?: boolean } = {}) => log(files, fix);
  export const open = (ports: readonly number[], host: string) => log(ports, host);
  export const each = (visit: (name: string) => void) => log(visit);
  export const safe = (options = { dryRun: true, stage: 'dev', at: Date.now() }) => log(options);
  /** @param {boolean} [o.force] */
  export const wipe = ({ force } = {}) => log(force);
  export const leak = (options: Options) => { throw new Error('bad ' + options.token); };`;

test.each(
  sample(
    [
      ['kube -- get deploy', '[["get","deploy"]]'],
      ['kube get deploy', '[["get"]]\n["deployed"]'],
      ['greet -- deploy deploy', '["deploy"]\n["deployed"]'],
      ['check race=true deploy', '[true,1]\n["deployed"]'],
      ['ship replicas=2 prod tags=a,b tags=c', '["prod",{"replicas":2,"tags":["a","b","c"]}]'],
      ['label a=1 b=x=y', '[{"a":"1","b":"x=y"}]'],
      ['safe stage=prod at=1', '[{"dryRun":true,"stage":"prod","at":"1"}]'],
      ['wipe force=false', '[false]'],
      ['ship A=b replicas=2', '["A=b",{"replicas":2}]'],
      ['lint a,b c fix=1', '[["a","b","c"],true]'],
      ['lint a -- fix=1', '[["a","fix=1"],null]'],
      ['open 80,443 here', '[[80,443],"here"]'],
    ],
    2,
  ),
)('wand %s', async (words, output) => {
  expect(await project(TARGETS).output(`wand ${words}`)).toBe(output);
});

test.each(
  sample(
    [
      ['check rce=true', 'no option "rce"; did you mean race?'],
      ['check race=maybe', 'race takes true or false'],
      ['check true', 'unknown target "true"'],
      ['ship prod', 'needs replicas='],
      ['ship prod replica=2', 'no option "replica"'],
      ['safe stage=prod', 'needs at=… too'],
      ['open 80,http here', 'ports takes a number'],
      ['each a', 'fits nothing'],
    ],
    2,
  ),
)('wand %s is refused', async (words, message) => {
  expect(await project(TARGETS).error(`wand deploy ${words}`, { status: 2 })).toContain(message);
});

test('the list shows the arguments, and a secret option stays hidden', async () => {
  const place = project(TARGETS);
  const list = await place.output('wand -l');
  expect(list).toContain('  ship    <stage> <replicas=number> [token=string] [tags=string,…]');
  expect(list).toContain('  open    <ports:number,…> <host>\n');
  expect(await place.error('wand leak replicas=1 token=hunter22')).toContain('bad ***');
});

test('a pinned tool wins over one on PATH, also for other programs, and the rest of bin hides nothing', async () => {
  const says = (text) => `#!/bin/sh\necho ${text}\n`;
  const { url } = await serve((_, response) => response.end(says('lint 2.0.0')));
  const place = project(
    `export const direct = () => sh.run('lint');
    export const script = () => sh.run('sh', '-c', 'lint; other');
    export const native = async () => void (await import('node:child_process')).execSync('lint', { stdio: 'inherit' });`,
    { 'system/lint': says('lint 1.0.0'), 'system/other': says('system'), 'bin/other': says('own') },
  );
  for (const path of ['system/lint', 'system/other', 'bin/other']) chmodSync(place.path(path), 0o755);
  await place.output(`bintool add lint 2.0.0 ${url}/lint`);
  place.env = { PATH: `${place.path('system')}:${ENV.PATH}` };
  for (const target of ['direct', 'script', 'native']) {
    rmSync(place.path('bin/lint'));
    expect(await place.output(`wand ${target}`)).toBe(target === 'script' ? 'lint 2.0.0\nsystem' : 'lint 2.0.0');
  }
});

test('each file runs once and in order, whatever it imports and whenever', async () => {
  const esm = (name, code, exports = { import: './i.js' }) => ({
    [`node_modules/${name}/package.json`]: JSON.stringify({ type: 'module', exports }),
    [`node_modules/${name}/i.js`]: code,
  });
  const place = project(
    `log('top');
    import './own';
    import a from 'a';
    const b = await import('b');
    log(require('./required').value, (await import('./data.json', { with: { type: 'json' } })).default);
    export const run = async () => log(a, b.default, (await import('late')).value, (await import('./late')).text);`,
    {
      'own.ts': "console.log('own'); import waits from 'waits'; import './wandfile'; console.log(await waits);",
      'required.ts': "export { default as value } from 'b';",
      'data.json': '[5]',
      'late.ts': "import a from 'a'; export const text = `var _b = require('b');${a}`;",
      ...esm('a', 'export default 1'),
      ...esm('b', 'export default 2'),
      ...esm('late', 'export const value = 3'),
      ...esm('waits', "export default await 'waited'", './i.js'),
    },
  );
  expect(await place.output('wand run')).toBe(`["top"]\nown\nwaited\n[2,[5]]\n[1,2,3,"var _b = require('b');1"]`);
});

test("a process whose parent's id has been reused is no descendant", () => {
  const table = [
    { id: 10, parent: 1, started: 500 },
    { id: 11, parent: 10, started: 100 },
    { id: 12, parent: 10, started: 600 },
    { id: 13, parent: 12, started: 700 },
    { id: 14, parent: 2, started: 900 },
    { id: 15, parent: 3, started: 650 },
  ];
  const seen = [
    { id: 14, started: 620 },
    { id: 15, started: 650 },
  ];
  expect(
    familyOf(table, 10, seen)
      .map(({ id }) => id)
      .sort(),
  ).toEqual([12, 13, 15]);
});

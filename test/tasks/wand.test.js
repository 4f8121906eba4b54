const { existsSync, symlinkSync, utimesSync } = require('node:fs');
const { sample } = require('../support/sample');
const { folder, repository } = require('../support/sandbox');
const { IMPORTS, project } = require('./project');

describe('targets', () => {
  const place = project(
    `
    type Stage = 'dev' | 'prod';
    /**
     * Ships it, e.g. to prod. Takes a while.
     *
     * More.
     */
    export function ship(stage: Stage, count: number, force?: boolean, note = 'none') { log(stage, count, force, note); }
    // Adds numbers.
    export const add = (...numbers: number[]) => log(numbers.reduce((a, b) => a + b));
    export const same = (x: string) => log(x), alike = (x: number) => log(x);
    export const docker = { host: 'here', /** Pushes. */ push(retries = 1) { log(this.host, retries); }, deep: { tag: () => log('tag') } };
    export { helper as borrowed } from './lib/helper.js';
    export const aliases = { s: ship };
    export class NoTarget {}`,
    { 'lib/helper.ts': '/** Helps. */\nexport function helper(on: boolean) { console.log(on); }' },
  );

  test.concurrent.each(
    sample(
      [
        ['SHIP dev 2', '["dev",2,null,"none"]'],
        ['s prod -1.5 true hi docker:push', '["prod",-1.5,true,"hi"]\n["here",1]'],
        ['ship dev 1 add 1 2 3 Docker:Push 4', '["dev",1,null,"none"]\n[6]\n["here",4]'],
        ['same 1 alike 1 same 1 same add', '["1"]\n[1]\n["add"]'],
        ['docker:deep:tag borrowed false', '["tag"]\nfalse'],
        [
          '-h s',
          'Ships it, e.g. to prod. Takes a while.\n\nMore.\n\nUsage: wand ship <stage:dev|prod> <count:number> [force:boolean] [note]\n\nAliases: s',
        ],
        [
          '',
          'Targets:\n  add              Adds numbers.  [numbers:number…]\n  alike            <x:number>\n  borrowed         Helps.  <on:boolean>\n  docker:deep:tag\n  docker:push      Pushes.  [retries:number]\n  same             <x>\n  ship             Ships it, e.g. to prod.  <stage:dev|prod> <count:number> [force:boolean] [note]',
        ],
      ],
      2,
    ),
  )('wand %s', async (line, output) => expect(await place.at('lib').output(`wand ${line}`.trim())).toBe(output));

  test.concurrent.each(
    sample(
      [
        ['add 1 ship dev', /ship needs count/],
        ['ship test 1', /stage takes dev or prod, not "test"/],
        ['ship dev many', /count takes a number/],
        ['docker:psh', /did you mean docker:push/],
        ['-t 5 add 1', /-t takes a duration/],
      ],
      2,
    ),
  )('wand %s runs nothing', async (line, message) =>
    expect(await place.error(`wand ${line}`, { status: 2 })).toMatch(message),
  );
});

describe('parameters', () => {
  const place = project(
    `
    import type { Size } from './types';
    const STAGES = ['dev', 'prod'] as const, LIMIT = 5 * 60;
    enum Level { Low = 1, High }
    const logged = <A extends unknown[]>(task: (...args: A) => unknown) => (...args: A) => task(...args);
    const make = (name: string) => (count: number) => log(name, count);
    function plain(on: boolean) { log(on); }
    /** Wraps. */
    export const wrapped = logged(logged((n: number) => log(n))), byName = logged(plain);
    export const made = make('made');
    export const typed = (a: Size, b: (typeof STAGES)[number], c: Level, d: number | 'auto', e = LIMIT) => log(a, b, c, d, e);
    /** @param {'up'|'down'} way */
    export const documented = (way) => log(way);`,
    { 'types.ts': "export type { Size } from './size';", 'size.ts': 'export type Size = -1 | 2;' },
  );

  test.concurrent.each(
    sample(
      [
        ['wrapped 1 byName true made 2', '[1]\n[true]\n["made",2]'],
        ['typed -1 dev 2 auto 7 typed 2 prod 1 3', '[-1,"dev",2,"auto",7]\n[2,"prod",1,3,300]'],
        ['-h wrapped', 'Wraps.\n\nUsage: wand wrapped <n:number>'],
        ['-h typed', 'Usage: wand typed <a:-1|2> <b:dev|prod> <c:1|2> <d:number|auto> [e:number]'],
      ],
      2,
    ),
  )('wand %s', async (line, output) => expect(await place.output(`wand ${line}`)).toBe(output));

  test.concurrent.each([
    ['wrapped', /wrapped needs n/],
    ['typed 2 dev 1 some', /d takes a number or auto/],
    ['documented left', /way takes up or down/],
  ])('wand %s runs nothing', async (line, message) =>
    expect(await place.error(`wand ${line}`, { status: 2 })).toMatch(message),
  );
});

test.concurrent.each(
  sample(
    [
      [
        'CommonJS',
        {
          'wandfile.js':
            "const { sh } = require('duat');\nmodule.exports = {\n/** @param {number} n */\ngo: (n) => sh.run('echo', String(n + 41)) };",
        },
      ],
      [
        'an ES module',
        {
          'package.json': '{"type": "module"}',
          'wandfile.js':
            "import { basename } from 'node:path';\nconst __dirname = await Promise.resolve(basename(import.meta.url));\nexport const go = (n = 0) => console.log(n + 30 + __dirname.length);",
        },
      ],
      [
        'a folder',
        {
          'wandfiles/a.ts':
            "import { base } from './_shared';\nexport const go = (n: number) => console.log(n + base());",
          'wandfiles/b.ts': 'export function b() {}',
          'wandfiles/_shared.ts': 'enum E { A = 41 }\nexport const base = () => E.A;',
        },
      ],
      [
        'UTF-16',
        { 'wandfile.ts': Buffer.from('\ufeffexport const go = (n: number) =>\r\n console.log(n + 41);', 'utf16le') },
      ],
      [
        "the project's packages",
        {
          'wandfile.ts':
            "import a from 'a';\nimport b from 'b';\nimport { c } from 'c';\nimport d from './d.json';\nexport const go = (n: number) => console.log(n + a + b + c + d);",
          'd.json': '11',
          'node_modules/a/index.js': 'module.exports = 10;',
          'node_modules/b/package.json': '{"type": "module", "exports": {"import": "./b.js"}}',
          'node_modules/b/b.js': 'export default await 10;',
          'node_modules/c/package.json': '{"type": "module", "main": "c.js"}',
          'node_modules/c/c.js': 'export const c = 10;',
        },
      ],
    ],
    2,
  ),
)('loads %s', async (_, files) =>
  expect(await folder(files).run('wand go 1')).toMatchObject({ stdout: '42\n', stderr: '' }),
);

test.concurrent.each(
  sample(
    [
      ['export function a() {}\nexport function A() {}', /a in wandfile.ts and A in wandfile.ts collide/],
      ['export function a( {', /wandfile.ts:2:\d+: Unexpected/],
      ['export function a() {\n  throw new Error("no luck");\n}', /error: a: wandfile.ts:3: no luck\n$/],
      ['import x from "absent";\nexport const a = () => x;', /wandfile.ts:2: Cannot find module 'absent'\n$/],
      ['export const a = () => new Promise(() => {});', /will never happen/],
      [
        'export const a = () => deps(b, c);\nconst b = () => deps(c), c = () => deps(d), d = () => deps(b);',
        /cycle: (\w) -> \w -> \w -> \1\n/,
      ],
      ['export function a() { throw { code: 1 }; }', /a: { code: 1 }/],
      [
        'export const a = () => deps(b, c);\nconst b = () => sh.run("false"), c = () => JSON.parse("{");',
        /b: wandfile.ts:3: false failed.*\n.*c: wandfile.ts:3/,
      ],
      ['export function a() { sh.run("false"); }', /^wand: error: wandfile.ts:2: false failed with status 1\n$/],
      ['export function a() { setTimeout(() => { throw new Error("late"); }); }', /wandfile.ts:2: late\n$/],
      ['export const a = () => deps(Promise.resolve());', /must be a function/],
      ['export const a = () => sh.run("echo", undefined);', /argument 1 of echo is undefined/],
    ],
    2,
  ),
)('%s is a clear error', async (code, message) => expect(await project(code).error('wand a')).toMatch(message));

test('dependencies run once for equal arguments, in parallel or in order, and a failure is remembered', async () => {
  const place = project(`
    let open; const gate = new Promise((done) => (open = done));
    const make = (options: object) => log(options);
    const broken = () => { log('broken'); throw new Error('broken'); };
    export async function all() {
      await deps(() => gate, () => open());
      await serialDeps(withArgs(make, { a: 1, b: 2 }), withArgs(make, { b: 2, a: 1 }), withArgs(make, { a: '1' }));
      await deps(broken).catch(() => {});
      await serialDeps(broken, () => log('never'));
    }`);
  expect(await place.run('wand all')).toMatchObject({
    status: 1,
    stdout: '[{"a":1,"b":2}]\n[{"a":"1"}]\n["broken"]\n',
  });
});

test('sh expands nothing, takes a folder and an environment, and shows no secret', async () => {
  const place = project(
    `export async function a() {
      await sh.run('echo', '$HOME *', ['--token', 'hunter2']);
      log(await sh.output('sh', '-c', 'echo $X ${'$'}{PWD##*/}', { cwd: 'sub', env: { X: 'x' } }));
      await sh.run('no-such-program');
    }`,
    { 'sub/file': '' },
  );
  const { status, stdout, stderr } = await place.run('wand -v a');
  expect(status).toBe(127);
  expect(stdout).toBe('$HOME * --token hunter2\n["x sub"]\n');
  expect(stderr).toMatch(/\$ echo '\$HOME \*' --token '\*\*\*'[^]*a: failed after \d+ ms/);
});

test('-d and -w set where the file is read and where it runs', async () => {
  const place = folder({ 'build/wandfile.ts': 'export default () => console.log(process.cwd());', 'work/file': '' });
  expect(await place.output('wand -d build')).toEqual(place.path('build'));
  expect(await place.output('wand -d build -w work')).toEqual(place.path('work'));
});

test('isOutdated compares files, folders and globs', async () => {
  const place = project(
    "export const a = () => log(isOutdated('out', 'src/*.c'), isOutdated('out', ['src']), isOutdated(['out', 'none'], 'src/a.c'));\nexport const b = () => isOutdated('out', 'scr');",
    { 'src/a.c': '', 'src/deep/b.h': '', 'out/app': '' },
  );
  ['src/a.c', 'out/app', 'src/deep/b.h'].forEach((name, i) => utimesSync(place.path(name), i, i));
  expect(await place.output('wand a')).toBe('[false,true,true]');
  expect(await place.error('wand b')).toContain('no file matches the source scr');
});

test('clean stays inside the project, links included', async () => {
  const place = project('export const c = (...paths: string[]) => clean(...paths);', {
    'out/a': '',
    'a.log': '',
    '../outside/keep': '',
    '.git/HEAD': '',
  });
  symlinkSync('../outside', place.path('link'));
  for (const path of ['../outside', 'link/keep', 'link/*', '.', '', '.git', '/'])
    expect(await place.error(['wand', 'c', 'out', path])).toContain('clean refuses');
  expect(existsSync(place.path('out/a'))).toBe(true);
  await place.output('wand c out link *.log none');
  expect(place.list()).toEqual(['wandfile.ts']);
  expect(place.list('../outside')).toEqual(['keep']);
});

test("a monorepo's applications know their module, image and output", async () => {
  const code =
    "export const apps = defineApps({ api: 'services/My API' });\nexport default async () => log(apps.api.module, await apps.api.image(), apps.api.output);";
  const made = repository('1.2.3', { 'wandfile.ts': IMPORTS + code, 'services/My API/main.go': '' });
  expect(JSON.parse(await made.at('services').output('wand'))).toEqual([
    'my-api',
    'acme/widget/my-api:1.2.3',
    made.path('out/api'),
  ]);
  expect(await made.output('wand -l')).not.toContain('apps');
});

test('the starter runs', async () => {
  const made = repository();
  await made.output('wand -init');
  expect(await made.output('wand build greet you 2 tidy')).toBe('widget 1.2.3\nbuilding\nHello, you\nHello, you');
});

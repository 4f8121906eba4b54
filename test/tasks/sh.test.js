const { chmodSync, rmSync } = require('node:fs');
const { looksSecret, Secrets } = require('../../lib/tasks/secrets');
const { serve } = require('../support/servers/server');
const { project } = require('./project');

const task = (body, files) => project(`export async function a() { ${body} }`, files);

test('input is given, quiet hides success, and an unknown option brings a warning', async () => {
  const place = task(`
    console.log(await sh.output('cat', { input: 'text' }));
    await sh.run('true', { input: new Uint8Array(1e6) });
    await sh.run('sh', '-c', 'echo out; echo error >&2', { quiet: true, cdw: '.' });`);
  expect(await place.run('wand a')).toMatchObject({
    status: 0,
    stdout: 'text\n',
    stderr: expect.stringMatching(/^wand: warning: sh has no option "cdw".*\n$/),
  });
});

test("a program is looked for in PATH, among the pinned tools and in a package's folder", async () => {
  const says = (word) => `#!/bin/sh\necho ${word}\n`;
  const { url } = await serve((_, response) => response.end(says('pinned 1.0')));
  const place = task(
    `for (const name of ['tool', 'local', 'uname']) await sh.run(name, { cwd: 'sub' });
    await sh.run('uname', { preferLocal: true });`,
    { 'node_modules/.bin/local': says('local'), 'node_modules/.bin/uname': says('own'), 'sub/x': '' },
  );
  for (const name of ['local', 'uname']) chmodSync(place.path(`node_modules/.bin/${name}`), 0o755);
  await place.output(`bintool add tool 1.0 ${url}`);
  rmSync(place.path('bin'), { recursive: true });
  expect(await place.output('wand a')).toBe(`pinned 1.0\nlocal\n${await place.output('uname')}\nown`);
});

describe('parallel commands', () => {
  const SLOW = `const slow = (word) => ({
    command: 'sh',
    args: ['-c', 'printf "$0 "; sleep 0.3; echo $0; printf "$0 " >/dev/stderr; sleep 0.1; echo $0 >&2; printf $0', word],
  });`;

  test.concurrent.each([
    "Promise.all([sh.run(slow('a')), sh.run(slow('b'))])",
    "deps(() => sh.run(slow('a')), async () => { await sh.run('true'); await sh.run(slow('b')); })",
    "sh.parallel([slow('a'), slow('b')], { limit: 2 })",
  ])('keep their lines whole in %s', async (code) => {
    const { stdout, stderr } = await task(`${SLOW} await ${code};`).run('wand a');
    expect(stdout.split('\n').sort()).toEqual(['a', 'a a', 'b', 'b b']);
    expect(stderr.split('\n').sort()).toEqual(['', 'a a', 'b b']);
  });

  test('are not held up by what they leave running, and lose no output', async () => {
    const place = task(`await Promise.all([sh.run('sh', '-c', 'sleep 100 &'), sh.run('seq', '200000')]);`);
    expect((await place.output('wand a')).split('\n')).toHaveLength(200_000);
  });

  test('end when nobody reads', async () => {
    const place = task(`await Promise.all([sh.run('yes'), sh.run('yes')]);`);
    expect(await place.output(['sh', '-c', 'wand a | head -1'])).toBe('y');
  });
});

describe('a failure', () => {
  test.each([
    [
      `await sh.output('sh', '-c', 'echo "the $0"; exit 1', 'reason')`,
      /wandfile.ts:2: sh .* status 1\n {2}the reason\n$/,
    ],
    [`await sh.run('sh', '-c', 'echo "the $0" >&2; exit 1', 'reason', { quiet: true })`, /\n {2}the reason\n$/],
    [`throw new Error('outer', { cause: new Error('inner') })`, /wandfile.ts:2: outer\ncaused by: inner\n$/],
    [`await sh.run('no-such-program')`, /a: wandfile.ts:2: cannot run no-such-program/],
  ])('of %s is explained', async (code, message) => expect((await task(code).run('wand a')).stderr).toMatch(message));

  test('shows no secret of the environment, a command or a target, also with -v', async () => {
    const place = project(`export async function a(apiKey: string) {
      const env = { DB_PASSWORD: 'second-value' };
      await sh.output('sh', '-c', 'echo $NPM_TOKEN $DB_PASSWORD "$@"; exit 1', '-', '--token', 'third-value', apiKey, { env })
        .catch((cause) => { throw new Error('lost ' + apiKey, { cause }); });
    }`);
    const { stderr } = await place.run('wand -v a fourth-value', { env: { NPM_TOKEN: 'first-value' } });
    expect(stderr).toContain('  *** *** --token *** ***');
    expect(stderr).not.toContain('-value');
  });
});

test.each(['GITHUB_TOKEN', 'apiKey', '--password', 'AWS_SECRET_ACCESS_KEY', 'PGPASSWORD', 'main.token', 'SIGNING_KEY'])(
  '%s looks secret',
  (name) => expect(looksSecret(name)).toBe(true),
);

test.each(['PWD', 'PATH', 'SSH_AUTH_SOCK', '--password-stdin', 'TOKEN_FILE', 'TOKENIZERS_PARALLELISM', 'key'])(
  '%s does not',
  (name) => expect(looksSecret(name)).toBe(false),
);

test.each([
  [['login', '-p', 'x'], "run login -p '***'"],
  [['run', '-p', '80:80', '-u', '1000:1000'], 'run run -p 80:80 -u 1000:1000'],
  [['--build-arg=NPM_TOKEN=a b'], "run '--build-arg=NPM_TOKEN=***'"],
  [['-ldflags=-X main.apiKey=abc -s'], "run '-ldflags=-X main.apiKey=*** -s'"],
  [['-H', 'Authorization: Bearer abcdef', '-u', 'me:word'], "run -H 'Authorization: ***' -u '***'"],
  [['https://me:word@example.com/'], 'run https://example.com/'],
])('%j is shown as %s', (args, line) => expect(new Secrets().commandLine('run', args)).toBe(line));

test.concurrent.each([
  ["for (const n of [1, 2]) await cached({ sources: 'wandfile.ts' }, () => n)", /give each a key/],
  ["await cached({ sources: 'wandfile.ts' }, () => { sh.run('true'); })", /without waiting for it/],
  ["await cached({ sources: 'wandfile.ts', key: sh.output('true') }, () => {})", /is an await missing/],
  ["await cached({ sources: 'wandfile.ts', output: 'x' }, () => {})", /did you mean outputs/],
  ["go.build({ platform: 'linux-arm64' })", /did you mean platforms/],
  ["go.build({ package: './x/a' }); go.build({ package: './y/a' })", /are both built into/],
  ["go.test({ packages: './lib' })", /are lists/],
  ["throw go.test({ flags: ['-v', '-args', '-x'] }).args.join(' ')", /test -v \.\/\.\.\. -args -x/],
  [
    "await deps(withArgs((password) => sh.run('false', encodeURIComponent(password)), 'a/b+c'))",
    /false '\*\*\*' failed/,
  ],
  [
    "await sh.parallel([3, 4].map((n) => ({ command: 'sh', args: ['-c', 'exit ' + n] })), { limit: 2 })",
    /status \d\n.*status \d/,
  ],
  ["await sh.run('sh', '-c', 'echo $0; kill $PPID; sleep 9', 'half', { quiet: true })", /it had printed:\nhalf/],
  ["await sh.run('sh', '-c', 'sleep 1000 &', { quiet: true }); throw 'went on'", /went on/],
])('%s says %s', async (code, message) => expect((await task(code).run('wand a')).stderr).toMatch(message));

const { execFileSync } = require('node:child_process');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const duat = require('../../lib');
const { longTest, sample } = require('../support/sample');
const { HOST, PASSWORD, startEcr } = require('../support/servers/ecr');
const { startGitHub } = require('../support/servers/github');
const { image } = require('../support/servers/registry');
const { folder, marker, repository, ROOT } = require('../support/sandbox');
const { serve } = require('../support/servers/server');
const { unlessUpToDate } = require('../support/up-to-date');

longTest('the public declarations are those on record; "npm run declarations" records a change that is meant', () => {
  const file = '.cache/declarations.txt';
  const sources = ['lib', 'scripts', 'tsconfig.json', 'node_modules/.package-lock.json'];
  unlessUpToDate(join(ROOT, '.cache/test-declarations.txt'), { root: ROOT, sources, results: [file] }, () =>
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/declarations.ts', file], { cwd: ROOT }),
  );
  expect(readFileSync(join(ROOT, file), 'utf8')).toBe(readFileSync(join(ROOT, 'lib/public.d.ts'), 'utf8'));
});

test('a project is loaded, bumped and rendered, without changing folder', async () => {
  const made = repository('1.2.3', { VERSION: '0.0.0\n', 'api/values.yaml': 'a: 1' });
  const before = process.cwd();
  const warnings = [];
  expect(await duat.loadProject(made.path('api'))).toMatchObject({
    module: 'api',
    version: { minor: 2 },
    git: { root: made.root, branch: 'main', url: 'https://example.com/acme/widget.git' },
  });
  expect(await duat.loadProject(folder().root)).toEqual({ folder: expect.any(String), module: 'widget' });
  expect(await duat.bumpVersion(made.root, 'pre', { time: 1554337180 })).toMatchObject({
    version: '1.2.3-main-aaaagjecpnf',
    previous: '1.2.3',
    changed: [made.path('README.md')],
  });
  await duat.setVersion(made.root, '2.0.0');
  await duat.applyVersion(made.root, ['VERSION']);
  expect((await duat.readVersion(made.root, { versionFiles: ['VERSION'] })).version).toBe('2.0.0');
  const options = {
    valueFiles: ['values.yaml'],
    values: { b: ['é'] },
    env: { C: 'c' },
    onWarning: (text) => warnings.push(text),
  };
  expect(await duat.renderTemplate(made.path('api'), '{{.duat.module}} {{.a}} {{.b}} {{.Env.C}} {{.d}}', options)).toBe(
    'api 1 [é] c <no value>',
  );
  expect(warnings).toHaveLength(1);
  expect(process.cwd()).toEqual(before);
});

test('images go through ECR, from an ES module that prints nothing of its own', async () => {
  const ecr = await startEcr();
  const made = repository('1.2.3-rc.1');
  ecr.push(image('a'), ['1.2.3-rc.1', '1.2.2-main-aaaagjecpnf']);
  const calls = [
    'ecrHost()',
    'ecrLogin()',
    "createEcrRepository('.', { repository: 'new' })",
    "imageExists('.', { ecr: true })",
    "promoteImage('.', { ecr: true })",
    "nameImage('.')",
    "pruneImages('.', { ecr: true, keep: 0 })",
  ];
  const code = `import * as duat from ${JSON.stringify(join(ROOT, 'dist/index.mjs'))}; console.log(JSON.stringify([${calls.map((call) => `await duat.${call}`).join()}]));`;
  const { stdout, stderr } = await made.run(['node', '--input-type=module', '-e', code], { env: ecr.env });
  expect(stderr).toBe('');
  expect(JSON.parse(stdout)).toMatchObject([
    HOST,
    { password: PASSWORD },
    true,
    true,
    { version: '1.2.3' },
    { reference: 'acme/widget/widget:1.2.3' },
    { tags: [], spared: [{}] },
  ]);
});

test('licences are detected and judged', async () => {
  const { findings, violations } = await duat.detectLicenses(join(ROOT, 'LICENSE'), { deny: ['MIT'] });
  expect(findings).toMatchObject([{ expression: 'MIT', modified: false }]);
  expect(violations).toMatchObject([{ reason: 'denied' }]);
});

test('a release is made and asked about', async () => {
  const { env } = await startGitHub();
  const made = repository('1.2.3', { a: 'a', b: 'b' });
  expect(await duat.createRelease(made.root, ['a'], { env })).toMatchObject({ tag: '1.2.3', uploaded: ['a'] });
  expect(await duat.checkRelease(made.root, ['b'], { env })).toMatchObject({
    draft: false,
    assets: ['a'],
    files: [{ name: 'b', state: 'missing' }],
  });
});

test('a tool is defined once, ensured and run', async () => {
  const { url, requests } = await serve((_, response) => response.end('#!/bin/sh\necho "$1" >said; exit $2\n'));
  const place = folder();
  for (let i = 0; i < 2; i++) await duat.addTool(place.root, 'say', { version: '1', url, versionCommand: '' });
  expect(await duat.ensureTool(place.root, 'say')).toEqual(place.path('bin/say'));
  expect(requests).toHaveLength(1);
  await expect(duat.runTool(place.root, 'say', ['a b', '4'])).rejects.toMatchObject({
    name: 'CommandError',
    exitCode: 4,
  });
  expect(place.read('said')).toBe('a b\n');
});

test.each(
  sample(
    [
      ['VersionError', (root) => duat.setVersion(root, 'x')],
      ['UsageError', (root) => duat.bumpVersion(root, 'huge')],
      ['GitError', (root) => duat.bumpVersion(root, 'pre')],
      ['TemplateError', (root) => duat.renderTemplate(root, '{{')],
      ['ImageError', (root) => duat.nameImage(root)],
      ['FileError', (root) => duat.detectLicenses(`${root}/none`)],
      ['ReleaseError', (root) => duat.createRelease(root, ['none'])],
      ['ToolError', (root) => duat.ensureTool(root, 'none')],
      ['TaskError', () => duat.deps(1)],
    ],
    2,
  ),
)('a failure is a %s', async (name, call) => {
  const error = await call(folder({ 'README.md': marker('1.0.0') }).root).catch((thrown) => thrown);
  expect(error instanceof duat[name]).toBe(true);
  expect(error instanceof duat.DuatError).toBe(true);
});

test('a component is cut, and its notes are rendered', async () => {
  const made = repository('7.0.0', { 'api/README.md': marker('1.2.3') });
  made.git('tag', 'api/v1.2.3');
  const options = { tagPrefix: 'api/', env: made.context().env };
  expect(await duat.cutRelease(made.path('api'), 'next', options)).toBeUndefined();
  made.write({ 'api/a': '' }).commit('feat: coupons');
  const release = await duat.cutRelease(made.path('api'), 'next', options);
  expect(release).toMatchObject({ version: '1.3.0', tag: 'api/v1.3.0', commit: made.git('rev-parse', 'HEAD') });
  expect(release.notes).toContain('- coupons');
  expect(await duat.renderChangelog(made.path('api'), options)).toBe(release.notes);
  await expect(duat.cutRelease(made.path('api'), '1.0.0', options)).rejects.toBeInstanceOf(duat.VersionError);
});

longTest('every option accepts undefined under exactOptionalPropertyTypes', async () => {
  const place = folder({
    'duat.d.ts': readFileSync(join(ROOT, 'lib/public.d.ts')),
    'use.ts': `import * as duat from './duat';
      type Strict<T> = T extends string | readonly unknown[] | Function ? never : string extends keyof T ? never
        : { [K in keyof T]-?: {} extends Pick<T, K> ? (Record<K, undefined> extends Pick<T, K> ? never : K) : never }[keyof T];
      type InCall<F> = F extends (...args: infer A) => unknown ? Strict<Exclude<NonNullable<A[number]>, duat.Command>> : never;
      type InAll<T> = { [K in keyof T]: InCall<T[K]> }[keyof T];
      declare const strict: InAll<typeof duat> | InAll<typeof duat.go> | InAll<typeof duat.sh>;
      export const none: never = strict;
      void duat.nameImage('.', { registry: undefined as string | undefined });`,
  });
  const tsc = [
    process.execPath,
    require.resolve('typescript/bin/tsc'),
    '--noEmit',
    '--strict',
    '--skipDefaultLibCheck',
  ];
  expect(await place.run([...tsc, '--exactOptionalPropertyTypes', 'use.ts'])).toMatchObject({ status: 0, stdout: '' });
});

const { existsSync, readdirSync, readFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { gzipSync } = require('node:zlib');
const { parseAllDocuments } = require('yaml');
const { variableName } = require('../../lib/cli/flags');
const { sha256 } = require('../../lib/system/files/digest');
const { published } = require('../support/published');
const { blocksOf, BUILDER, replay, run } = require('../support/docs');
const { startGitHub } = require('../support/servers/github');
const { goEnv } = require('../support/go');
const { describeWith } = require('../support/needs');
const { startRegistry } = require('../support/servers/registry');
const { folder, repository, ROOT, unmarked } = require('../support/sandbox');
const { serve } = require('../support/servers/server');
const { change } = require('../support/workspace');

const DOCS = readdirSync(`${ROOT}/docs`, { recursive: true }).filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', 'CONTRIBUTING.md', ...DOCS.map((name) => `docs/${name}`)];
const HELLO = '#!/bin/sh\necho hello 1.2.0 "$@"\n';
const script = (page) => blocksOf(page, 'sh')[0];
const session = (page) => blocksOf(page, 'console')[0];

test("the wand page's and the library page's examples run", async () => {
  const made = repository('1.2.3', {
    'wandfile.ts': blocksOf('wand.md', 'ts')[0],
    'example/wandfile.js': blocksOf('library.md', 'js')[0],
  });
  expect(await made.output('wand b deploy:to prod 3')).toBe('generating\nbuilding\n3 on prod');
  expect(await made.output('wand -d example -w .')).toMatch(
    /^1\.2\.4 FROM registry.example.com\/acme\/widget\/widget:1\.2\.4\n/,
  );
});

test("wand.md's arguments", async () => {
  const place = folder({ 'wandfile.ts': blocksOf('wand.md', 'ts')[1] });
  expect(await replay(place, session('wand.md'))).toBe(session('wand.md'));
});

test('project.md', async () => {
  const made = unmarked({ 'package.json': '{"name": "widget", "version": "3.4.0"}\n' });
  expect(await replay(made, session('project.md'))).toBe(session('project.md'));
});

test("semver.md's tags", async () => {
  const made = unmarked();
  for (const tag of ['v1.2.3', 'v1.4.0']) made.git('tag', tag);
  expect(await replay(made, session('semver.md'))).toBe(session('semver.md'));
});

test.each(Object.keys(require('../../package.json').bin))('conventions.md lists the bare variables of %s', (tool) => {
  const flags = Object.entries(require(`../../cmd/${tool}`).default.flags).filter(([, flag]) => flag.readsBareVariable);
  const names = flags.flatMap(([name, { aliases = [] }]) => [name, ...aliases]).map((name) => variableName(name));
  const row = new RegExp(`^\\|[^|]*\`${tool}\`[^|]*\\| ((?:\`[A-Z_]+\` )+)\\|$`, 'm');
  const [, listed = ''] = row.exec(readFileSync(`${ROOT}/docs/conventions.md`, 'utf8')) ?? [];
  expect((listed.match(/\w+/g) ?? []).sort()).toEqual(names.sort());
});

test('every file that the docs name or link to exists', () => {
  const paths = PAGES.flatMap((page) => {
    const text = readFileSync(`${ROOT}/${page}`, 'utf8');
    const links = text.match(/(?<=\]\()[\w./-]+(?=[#)])/g) ?? [];
    const sources = text.match(/(?<=`)(?:cmd|lib|scripts|test)\/[\w./-]+\.\w+(?=`)/g) ?? [];
    return [...links.map((link) => join(dirname(page), link)), ...sources];
  });
  const example = 'lib/ecosystems/crystal/';
  expect(paths.filter((path) => !path.startsWith(example) && !existsSync(`${ROOT}/${path}`))).toEqual([]);
});

test('every heading that the docs link to exists', () => {
  const read = (page) => readFileSync(`${ROOT}/${page}`, 'utf8');
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\(([\w./-]*)#([\w-]+)\)/g)].flatMap(([link, path, anchor]) => {
      const headings = read(path ? join(dirname(page), path) : page).match(/(?<=^#+ ).*/gm);
      return headings.map(anchorOf).includes(anchor) ? [] : `${page}: ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test("project.md's duat.json", async () => {
  const made = unmarked({
    'duat.json': blocksOf('project.md', 'jsonc')[0],
    'package.json': '{"version": "1.2.3"}',
    'chart/Chart.yaml': 'appVersion: 1.2.3\n',
  });
  expect(await made.output('semver cut minor')).toBe('1.3.0');
  expect(made.git('log', '-1', '--format=%s')).toBe('chore(release): v1.3.0');
});

test('semver.md', async () => {
  const made = repository('1.2.3', { 'package.json': '{"version": "0.0.0"}' });
  expect(await run(made, script('semver.md'))).toBe('1.2.3\n1.2.4\n1.2.4');
  expect(made.read('package.json')).toBe('{"version": "1.2.4"}');
});

test('releasing.md', async () => {
  const { made, origin } = published({ 'package.json': '{"version": "1.2.3"}' });
  expect(await run(made, script('releasing.md'))).toMatch(/^1\.3\.0\n1\.3\.0\n## 1\.3\.0 [^]*add coupons/);
  expect(origin.git('tag')).toContain('v1.3.0');
});

test('components.md', async () => {
  const made = unmarked({ 'api/VERSION': '0.0.0' });
  change(made, 'lib', 'feat: share');
  expect(await run(made, script('components.md'))).toBe('0.1.0');
  made.write({ 'services/api/VERSION': '0.1.0', 'services/web/VERSION': '2.0.0' });
  made.write({ 'duat.json': blocksOf('components.md', 'json')[0] });
  expect(await made.output('semver -component web')).toBe('2.0.0');
});

test('stencil.md', async () =>
  expect(await run(repository(), script('stencil.md'))).toMatch(/^FROM [^]*\nwidget:1.2.3$/m));

test("stencil.md's Kubernetes example", async () => {
  const documents = parseAllDocuments(await run(repository(), blocksOf('stencil.md', 'sh')[1])).map((each) =>
    each.toJS(),
  );
  expect(documents).toMatchObject([
    { kind: 'ConfigMap', data: { LOG_LEVEL: 'info' } },
    { spec: { replicas: 3, template: { spec: { containers: [{ image: 'registry.example.com/widget:1.2.3' }] } } } },
  ]);
});

test('license-detector.md', async () => {
  const license = readFileSync(`${ROOT}/LICENSE`, 'utf8');
  const place = folder({ LICENSE: license, 'vendor/a/LICENSE': license });
  expect(await run(place, script('license-detector.md'))).toBe('MIT,1');
  expect(place.read('NOTICES.txt')).toContain('Permission is hereby');
  await run(place, script('license-dependencies.md'));
  place.write({ 'node_modules/odd/package.json': '{"name": "odd"}' });
  await run(place, blocksOf('license-detector.md', 'sh')[1]);
  expect(place.read('license-policy.json')).toContain('Read it: no conditions');
});

test('github-release.md', async () => {
  const github = await startGitHub();
  const place = repository('1.2.3', { 'dist/app': 'a', 'dist/app.zip': 'b' });
  expect(await run(place, script('github-release.md').replace('=…', ''), github.env)).toMatch(/app: released$/);
});

test('bintool.md', async () => {
  const { url } = await serve((_, response) => response.end(gzipSync(HELLO)));
  expect(await run(folder(), script('bintool.md'), { SITE: url })).toMatch(/windows-amd64\nhello 1.2.0 --help$/);
});

describeWith(['curl', 'sha256sum'], 'with curl', () => {
  test('install.md', async () => {
    const sums = `${sha256(HELLO)}  semver-linux-amd64\n${sha256('')}  other\n`;
    const { url } = await serve((request, response) => response.end(request.url === '/SHA256SUMS' ? sums : HELLO));
    const place = folder();
    await run(place, blocksOf('install.md', 'sh')[1], { RELEASE_URL: url, BIN: '.' });
    expect(await place.output('./semver')).toBe('hello 1.2.0');
  });
});

describeWith(['docker-registry', 'skopeo'], 'with a registry', () => {
  test('images.md', async () => {
    const registry = await startRegistry();
    const place = repository();
    await run(place, `${BUILDER}\n${script('images.md').replace(/^# Build.*/m, 'build-image README.md "$image"')}`, {
      REGISTRY: registry.host,
    });
    expect(await registry.tags()).toEqual(['1', '1.2', '1.2.3', expect.stringContaining('1.2.3-main-'), 'latest']);
  });
});

describeWith(['go'], 'with Go', () => {
  test('wand.md', async () => {
    const place = repository('1.2.3', {
      'wandfile.ts': blocksOf('wand.md', 'ts')[2],
      'go.mod': 'module widget\n\ngo 1.19\n',
      'cmd/app/main.go': 'package main\n\nfunc main() {}\n',
    });
    await place.output('wand build test', { env: goEnv() });
    expect(place.list('bin')).toEqual(['app-darwin-arm64', 'app-linux-amd64']);
  });
});

// Which components a repository has, and what -component selects.
const { settings, unmarked } = require('../support/sandbox');
const { change, json, nextVersions, npmWorkspace } = require('../support/workspace');

const crate = (name, version = 'version = "1.0.0"') => `[package]\nname = "${name}"\n${version}\n`;

test.each([
  ['@acme/core@1.0.0', '@acme/core@1.0.1'],
  ['core-v1.0.0', 'core-v1.0.1'],
  ['core-1.0.0', 'core-1.0.1'],
  ['packages/core/v1.0.0', 'packages/core/v1.0.1'],
])('a member that has the tag %s gets %s', async (last, next) => {
  const made = unmarked({
    'package.json': json({ private: true, workspaces: ['packages/*'] }),
    'packages/core/package.json': json({ name: '@acme/core', version: '1.0.0' }),
    'packages/site/package.json': json({ name: 'site', private: true }),
  });
  made.git('tag', last);
  change(made, 'packages/core', 'fix: mend');
  expect(await nextVersions(made)).toEqual({ '@acme/core': '1.0.1' });
  expect(await made.output('semver -workspaces cut')).toBe(next);
});

test('members that inherit one version are one component', async () => {
  const made = unmarked({
    'Cargo.toml': '[workspace]\nmembers = ["a", "b", "c"]\n[workspace.package]\nversion = "2.0.0"\n',
    'a/Cargo.toml': crate('a', 'version.workspace = true'),
    'b/Cargo.toml': crate('b', 'version.workspace = true'),
    'c/Cargo.toml': crate('c'),
  });
  made.git('tag', 'v2.0.0');
  made.git('tag', 'c-v1.0.0');
  change(made, 'b', 'feat: add');
  expect(await nextVersions(made)).toEqual({ workspace: '2.1.0', c: null });
});

test('members that are released under plain tags stay together, also between a bump and its tag', async () => {
  const made = unmarked({
    'package.json': json({ private: true, version: '1.0.0', workspaces: ['a', 'b'] }),
    'a/package.json': json({ name: 'a', version: '1.0.0' }),
    'b/package.json': json({ name: 'b', version: '1.0.0' }),
  });
  made.git('tag', 'v1.0.0');
  expect(await made.output('semver patch')).toBe('1.0.1');
  expect(await made.output('semver patch')).toBe('1.0.2');
  expect(await made.output('stencil', { input: '{{.duat.version}}' })).toBe('1.0.2');
  for (const folder of ['.', 'a', 'b']) expect(made.read(`${folder}/package.json`)).toContain('"1.0.2"');
  await made.output('duat init');
  expect(JSON.parse(made.read('duat.json')).components).toEqual({
    workspace: { folder: '.', files: ['package.json', 'a/package.json', 'b/package.json'], tag: 'v{version}' },
  });
});

test('a root without a version names the components, and a wrong name gets the right one', async () => {
  const made = npmWorkspace({ core: {}, ui: {} });
  expect(await made.error('semver patch')).toMatch(/core, ui.*-component/s);
  expect(await made.error('semver -component cor', { status: 2 })).toContain('did you mean core');
  expect(await made.output('duat init')).toContain('every run finds');
});

describe('components of duat.json', () => {
  const services = (web = {}) => {
    const components = {
      api: { folder: 'services/api', files: ['VERSION'], paths: ['lib', '!**/*.md'] },
      web: { folder: 'services/web', files: ['VERSION'], tag: 'web-{version}', ...web },
    };
    const made = unmarked({
      'duat.json': settings({ registry: 'registry.example.com', components }),
      'services/api/VERSION': '1.0.0\n',
      'services/web/VERSION': '2.0.0\n',
    });
    made.git('tag', 'services/api/v1.0.0');
    made.git('tag', 'web-2.0.0');
    return made;
  };

  test('commits count by folder and paths, less the exceptions', async () => {
    const made = services();
    made.write({ 'lib/notes.md': 'text' }).commit('feat: describe');
    expect(await nextVersions(made)).toEqual({ api: null, web: null });
    change(made, 'lib', 'fix: mend');
    expect(JSON.parse(await made.output('semver -json status'))[0]).toEqual({
      name: 'api',
      folder: 'services/api',
      version: '1.0.0',
      next: '1.0.1',
      reason: '1 fix since services/api/v1.0.0',
    });
    expect(made.git('status', '--porcelain')).toBe('');
  });

  test('every tool takes -component, or else the one whose folder it runs in', async () => {
    const made = services();
    const input = '{{.duat.module}} {{.duat.version}}';
    expect(await made.output('stencil -component web', { input })).toBe('web 2.0.0');
    expect(await made.at('services/api/src').output('stencil', { input })).toBe('api 1.0.0');
    expect(await made.output('image-name -component web')).toBe('registry.example.com/acme/widget/web:2.0.0');
    expect(await made.at('services/web').output('semver minor')).toBe('2.1.0');
    expect(made.read('services/api/VERSION')).toBe('1.0.0\n');
  });

  test('two with one image name, or one series of tags, are an error', async () => {
    expect(await services({ name: 'api' }).error('image-name -component api')).toContain('one image name');
    expect(await services({ tag: 'services/api/v{version}' }).error('semver status')).toContain('both have tags like');
  });

  test('duat init writes down folders that have a version and tags', async () => {
    const made = unmarked({ 'services/api/VERSION': '1.0.0\n' });
    made.git('tag', 'api/v1.0.0');
    await made.output('duat init');
    expect(JSON.parse(made.read('duat.json')).components).toEqual({
      api: { folder: 'services/api', files: ['VERSION'], tag: 'api/v{version}' },
    });
  });
});

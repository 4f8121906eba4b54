// Where the version is found, when nothing names it.
const { repository, unmarked } = require('../support/sandbox');

const pyproject = (rest) => `[project]\nname = "my-app"\n${rest}\n`;
const DYNAMIC = 'dynamic = ["version"]';

// In each file, @ stands wherever the version must follow.
test.each([
  ['manifests that agree', { 'package.json': '{"version": "@"}', VERSION: 'v@\n', 'mix.exs': 'defmodule A do\nend\n' }],
  [
    'a placeholder beside one',
    { 'package.json': '{"version": "0.0.0"}', 'pyproject.toml': pyproject('version = "@"') },
  ],
  [
    'a module that repeats it',
    { 'pyproject.toml': pyproject('version = "@"'), 'src/my_app/__init__.py': '__version__ = "@"\n' },
  ],
  [
    "hatch's path",
    { 'pyproject.toml': pyproject(`${DYNAMIC}\n[tool.hatch.version]\npath = "a/b.py"`), 'a/b.py': "VERSION = '@'\n" },
  ],
  [
    "setuptools' attr",
    {
      'pyproject.toml': pyproject(`${DYNAMIC}\n[tool.setuptools.dynamic]\nversion = {attr = "app.__version__"}`),
      'app/__init__.py': 'from ._version import __version__\n',
      'app/_version.py': '__version__ = "@"\n',
    },
  ],
  ["flit's module", { 'pyproject.toml': pyproject(DYNAMIC), 'my_app.py': '__version__ = "@"\n' }],
  ["setup.cfg's file", { 'setup.cfg': '[metadata]\nversion = file: app/VERSION\n', 'app/VERSION': '@\n' }],
  [
    'a setup.py that reads a module',
    { 'setup.py': 'setup(name="app", version=about["__version__"])\n', 'app/__version__.py': '__version__ = "@"\n' },
  ],
  [
    "a gem's constant",
    {
      'my-app.gemspec': 'Gem::Specification.new do |s|\n  s.version = My::App::VERSION\nend\n',
      'lib/my/app/version.rb': 'module My::App\n  VERSION = "@"\nend\n',
      'Gemfile.lock': 'PATH\n  remote: .\n  specs:\n    my-app (@)\n\nGEM\n  specs:\n    other (1.2.3)\n',
    },
  ],
  [
    "a Cargo workspace's, from a member",
    {
      'Cargo.toml': '[workspace]\nmembers = ["here"]\n[workspace.package]\nversion = "@"\n',
      'here/Cargo.toml': '[package]\nname = "a"\nversion.workspace = true\n',
    },
  ],
  ["a Gradle build's, from a part", { 'gradle.properties': 'version=@\n', 'here/build.gradle': 'plugins {}\n' }],
  ['the nearest package', { 'package.json': '{"version": "5.0.0"}', 'here/package.json': '{"version": "@"}' }],
])('%s', async (_, files) => {
  const filled = (version) =>
    Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text.replaceAll('@', version)]));
  const made = unmarked(filled('1.2.3'));
  expect(await made.at('here').run('semver patch')).toMatchObject({ stdout: '1.2.4\n', stderr: '' });
  expect(Object.fromEntries(Object.keys(files).map((name) => [name, made.read(name)]))).toEqual(filled('1.2.4'));
  expect(await made.at('here').output('stencil', { input: '{{.duat.version}}' })).toBe('1.2.4');
});

test('a marker wins over a manifest', async () =>
  expect(await repository('1.0.0', { 'package.json': '{"version": "2.0.0"}' }).output('semver')).toBe('1.0.0'));

test('manifests that disagree are named, and the library still gives the other facts', async () => {
  const made = unmarked({ 'package.json': '{"version": "3.4.0"}', VERSION: '1.0.0' });
  expect(await made.error('semver patch')).toContain('package.json holds 3.4.0, VERSION holds 1.0.0');
  expect(await require('../../dist').loadProject(made.root)).toMatchObject({ module: 'widget' });
});

test.each([
  [{}],
  [{ 'package.json': '{"version": "0.0.0-development"}' }],
  [{ 'pyproject.toml': pyproject(`${DYNAMIC}\n[tool.setuptools_scm]`), 'my_app/_version.py': '__version__ = "3.3.0"' }],
])('with %j, the error names the last tag', async (files) => {
  const made = unmarked(files);
  made.git('tag', 'v3.4.0');
  expect(await made.error('semver patch')).toContain('only tags hold a version, and the last is v3.4.0; give -g');
});

test('a manifest that lags behind the tags gets a warning', async () => {
  const made = unmarked({ 'package.json': '{"version": "1.0.0"}' });
  made.git('tag', 'v3.4.0');
  expect((await made.run('semver')).stderr).toContain('holds 1.0.0, which is below the tag v3.4.0');
});

test('-g writes no manifest, and needs no marker for any step', async () => {
  const made = unmarked({ 'package.json': '{"version": "1.2.3"}' });
  made.git('tag', 'v1.2.3');
  expect(await made.run('semver -g patch')).toMatchObject({
    stdout: 'v1.2.4\n',
    stderr: expect.stringContaining('nothing is written'),
  });
  expect(made.git('status', '--porcelain')).toBe('');
});

test('advice neither lowers the version nor breaks a file', async () => {
  const made = unmarked({ 'package.json': '{"version": "3.4.0"}', 'app.json': '{}', 'main.go': 'package main\n' });
  expect(await made.error('semver -f README.md')).toContain('<repo-version>3.4.0</repo-version>');
  expect(await made.error('semver -f app.json')).toContain('as in app.json#version');
  expect(await made.error('semver -f main.go')).toContain('in a comment');
});

test.each(['semver -f package.json minor', 'semver minor'])('%s in a member without a version', async (command) => {
  const made = unmarked({ 'package.json': '{"version": "5.0.0"}', 'apps/web/package.json': '{"private": true}' });
  expect(await made.at('apps/web').error(command)).toContain('package.json holds no version');
  expect(made.git('status', '--porcelain')).toBe('');
});

test('a typed -t that is ignored gets a warning, and an exported one none', async () => {
  const made = repository('1.2.3', { 'package.json': '{"version": "1.2.3"}' });
  expect((await made.run('semver -t package.json minor')).stderr).toContain('-t is not used by minor');
  expect((await made.run('semver minor', { env: { T: 'package.json' } })).stderr).toBe('');
});

test('cut names a manifest that it leaves at the previous version', async () => {
  const made = repository('1.2.3', { 'package.json': '{"version": "1.2.3"}', VERSION: '0.9.0' });
  const { stderr } = await made.run('semver cut patch');
  expect(stderr).toContain('package.json stays at 1.2.3');
  expect(stderr).not.toContain('VERSION');
});

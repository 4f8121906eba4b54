// The npm package, installed outside the checkout. npm works offline, from the cache that `npm ci` has filled.
const { execSync } = require('node:child_process');
const { delimiter, join } = require('node:path');
const { pathToFileURL } = require('node:url');
const { checkout } = require('../support/checkout');
const { BIN, ENV, folder, marker, repository, ROOT } = require('../support/sandbox');

const config = (name) => execSync(`npm config get ${name}`, { encoding: 'utf8' }).trim();
const env = {
  PATH: ENV.PATH.replace(BIN + delimiter, ''),
  npm_config_offline: 'true',
  npm_config_audit: 'false',
  npm_config_cache: config('cache'),
  npm_config_registry: config('registry'),
};

const pack = async (place, ...args) =>
  place.path((await place.output(['npm', 'pack', '--silent', ...args], { env })).split('\n').at(-1));

const PROGRAM = `import { readVersion, VersionError, type VersionInfo } from 'duat';
readVersion('.').then((info: VersionInfo) => {
  // @ts-expect-error The parts of a version are numbers.
  const wrong: string = info.patch;
  console.log(wrong, new VersionError('') instanceof Error);
});`;

test('installs globally from a git URL, also over an earlier install', async () => {
  const made = repository('1.2.3');
  made.env = env;
  const install = ['npm', 'install', '--global', '--prefix', made.path('../global')];
  made.write({ '../global/lib/node_modules/duat/package.json': '{"name": "duat", "version": "0.0.1"}' });
  await made.output([...install, `git+${pathToFileURL(checkout().root)}`], { timeoutMs: 280_000 });
  expect(await made.output('../global/bin/semver patch')).toBe('1.2.4');
  expect(await made.output('../global/bin/stencil', { input: '{{.duat.version | toYaml}}' })).toBe('1.2.4');
}, 300_000);

test.each([
  ['npm pack', () => pack(checkout('node_modules'))],
  ['a git URL', () => `git+${pathToFileURL(checkout().root)}`],
])(
  "installs from %s beside npm's semver",
  async (_, source) => {
    const made = repository('1.2.3', { 'package.json': '{"name": "widget"}', 'a.mts': PROGRAM, 'b.cts': PROGRAM });
    made.env = env;
    const theirs = await pack(folder(), '--ignore-scripts', join(ROOT, 'node_modules/semver'));
    await made.output(['npm', 'install', theirs, await source()], { timeoutMs: 280_000 });
    expect(await made.output('npx duat semver patch')).toBe('1.2.4');
    expect(made.read('README.md')).toContain(marker('1.2.4'));
    expect(await made.output('npx stencil', { input: '{{.duat.version | toYaml}}' })).toBe('1.2.4');
    await made.output([
      'node',
      require.resolve('typescript/bin/tsc'),
      '--strict',
      '--module',
      'nodenext',
      'a.mts',
      'b.cts',
    ]);
    expect(await made.output('node a.mjs')).toBe('4 true');
    expect(await made.output('node b.cjs')).toBe('4 true');
  },
  300_000,
);

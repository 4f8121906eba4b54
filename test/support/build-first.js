// The tests run the built tools, and the library reads the built assets. A build that is up to date is kept.
const { execFileSync } = require('node:child_process');
const { join } = require('node:path');
const { unlessUpToDate } = require('./up-to-date');

const ROOT = join(__dirname, '../..');

/** All that the build reads. npm lists the installed packages in the last one. */
const SOURCES = [
  'cmd',
  'lib',
  'scripts',
  'templates',
  'package.json',
  'tsconfig.json',
  'test/support/build-first.js',
  'node_modules/.package-lock.json',
];

const COMMANDS = '.cache/commands.js';

function commit() {
  try {
    return execFileSync('git', ['rev-parse', '--short=8', 'HEAD'], { cwd: ROOT, stdio: 'pipe' }).toString().trim();
  } catch {
    return 'unknown';
  }
}

/** For `runner.js`: every command and `main`, with nothing that starts by itself. */
function bundleCommands(build) {
  const contents = "exports.main = require('./lib/cli/main').main; exports.duat = require('./cmd/duat').default;";
  require('esbuild').buildSync({
    stdin: { contents, resolveDir: ROOT },
    outfile: join(ROOT, COMMANDS),
    bundle: true,
    platform: 'node',
    packages: 'external',
    supported: { 'dynamic-import': false },
    define: { BUILD: JSON.stringify({ ...build, assets: '../dist/assets' }) },
    banner: { js: '"use strict";' },
  });
}

module.exports = () => {
  const build = { version: require('../../package.json').version, commit: commit() };
  const step = { root: ROOT, sources: SOURCES, facts: [build, process.version], results: ['dist', COMMANDS] };
  unlessUpToDate(join(ROOT, '.cache/test-build.txt'), step, () => {
    execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { cwd: ROOT });
    bundleCommands(build);
  });
};

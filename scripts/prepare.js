// npm's "prepare" step: builds dist/. It is JavaScript because it may have to install the TypeScript runner first.
//
// To install from a git URL, npm clones the project and runs `npm install` in the clone. Under `npm install -g` that
// inner install is global too (npm/cli#8440). It then installs none of the build's dependencies, and puts a link to
// the clone, which is about to be deleted, where the package belongs. This script makes up for both.
const { execFileSync, execSync } = require('node:child_process');
const { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } = require('node:fs');
const { join } = require('node:path');

const root = realpathSync(join(__dirname, '..'));
const isGlobal = process.env.npm_config_global === 'true' || process.env.npm_config_location === 'global';
const isTemporaryClone = /[/\\]_cacache[/\\]tmp[/\\]git-clone[^/\\]*$/.test(root);
// npm prepares a clone twice: during the inner install, which sets this variable, and again when it packs the clone.
const isInnerInstall = process.env._PACOTE_NO_PREPARE_ !== undefined;

/** @returns {void} */
function installDependencies() {
  const flags = '--global=false --location=project --prefix=. --include=dev --ignore-scripts --no-audit --no-fund';
  execSync(`npm ci ${flags}`, { cwd: root, stdio: 'inherit' });
}

/**
 * Gives npm a real folder to unpack the package into.
 * @returns {void}
 */
function replaceLinkToClone() {
  const globalModules = execSync('npm root --global', { encoding: 'utf8' }).trim();
  const installed = join(globalModules, 'duat');
  if (!existsSync(installed) || !lstatSync(installed).isSymbolicLink()) return;
  if (realpathSync(installed) !== root) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

if (!existsSync(join(root, 'node_modules', 'tsx'))) installDependencies();
execFileSync(process.execPath, ['--import', 'tsx', 'scripts/build.ts'], { cwd: root, stdio: 'inherit' });
if (isGlobal && isTemporaryClone && !isInnerInstall) replaceLinkToClone();

// This project's own release: npm run -s wand -- release minor
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { clean, createRelease, cutRelease, deps, renderChangelog, serialDeps, sh, withArgs } from 'duat';

/** Checks the code, and that the files of duat.json hold one version. */
export async function test(): Promise<void> {
  await sh.run('node', 'dist/semver.js', 'check');
  await sh.run('npm', 'run', '-s', 'lint');
  await sh.run('npm', 'test');
}

/** Raises the version by a step such as minor, then commits and tags, but only here. Prints the tag. */
export async function cut(step: string): Promise<void> {
  const release = await cutRelease('.', step);
  if (!release) throw new Error('there is nothing to release');
  console.log(release.tag);
}

/** Builds the executables into an empty release/, for a comma list of platforms or else for all five. */
async function pack(platforms = 'linux-amd64,linux-arm64,darwin-amd64,darwin-arm64,windows-amd64'): Promise<void> {
  clean('release');
  await sh.run(
    'npm',
    'run',
    '-s',
    'package',
    '--',
    platforms.split(',').map((platform) => `--platform=${platform}`),
  );
}
export { pack as package };

/** Runs each executable in release/ that is for this machine, and on Linux the portable archive too. */
export async function smoke(): Promise<void> {
  const platform = `${process.platform.replace('win32', 'windows')}-${process.arch.replace('x64', 'amd64')}`;
  const names = readdirSync('release').filter((name) => name.replace(/\.exe$/, '').endsWith(`-${platform}`));
  if (names.length === 0) throw new Error(`release/ holds nothing for ${platform}`);
  for (const name of names) await sh.run(join('release', name), '-version');
  const render = ['stencil', '-input', 'templates/Dockerfile'];
  await sh.run(join('release', `duat-${platform}`), render);
  if (process.platform !== 'linux') return;

  const prefix = mkdtempSync(join(tmpdir(), 'duat-smoke-'));
  try {
    await sh.run('tar', 'xzf', `release/duat-${platform}-portable.tar.gz`, '-C', prefix);
    await sh.run(join(prefix, 'bin', 'duat'), render);
  } finally {
    rmSync(prefix, { recursive: true, force: true });
  }
}

/** Writes the third-party notices, the archives, install.sh and the checksums for the executables in release/. */
export async function notices(): Promise<void> {
  await sh.run('node', '--import', 'tsx', 'scripts/package.ts', '--archives');
}

/** Pushes the release's commit and its tag, both or neither. */
export async function push(): Promise<void> {
  const tag = await sh.output('git', 'describe', '--exact-match', '--tags');
  await sh.run('git', 'push', '--atomic', 'origin', 'HEAD', `refs/tags/${tag}`);
}

/** Publishes all of release/ on GitHub. */
export async function publish(): Promise<void> {
  await deps(notices);
  const notes = await renderChangelog('.');
  console.log((await createRelease('.', ['release/*'], { notes })).url);
}

/** Makes a release from one machine. Nothing is pushed until everything has been built and tried. */
export async function release(step: string, platforms?: string): Promise<void> {
  await serialDeps(test, withArgs(cut, step), withArgs(pack, platforms), smoke, notices, push, publish);
}

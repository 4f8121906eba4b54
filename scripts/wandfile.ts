// This project's own release: npm run -s wand -- release
import { clean, createRelease, deps, serialDeps, sh, withArgs } from 'duat';

/** Checks the code, and that package.json holds the README's version. */
export async function test(): Promise<void> {
  await sh.run('node', 'dist/semver.js', '-t', 'package.json', 'check');
  await sh.run('npm', 'run', '-s', 'lint');
  await sh.run('npm', 'test');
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

/** Writes the third-party notices, the archives and the checksums for the executables in release/. */
export async function notices(): Promise<void> {
  await sh.run('node', '--import', 'tsx', 'scripts/package.ts', '--archives');
}

/** Publishes all of release/ on GitHub. */
export async function publish(): Promise<void> {
  await deps(notices);
  console.log((await createRelease('.', ['release/*'], { generateNotes: true })).url);
}

/** Tests, packages and publishes. Only a Mac signs the macOS files, so the workflow builds those apart. */
export async function release(platforms?: string): Promise<void> {
  await serialDeps(test, withArgs(pack, platforms), publish);
}

import type { ReleaseStatus } from '../github/check';
import type { ReleaseResult } from '../github/publish';
import type { ReleaseOptions } from '../github/options';
import type { ReleaseTarget } from '../github/target';
import { open, type BuildOptions } from './options';

/** Releases the project's version on GitHub, with these files and globs. An existing release gets the missing ones. */
export async function createRelease(
  folder: string,
  files: readonly string[],
  options: BuildOptions & ReleaseOptions = {},
): Promise<ReleaseResult> {
  return (await import('../github/publish')).publishRelease(open(folder, options), files, options);
}

/** What the current version's release holds, and which of these files are in it. */
export async function checkRelease(
  folder: string,
  files: readonly string[] = [],
  options: BuildOptions & ReleaseTarget = {},
): Promise<ReleaseStatus> {
  return (await import('../github/check')).checkRelease(open(folder, options), files, options);
}

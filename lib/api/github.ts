import type { ReleaseStatus } from '../publish/check';
import type { ReleaseResult } from '../publish/publish';
import type { ReleaseOptions, ReleaseTarget } from '../publish/options';
import { open, type BuildOptions } from './options';

/** Releases the project's version on GitHub, with these files and globs. An existing release gets the missing ones. */
export async function createRelease(
  folder: string,
  files: readonly string[],
  options: BuildOptions & ReleaseOptions = {},
): Promise<ReleaseResult> {
  return (await import('../publish/publish')).publishRelease(open(folder, options), files, options);
}

/** What the current version's release holds, and which of these files are in it. */
export async function checkRelease(
  folder: string,
  files: readonly string[] = [],
  options: BuildOptions & ReleaseTarget = {},
): Promise<ReleaseStatus> {
  return (await import('../publish/check')).checkRelease(open(folder, options), files, options);
}

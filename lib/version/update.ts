import { resolve } from 'node:path';
import type { Context } from '../system/context';
import { DuatError } from '../system/errors';
import { withLocks } from '../system/lock';
import { writeFiles } from '../system/write';
import { VersionError } from './errors';
import { VersionFile } from './file';

/** A version to write, and where. */
export interface Edit {
  spelling: string;
  files: readonly VersionFile[];
}

/** Opens target files and their companions, and reports together all that cannot take a version. */
export function openTargets(context: Context, paths: readonly string[]): VersionFile[] {
  const files = new Map<string, VersionFile>();
  const problems: string[] = [];
  for (const path of paths) {
    try {
      for (const file of new VersionFile(context, resolve(context.cwd, path)).withCompanions())
        files.set(file.path, file);
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length > 0) throw new VersionError(problems.join('\n'));
  return [...files.values()];
}

/**
 * Carries out the edit that `plan` returns, and adds the files that it changes. `plan` runs under the lock of
 * `paths` and must read the files anew, so that parallel runs lose no update.
 */
export async function editVersions<E extends Edit>(
  context: Context,
  paths: readonly string[],
  dryRun: boolean,
  plan: () => E,
): Promise<E & { changed: string[] }> {
  const work = (): E & { changed: string[] } => {
    const edit = plan();
    const planned = edit.files.map((file) => ({ file, path: file.path, bytes: file.withVersion(edit.spelling) }));
    const changes = planned.filter(({ file, bytes }) => !bytes.equals(file.bytes));
    for (const { file } of changes)
      context.debug(`${dryRun ? 'would write' : 'writing'} ${edit.spelling} to ${file.name}`);
    if (!dryRun) writeFiles(changes);
    return { ...edit, changed: changes.map(({ path }) => path) };
  };
  return dryRun ? work() : withLocks(paths, work);
}

import type { Context } from '../system/context';
import { attempt, DuatError } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { displayPath } from '../system/files/read';
import { realTarget, writeFiles } from '../system/files/write';
import { VersionError } from './errors';
import { locate, replaceBytes, VersionFile } from './file';
import { formatOf } from './formats';

/** A version to write, and where. */
export interface Edit {
  spelling: string;
  files: readonly VersionFile[];
}

/** A file's content, now and with the new version. */
export interface Rewrite {
  path: string;
  before: Buffer;
  bytes: Buffer;
}

/** Opens target files and their companions, and reports together all that cannot take a version. */
export function openTargets(context: Context, targets: readonly string[]): VersionFile[] {
  const files: VersionFile[] = [];
  const problems = new Set<string>();
  for (const target of targets) {
    try {
      const { path, key } = locate(context.cwd, target);
      files.push(...new VersionFile(context, path, formatOf(path, key)).withCompanions());
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      problems.add(error.message);
    }
  }
  if (problems.size > 0) throw new VersionError([...problems].join('\n'));
  return files;
}

/**
 * One rewrite for each real file, which may be named twice, by several keys or through a link. Some may change nothing.
 */
export function rewritesOf({ spelling, files }: Edit): Rewrite[] {
  const byTarget = new Map<string, [VersionFile, ...VersionFile[]]>();
  for (const file of files) {
    const target = attempt(`write ${file.name}`, () => realTarget(file.path));
    byTarget.set(target, [...(byTarget.get(target) ?? []), file] as [VersionFile, ...VersionFile[]]);
  }
  return [...byTarget.values()].map((same) => {
    const [{ path, bytes: before }] = same;
    const replacements = same.flatMap((file) => file.replacements(spelling));
    return { path, before, bytes: replaceBytes(before, replacements) };
  });
}

export const changesSomething = ({ before, bytes }: Rewrite): boolean => !bytes.equals(before);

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
    const changes = rewritesOf(edit).filter(changesSomething);
    for (const { path } of changes)
      context.debug(`${dryRun ? 'would write' : 'writing'} ${edit.spelling} to ${displayPath(context, path)}`);
    if (!dryRun) writeFiles(changes);
    return { ...edit, changed: changes.map(({ path }) => path) };
  };
  return dryRun ? work() : withLocks(paths, work);
}

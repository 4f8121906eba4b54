import { attempt, DuatError } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { displayPath } from '../system/files/read';
import { realTarget, writeFiles } from '../system/files/write';
import { VersionError } from '../version/errors';
import { locate, replaceBytes, VersionFile, type Replacement } from './file';
import { Snapshot } from '../version/snapshot';
import { formatVersion, type Version } from '../version/version';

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

/** Opens the files of each entry, and reports together all that cannot take a version. */
export function openAll<T>(entries: readonly T[], open: (entry: T) => VersionFile | VersionFile[]): VersionFile[] {
  const files: VersionFile[] = [];
  const problems = new Set<string>();
  for (const entry of entries) {
    try {
      files.push(...[open(entry)].flat());
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      problems.add(error.message);
    }
  }
  if (problems.size > 0) throw new VersionError([...problems].join('\n'));
  return files;
}

export const openTargets = (snapshot: Snapshot, targets: readonly string[]): VersionFile[] =>
  openAll(targets, (target) => VersionFile.open(snapshot, locate(snapshot.context.cwd, target)));

export const withCompanions = (files: readonly VersionFile[]): VersionFile[] =>
  files.flatMap((file) => file.withCompanions());

/**
 * The edits that give a version to a source, which comes first, and to the files that follow it. The source may be
 * unable to hold that very spelling, so the `version` that counts from here on is the one that it reads back.
 */
export function editsFor(
  [source, ...others]: readonly VersionFile[],
  wanted: Version,
  prefix: string,
): { version: Version; edits: Edit[] } {
  const version = source?.readBack(wanted) ?? wanted;
  const edits = [
    { spelling: prefix + formatVersion(wanted), files: source?.withCompanions() ?? [] },
    { spelling: prefix + formatVersion(version), files: withCompanions(others) },
  ];
  return { version, edits };
}

/**
 * One rewrite for each real file, which may be named twice, by several keys or through a link. Some may change nothing.
 */
export function rewritesOf(edits: readonly Edit[]): Rewrite[] {
  const byTarget = new Map<string, { file: VersionFile; replacements: Replacement[] }>();
  for (const { spelling, files } of edits) {
    for (const file of files) {
      const target = file.snapshot.once(`target ${file.path}`, () =>
        attempt(`write ${file.name}`, () => realTarget(file.path)),
      );
      const planned = byTarget.get(target) ?? { file, replacements: [] };
      for (const replacement of file.replacements(spelling)) planned.replacements.push(replacement);
      byTarget.set(target, planned);
    }
  }
  return [...byTarget.values()].map(({ file, replacements }) => ({
    path: file.path,
    before: file.bytes,
    bytes: replaceBytes(file.bytes, replacements),
  }));
}

export const changesBytes = ({ before, bytes }: Rewrite): boolean => !bytes.equals(before);

/**
 * Carries out the edits that `plan` returns, and adds the files that they change. `plan` runs under the locks of
 * `found` and their companions. It gets them as they are then, so that parallel runs lose no update.
 */
export async function editVersions<E extends { spelling: string; edits: readonly Edit[] }>(
  snapshot: Snapshot,
  found: readonly VersionFile[],
  dryRun: boolean,
  plan: (files: VersionFile[], now: Snapshot) => E,
): Promise<E & { changed: string[] }> {
  const { context } = snapshot;
  const paths = new Set(withCompanions(found).map(({ path }) => path));
  const work = (): E & { changed: string[] } => {
    const now = dryRun || snapshot.isCurrent() ? snapshot : new Snapshot(context);
    const edit = plan(
      found.map((file) => file.reopen(now)),
      now,
    );
    const changes = rewritesOf(edit.edits).filter(changesBytes);
    for (const { path } of changes)
      context.debug(`${dryRun ? 'would write' : 'writing'} ${edit.spelling} to ${displayPath(context, path)}`);
    if (!dryRun) writeFiles(changes);
    return { ...edit, changed: changes.map(({ path }) => path) };
  };
  return dryRun ? work() : withLocks([...paths], work);
}

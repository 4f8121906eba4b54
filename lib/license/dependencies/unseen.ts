// Dependencies that a project declares, and that a scan would pass over in silence.
import { dirname } from 'node:path';
import type { Described } from '../../ecosystems/manifest';
import { groupBy } from '../../system/collections';
import type { Context } from '../../system/context';
import { DuatError, nameSome } from '../../system/errors';
import { displayPath, isInside } from '../../system/files/read';
import { identityOf, rulesOf } from '../packages/ecosystems';
import { isUnread, type Package } from '../packages/package';
import type { FoundLock } from './find';

const nameKey = ({ type, name }: { type?: string; name?: string }): string => identityOf({ type, name });

function outsideNeeds(manifest: Described, known: ReadonlySet<string>): string[] {
  return (manifest.needs ?? []).filter((name) => !known.has(nameKey({ type: manifest.type, name })));
}

/** Without a lock, nothing says which versions the project has. Only for its inner parts is that just a warning. */
export function requireLocks(context: Context, projects: readonly Described[], locks: readonly FoundLock[]): void {
  const own = new Set(projects.map(nameKey));
  const isLocked = ({ type, home }: Described): boolean =>
    locks.some(
      (lock) => [lock.type, rulesOf(lock.type)?.alsoLocks].includes(type) && isInside(dirname(lock.file), home),
    );
  const unlocked = projects.filter(
    (each) => rulesOf(each.type)?.lockCommand && outsideNeeds(each, own).length > 0 && !isLocked(each),
  );
  const [first] = unlocked.toSorted((a, b) => a.home.length - b.home.length);
  if (!first) {
    if (locks.length === 0)
      context.warn('no lock or module file was found, so only the files of the input are scanned');
    return;
  }
  const remedy = `run ${rulesOf(first.type)?.lockCommand}, or scan the root of its workspace`;
  const isOutermost = projects.every(({ home }) => isInside(first.home, home));
  if (isOutermost && locks.every(({ file }) => isInside(first.home, file)))
    throw new DuatError(`${displayPath(context, first.file)} has dependencies, but no lock file; ${remedy}`);
  const files = nameSome(unlocked.map(({ file }) => displayPath(context, file)));
  context.warn(`no lock file covers ${files}, so those dependencies are not judged; ${remedy}`);
}

/** A message for each lock file with packages that are not on disk. */
export function describeAbsent(context: Context, absent: readonly Package[]): string[] {
  return [...groupBy(absent, (each) => `${each.absence?.lock} ${isUnread(each)}`).values()].map((packages) => {
    const first = packages[0] as Package;
    const { lock = '', remedy } = first.absence ?? {};
    const names = nameSome(packages.map(({ name, version }) => (version ? `${name}@${version}` : name)));
    const outcome = isUnread(first) ? 'cannot be read' : "only the lock's licence field is known";
    const problem = isUnread(first) ? `${names} ${outcome}, as nothing is on disk` : `of ${names}, ${outcome}`;
    return `${displayPath(context, lock)}: ${problem}; run "${remedy}"`;
  });
}

/** Undefined where nothing can be amiss: Go's and Maven's manifests are their own locks. */
function remedyForUnseen(type: string, usedLocks: boolean): string | undefined {
  const { locks, lockCommand } = rulesOf(type) ?? {};
  if (!locks) return 'install them inside the input';
  if (!usedLocks) return 'give -dependencies all or production';
  return lockCommand && `the lock file may be out of date, so run ${lockCommand}`;
}

/** `usedLocks` says that the dependencies were taken from the locks. */
export function warnOfUnseen(
  context: Context,
  { projects, packages }: { projects: readonly Described[]; packages: readonly Package[] },
  usedLocks: boolean,
): void {
  const seen = new Set([...projects, ...packages].map(nameKey));
  for (const [type, manifests] of groupBy(projects, (each) => each.type)) {
    const remedy = remedyForUnseen(type, usedLocks);
    const lacking = manifests.filter((each) => outsideNeeds(each, seen).length > 0);
    if (lacking.length === 0 || !remedy) continue;
    const names = [...new Set(lacking.flatMap((each) => outsideNeeds(each, seen)))];
    const files = nameSome(
      lacking.map(({ file }) => displayPath(context, file)),
      2,
    );
    context.warn(`the scan did not see ${nameSome(names)}, which ${files} asks for; ${remedy}`);
  }
}

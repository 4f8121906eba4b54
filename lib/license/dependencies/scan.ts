// Scans the packages that a project's locks name, each where its own tool has put it.
import { dirname, relative, sep } from 'node:path';
import type { Locked, LockFile } from '../../ecosystems/lock';
import type { Described } from '../../ecosystems/manifest';
import { nameSome } from '../../system/errors';
import { displayPath, isInside, statOf } from '../../system/files/read';
import { pathMatcher, pathsIn } from '../../system/files/walk';
import { identityOf } from '../packages/ecosystems';
import { Grouping } from '../packages/group';
import type { Package } from '../packages/package';
import { packagesOf } from '../scanning/assemble';
import { Contents, type ScanSession } from '../scanning/contents';
import { kindOf } from '../sources/kinds';
import type { FoundLock } from './find';
import { select, type DependencyScope } from './select';
import { requireLocks } from './unseen';

export interface LockedScanOptions {
  scope: DependencyScope;
  exclude: readonly string[];
  locks: readonly FoundLock[];
  projects: readonly Described[];
}

interface Wanted {
  locked: Locked;
  lock: LockFile;
  found: FoundLock;
}

/** The excludes go by the paths that a scan without locks would see. Outside the project, only names match. */
function excluderFor({ found, locked }: Wanted, matches: (relative: string) => boolean): (path: string) => boolean {
  const top = isInside(dirname(found.file), locked.home ?? '') ? dirname(found.file) : dirname(locked.home ?? '');
  return (path) => matches(relative(top, path).replaceAll(sep, '/'));
}

/** `homes` are those of all locked packages, as one may lie inside another. */
function listFiles(
  contents: Contents,
  locked: Locked,
  homes: ReadonlySet<string>,
  isExcluded: (path: string) => boolean,
): void {
  const add = (path: string): void => {
    const stats = statOf(path);
    const enters = (folder: string): boolean => folder === path || !homes.has(folder);
    if (stats?.isDirectory()) contents.addTree(path, { recurse: true, isExcluded, enters });
    else if (stats?.isFile() && !isExcluded(path)) contents.addFile(path);
  };
  const home = locked.home as string;
  add(home);
  const listed = contents.manifests.find((manifest) => manifest.home === home)?.owns ?? [];
  for (const path of [...listed.filter((each) => !each.startsWith(home + sep)), ...(locked.extras ?? [])]) add(path);
  for (const path of locked.licenseFolder ? pathsIn(locked.licenseFolder) : [])
    if (kindOf(path) === 'license') add(path);
}

function packageFrom(contents: Contents, { locked, lock, found }: Wanted): Package[] {
  const { name, version, type = found.type, home = found.file, declared } = locked;
  const ofHome = contents.manifests.filter((manifest) => manifest.home === home);
  const own = ofHome.find((manifest) => manifest.type === type && statOf(manifest.file));
  const fromLock = { home, file: locked.home ?? found.file, declared: declared ? [declared] : [], line: 1 };
  const manifest: Described = { ...(own ?? fromLock), type, name, version, isInstalled: true };
  const manifests = own ? contents.manifests : [manifest, ...contents.manifests];
  const [made] = packagesOf(contents, manifests, new Grouping(home, home, [], manifest));
  if (!made || locked.home) return made ? [{ ...made, isLocked: true }] : [];
  return [{ ...made, isLocked: true, absence: { lock: found.file, remedy: lock.remedy } }];
}

function readLocks(
  { context }: ScanSession,
  { scope, locks, projects }: LockedScanOptions,
): { wanted: Wanted[]; homes: Set<string> } {
  const wanted = new Map<string, Wanted>();
  const homes = new Set<string>();
  const undivided: string[] = [];
  for (const found of locks) {
    const lock = found.read(found.file, context, projects);
    for (const { home } of lock.packages) if (home) homes.add(home);
    if (scope === 'production' && lock.keepsAll && lock.packages.length > 0)
      undivided.push(displayPath(context, found.file));
    for (const locked of select(lock, scope)) {
      const identity = identityOf({ type: found.type, ...locked });
      if (!wanted.get(identity)?.locked.home) wanted.set(identity, { locked, lock, found });
    }
  }
  if (undivided.length > 0)
    context.warn(`${nameSome(undivided)} cannot tell what only development needs, so all of its packages are kept`);
  return { wanted: [...wanted.values()], homes };
}

/** Lists the packages' files. The function that it returns gives the packages, once the pool has read those. */
export function scanLocked(session: ScanSession, options: LockedScanOptions): () => Package[] {
  requireLocks(session.context, options.projects, options.locks);
  const { wanted, homes } = readLocks(session, options);
  const matches = pathMatcher(options.exclude);
  const listed = wanted.flatMap((each) => {
    const contents = new Contents(session);
    const isExcluded = options.exclude.length > 0 ? excluderFor(each, matches) : () => false;
    if (each.locked.home && isExcluded(each.locked.home)) return [];
    if (each.locked.home) session.tolerantly(() => listFiles(contents, each.locked, homes, isExcluded));
    return { contents, each };
  });
  return () => listed.flatMap(({ contents, each }) => packageFrom(contents, each));
}

// Which package needs which, as the project's locks have it.
import type { LockedNeed, LockFile } from '../../ecosystems/lock';
import { addTo } from '../../system/collections';
import type { Context } from '../../system/context';
import { DuatError } from '../../system/errors';
import { identityOf } from '../packages/ecosystems';
import type { Package } from '../packages/package';
import type { LicenseScan } from '../scan';

export interface Graph {
  /** The project's own needs. */
  direct: Set<Package>;
  /** Only a package that a lock lists has an entry. */
  needs: Map<Package, Set<Package>>;
}

export function graphOf(context: Context, { locks, projects, packages }: LicenseScan): Graph {
  const scanned = new Map<string, Package[]>();
  for (const each of packages.filter(({ isDependency }) => isDependency)) addTo(scanned, identityOf(each), each);
  const graph: Graph = { direct: new Set(), needs: new Map() };

  function add(lock: LockFile, type: string): void {
    const byKey = new Map(lock.packages.map((each) => [each.key, scanned.get(identityOf({ type, ...each })) ?? []]));
    const targets = (needs: readonly LockedNeed[]): Package[] => needs.flatMap(({ key }) => byKey.get(key) ?? []);
    const ofParts = lock.packages.flatMap(({ isOwn, needs }) => (isOwn ? needs : []));
    for (const target of targets([...lock.production, ...lock.development, ...ofParts])) graph.direct.add(target);
    for (const { key, needs } of lock.packages) {
      for (const each of byKey.get(key) ?? [])
        graph.needs.set(each, new Set([...(graph.needs.get(each) ?? []), ...targets(needs)]));
    }
  }
  for (const { read, file, type } of scanned.size > 0 ? locks : []) {
    try {
      add(read(file, context, projects), type);
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      context.warn(`the dependency graph is incomplete: ${error.message}`);
    }
  }
  return graph;
}

// Which of a lock's packages count.
import type { Locked, LockedNeed, LockFile } from '../../ecosystems/lock';

export const SCOPES = ['all', 'production'] as const;

export type DependencyScope = 'all' | 'production';

function reachedFrom(
  needs: readonly LockedNeed[],
  byKey: ReadonlyMap<string, Locked>,
  follows: (need: LockedNeed, target: Locked) => boolean,
): Set<Locked> {
  const reached = new Set<Locked>();
  const follow = (need: LockedNeed): void => {
    const target = byKey.get(need.key);
    if (target && follows(need, target)) reached.add(target);
  };
  needs.forEach(follow);
  // The loop over a set also meets what is added on the way.
  for (const each of reached) each.needs.forEach(follow);
  return reached;
}

/** The dependencies that count. One that nothing is known to need counts too, as nothing shows that it does not. */
export function select(lock: LockFile, scope: DependencyScope): Locked[] {
  const { packages, production, development } = lock;
  const byKey = new Map(packages.map((each) => [each.key, each]));
  const needed = reachedFrom([...production, ...development], byKey, () => true);
  const strays = packages.filter((each) => !needed.has(each)).map(({ key }) => ({ key }));
  const isAll = scope === 'all' || lock.keepsAll;
  const counts = (need: LockedNeed, target: Locked): boolean => {
    if (!isAll && target.isForDevelopment) return false;
    return Boolean(target.home || target.isOwn) || !(need.mayBeAbsent || target.mayBeAbsent);
  };
  // What the lock marks as not for development stays, even if only a development tool names it.
  const marked = isAll
    ? []
    : [...reachedFrom(development, byKey, (need, target) => target.isForDevelopment || counts(need, target))];
  const roots = [
    ...production,
    ...strays,
    ...(isAll ? development : marked.filter((each) => each.isForDevelopment === false)),
  ];
  return [...reachedFrom(roots, byKey, counts)].filter(({ isOwn }) => !isOwn);
}

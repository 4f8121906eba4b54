// What a lock file says, whatever the ecosystem, and which of its packages count.
import type { Context } from '../../system/context';
import { normalName } from '../../ecosystems/python/names';
import type { Described } from '../packages/group';
import type { Manifest } from '../packages/manifest';

export const SCOPES = ['all', 'production'] as const;

export type DependencyScope = 'all' | 'production';

/** One package's need of another. */
export interface Need {
  key: string;
  /** It is for another platform, or optional and left out, so it counts only if it is on disk. */
  mayBeAbsent?: boolean;
}

export interface Locked {
  /** What the needs of this lock call it. */
  key: string;
  name: string;
  version?: string;
  needs: Need[];
  /** Its folder, or its manifest where it has none. Absent when it is not on disk. */
  home?: string;
  /** More files and folders that are its own. */
  extras?: string[];
  /** The lock's own licence field, as the alternatives that it gives. */
  declared?: string[];
  /** Where it is not of its lock's ecosystem. */
  type?: Manifest['type'];
  /** Set where the lock says these of the package itself, whoever needs it. */
  isForDevelopment?: boolean;
  mayBeAbsent?: boolean;
  /** It is a part of the project, so only its needs count. */
  isOwn?: boolean;
}

export interface Lock {
  packages: Locked[];
  /** The project's own needs. */
  production: Need[];
  development: Need[];
  /** The command that puts the packages on disk. */
  remedy: string;
  /** Its files do not tell what only development needs. */
  keepsAll?: boolean;
}

/** `projects` are the manifests of the scanned project, among which a lock finds its members. */
export type LockReader = (file: string, context: Context, projects: readonly Described[]) => Lock;

/** The same for a package in a lock and on disk. Python's names are alike in any case and punctuation. */
export function identityOf({
  type,
  name = '',
  version = '',
}: {
  type?: string;
  name?: string;
  version?: string;
}): string {
  return `${type} ${type === 'pypi' ? normalName(name) : name}@${version}`;
}

function reachedFrom(
  needs: readonly Need[],
  byKey: ReadonlyMap<string, Locked>,
  follows: (need: Need, target: Locked) => boolean,
): Set<Locked> {
  const reached = new Set<Locked>();
  const follow = (need: Need): void => {
    const target = byKey.get(need.key);
    if (target && follows(need, target)) reached.add(target);
  };
  needs.forEach(follow);
  // The loop over a set also meets what is added on the way.
  for (const each of reached) each.needs.forEach(follow);
  return reached;
}

/** The dependencies that count. One that nothing is known to need counts too, as nothing shows that it does not. */
export function select(lock: Lock, scope: DependencyScope): Locked[] {
  const { packages, production, development } = lock;
  const byKey = new Map(packages.map((each) => [each.key, each]));
  const needed = reachedFrom([...production, ...development], byKey, () => true);
  const strays = packages.filter((each) => !needed.has(each)).map(({ key }) => ({ key }));
  const isAll = scope === 'all' || lock.keepsAll;
  const counts = (need: Need, target: Locked): boolean => {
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

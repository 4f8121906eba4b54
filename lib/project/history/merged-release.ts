// A release that was cut on a branch which was then squashed or rebased. Its tag is not in the history, but its work is.
import type { History } from '../../git/history';
import type { Commit } from '../../git/objects/objects';
import { DuatError } from '../../system/errors';
import { titleOf, withoutPullNumber } from '../../version/commit-message';
import { compareNumbers, compareVersions, type Version } from '../../version/version';
import type { Unit } from '../unit';
import type { PlacedTag } from './tags';

/** A branch for a release is short. A longer one is another line of development. */
const MAX_BRANCH_COMMITS = 100;
const MAX_LATER_COMMITS = 500;

export interface MergedRelease {
  tag: PlacedTag;
  /** The commits that only the tag's branch had, and those at which it left this history. */
  branch: Commit[];
  forks: Set<string>;
  /** The commit that completed the release here. */
  carrier: Commit;
  /** The commits here that repeat the branch's. */
  copies: Set<string>;
}

/** Undefined where the branch is too long, or never meets `known` commits. */
async function findBranch(
  unit: Unit,
  tag: PlacedTag,
  known: ReadonlySet<string>,
): Promise<Pick<MergedRelease, 'branch' | 'forks'> | undefined> {
  const recent = await unit.checkout
    .repository()
    .withHistory((history) => history.newest(2 * MAX_BRANCH_COMMITS), tag.commit);
  const byId = new Map(recent.map((commit) => [commit.id, commit]));
  const branch: Commit[] = [];
  const forks = new Set<string>();
  const reached = new Set([tag.commit]);
  for (const id of reached) {
    const commit = byId.get(id);
    if (known.has(id)) forks.add(id);
    else if (!commit?.parents.length || branch.length === MAX_BRANCH_COMMITS) return undefined;
    else {
      branch.push(commit);
      for (const parent of commit.parents) reached.add(parent);
    }
  }
  return branch.length > 0 ? { branch, forks } : undefined;
}

/** The first commit that changes the version file to this version. */
export async function commitThatSets(
  unit: Unit,
  version: Version,
  later: readonly Commit[],
): Promise<Commit | undefined> {
  const source = unit.findVersionFiles()?.source;
  const path = source && unit.checkout.pathOf(source.path);
  if (!source || !path) return undefined;
  const { objects } = unit.checkout.repository();
  const holdsVersionAt = async (commit: string | undefined): Promise<boolean> => {
    const bytes = commit && (await objects.fileAt(commit, path));
    try {
      return bytes ? source.withBytes(bytes).holds(version) : false;
    } catch (error) {
      if (error instanceof DuatError) return false;
      throw error;
    }
  };
  const touching = await objects.touching(later, [path]);
  for (const commit of later.filter(({ id }) => touching.has(id))) {
    if (await holdsVersionAt(commit.id)) return (await holdsVersionAt(commit.parents[0])) ? undefined : commit;
  }
  return undefined;
}

/** The first commit that has all the files which the branch changed, just as the tag has them. */
async function findByContent(
  unit: Unit,
  tag: PlacedTag,
  branch: readonly Commit[],
  later: readonly Commit[],
): Promise<Commit | undefined> {
  const { objects } = unit.checkout.repository();
  const changed = await objects.changedPaths(branch.filter(({ parents }) => parents.length === 1));
  const paths = new Set([...changed.values()].flat());
  if (paths.size === 0) return undefined;
  const changedLater = await objects.changedPaths(later);
  const isOfBranch = (path: string): boolean => paths.has(path);
  for (const commit of later.filter(({ id }) => changedLater.get(id)?.some(isOfBranch))) {
    const differences = await objects.changedPaths([{ ...commit, parents: [tag.commit] }]);
    if (!differences.get(commit.id)?.some(isOfBranch)) return commit;
  }
  return undefined;
}

const plainTitle = ({ message }: Commit): string => withoutPullNumber(titleOf(message));

/** A rebase keeps each title, and a squash lists them. */
function findByTitles(branch: readonly Commit[], later: readonly Commit[]): Commit | undefined {
  const missing = new Set(branch.filter(({ parents }) => parents.length === 1).map(plainTitle));
  if (missing.size === 0) return undefined;
  return later.find((commit) => {
    missing.delete(plainTitle(commit));
    for (const [, listed = ''] of commit.message.matchAll(/^(?:[*-] | {4})(.+)/gm))
      missing.delete(withoutPullNumber(listed.trim()));
    return missing.size === 0;
  });
}

/** `known` are commits of the history, back to before any branch that the tag can be on. */
export async function findMergedRelease(
  unit: Unit,
  history: History,
  tag: PlacedTag,
  known: ReadonlySet<string>,
): Promise<MergedRelease | undefined> {
  const found = await findBranch(unit, tag, known);
  if (!found) return undefined;
  const { branch, forks } = found;
  // A pull request for a release is merged soon, so only the first commits after the fork are searched.
  const since = (await history.since((id) => forks.has(id))).commits;
  const later = since.toReversed().slice(0, MAX_LATER_COMMITS);
  const carrier =
    (await commitThatSets(unit, tag, later)) ??
    (await findByContent(unit, tag, branch, later)) ??
    findByTitles(branch, later);
  if (!carrier) return undefined;
  const titles = new Set(branch.map(plainTitle));
  const rebased = later.slice(0, later.indexOf(carrier)).filter((commit) => titles.has(plainTitle(commit)));
  unit.context.debug(`${carrier.id.slice(0, 8)} brought the release ${tag.name} to this branch`);
  return { tag, branch, forks, carrier, copies: new Set([carrier, ...rebased].map(({ id }) => id)) };
}

/** The tags outside the history that may have been merged, the highest first. A version file rules higher ones out. */
export function mayBeMerged(unit: Unit, outside: readonly PlacedTag[]): PlacedTag[] {
  const held = outside.length > 0 && !unit.goesByTags() ? unit.findVersionFiles()?.source.firstVersion() : undefined;
  const possible = outside.filter((tag) => !held || compareNumbers(tag, held) <= 0);
  return possible.sort((a, b) => compareVersions(b, a));
}

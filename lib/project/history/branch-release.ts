// A release that was tagged on a branch of its own, which is never merged into the default branch.
import { GitError } from '../../git/errors';
import type { Commit } from '../../git/objects/objects';
import { groupBy } from '../../system/collections';
import { titleOf } from '../../version/commit-message';
import { compareVersions, type Version } from '../../version/version';
import type { Unit } from '../unit';
import type { PlacedTag } from './tags';

/** Each try walks a tag's history. Only a tag that is ahead of HEAD, or has no history in common, needs another. */
const TAGS_TO_TRY = 4;

export interface BranchRelease extends PlacedTag {
  /** The commits that only its branch has. */
  branch: Commit[];
  /** The commits at which that branch left this history. */
  forks: string[];
}

/** What HEAD's own history says. */
export interface Mainline {
  lastRelease?: PlacedTag;
  /** All the commits that `lastRelease` lacks, newest first. */
  allCommits: readonly Commit[];
  /** Where `lastRelease` was squashed or rebased: the commits that repeat its work, which `allCommits` leaves out. */
  copies?: readonly Commit[];
  /** The releases that were looked at, on any branch. */
  releases: readonly PlacedTag[];
}

/** A tag's job has no branch, so there it counts whether the default branch has the commit. */
async function isOnDefaultBranch(unit: Unit): Promise<boolean> {
  const repository = unit.checkout.repository();
  const branch = await repository.branch();
  const names = repository.defaultBranches();
  return branch ? names.includes(branch) : repository.isHeadIn(names);
}

/** Undefined where the tag has no history in common with HEAD, or a shallow clone cannot tell. */
async function followBranch(
  unit: Unit,
  tag: PlacedTag,
  stops: ReadonlySet<string>,
): Promise<BranchRelease | undefined> {
  const repository = unit.checkout.repository();
  try {
    const span = await repository.withHistory((history) => history.since((id) => stops.has(id)), tag.commit);
    return span.nearest.length > 0 ? { ...tag, branch: span.commits, forks: span.nearest } : undefined;
  } catch (error) {
    if (!(error instanceof GitError) || !repository.isShallow()) throw error;
    unit.context.warn(`the release ${unit.series().nameOf(tag)} is passed over: ${error.message}`);
    return undefined;
  }
}

/**
 * On the default branch, the highest release that is above the last one in its history. For the notes of a version,
 * `below` is that version. Without it, a release that has all of HEAD is passed over, as it came after this commit.
 */
export async function findBranchRelease(
  unit: Unit,
  { lastRelease, allCommits, releases }: Mainline,
  below?: Version,
): Promise<BranchRelease | undefined> {
  const [head] = allCommits;
  const isHigher = (tag: PlacedTag): boolean => !lastRelease || compareVersions(tag, lastRelease) > 0;
  const outside = releases.filter((tag) => isHigher(tag) && (!below || compareVersions(tag, below) < 0));
  if (!head || outside.length === 0 || !(await isOnDefaultBranch(unit))) return undefined;

  // The earlier releases end the walk of a branch that left before the last one.
  const earlier = releases.filter((tag) => !isHigher(tag)).map(({ commit }) => commit);
  const stops = new Set([...allCommits.map(({ id }) => id), ...earlier]);
  for (const tag of outside.sort((a, b) => compareVersions(b, a)).slice(0, TAGS_TO_TRY)) {
    const found = await followBranch(unit, tag, stops);
    if (found && (below || !found.forks.includes(head.id))) return found;
  }
  return undefined;
}

/** A backport's title may name its branch first, and one more pull request last. */
const plainTitle = ({ message }: Commit): string =>
  titleOf(message)
    .replace(/^\[[^\]]*\d[^\]]*\] /, '')
    .replace(/(?: \([#!]\d+\))+$/, '');

const pickedIds = ({ message }: Commit): string[] =>
  Array.from(message.matchAll(/cherry.picked from commit ([\da-f]{7,})/g), ([, id = '']) => id);

/** Those of `commits` that the branch has a copy of. A copy names its original, or has its title and one of its files. */
async function findCopied(unit: Unit, branch: readonly Commit[], commits: readonly Commit[]): Promise<Set<Commit>> {
  const copied = new Set<Commit>();
  const unnamed: Commit[] = [];
  for (const copy of branch) {
    const ids = pickedIds(copy);
    const named = commits.filter(({ id }) => ids.some((picked) => id.startsWith(picked)));
    for (const original of named) copied.add(original);
    if (named.length === 0 && copy.parents.length === 1) unnamed.push(copy);
  }

  const byTitle = groupBy(commits.toReversed(), plainTitle);
  const namesakesOf = (copy: Commit): Commit[] => byTitle.get(plainTitle(copy)) ?? [];
  const likely = unnamed.filter((copy) => namesakesOf(copy).length > 0);
  if (likely.length === 0) return copied;
  const { objects } = unit.checkout.repository();
  const files = await objects.changedPaths([...new Set([...likely, ...likely.flatMap(namesakesOf)])]);
  for (const copy of likely) {
    const own = new Set(files.get(copy.id));
    const fits = (commit: Commit): boolean =>
      !copied.has(commit) && (files.get(commit.id)?.some((file) => own.has(file)) ?? own.size === 0);
    // A title such as "Fix a typo" may come again, so each copy stands for one commit.
    const original = namesakesOf(copy).find(fits);
    if (original) copied.add(original);
  }
  return copied;
}

/** These ids, and those of their ancestors as far as `byId` has them. */
function ancestryOf(ids: readonly string[], byId: ReadonlyMap<string, Commit>): Set<string> {
  const found = new Set(ids);
  for (const id of found) for (const parent of byId.get(id)?.parents ?? []) found.add(parent);
  return found;
}

/** A merge stands for the commits that it brought in, so a copy of either side releases the other too. */
function withMerges(copied: ReadonlySet<Commit>, commits: readonly Commit[]): Set<Commit> {
  const byId = new Map(commits.map((commit) => [commit.id, commit]));
  const released = new Set(copied);
  for (const merge of commits.filter(({ parents }) => parents.length > 1)) {
    // Following every merge would be slow, so only its last commit of its own is looked at first.
    let tip = byId.get(merge.parents[1] as string);
    while (tip && tip.parents.length > 1) tip = byId.get(tip.parents[0] as string);
    if (!copied.has(merge) && !(tip && copied.has(tip))) continue;

    const mainline = ancestryOf(merge.parents.slice(0, 1), byId);
    const ids = [...ancestryOf(merge.parents.slice(1), byId)].filter((id) => !mainline.has(id));
    const merged = ids.flatMap((id) => byId.get(id) ?? []);
    const isWhole = merged.length > 0 && merged.every((commit) => commit.parents.length > 1 || copied.has(commit));
    if (copied.has(merge) || isWhole) for (const commit of [merge, ...merged]) released.add(commit);
  }
  return released;
}

/** The commits that came after the release's branch left, and that were not copied to it. */
export async function commitsAfter(unit: Unit, release: BranchRelease, mainline: Mainline): Promise<Commit[]> {
  const { allCommits, copies = [] } = mainline;
  const known = [...allCommits, ...copies];
  const shared = ancestryOf(release.forks, new Map(known.map((commit) => [commit.id, commit])));
  const later = known.filter(({ id }) => !shared.has(id));
  const released = withMerges(await findCopied(unit, release.branch, later), later);
  return allCommits.filter((commit) => !shared.has(commit.id) && !released.has(commit));
}

/** A branch that has only copies looks like a rebased release. The merges that brought the originals are released too. */
export async function withoutCopiedMerges(
  unit: Unit,
  { allCommits, copies = [] }: Mainline,
): Promise<readonly Commit[]> {
  if (copies.length === 0 || !(await isOnDefaultBranch(unit))) return allCommits;
  const released = withMerges(new Set(copies.filter(({ parents }) => parents.length < 2)), [...allCommits, ...copies]);
  return allCommits.filter((commit) => !released.has(commit));
}

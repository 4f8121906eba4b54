// What HEAD's history says of a unit: its last release, and the commits since.
import type { History } from '../../git/history';
import type { Commit } from '../../git/objects/objects';
import { withoutReverted } from '../../version/reverts';
import { highest } from '../../version/tags';
import { compareNumbers, compareVersions, type Version } from '../../version/version';
import type { Unit } from '../unit';
import { commitsAfter, findBranchRelease, withoutCopiedMerges, type Mainline } from './branch-release';
import { ownCommits } from './changes';
import { findMergedRelease, mayBeMerged, type MergedRelease } from './merged-release';
import { placedTags, placeTags, tagsOn, type PlacedTag, type TagCommits } from './tags';

const TOP_TAGS = 20;
const RECENT_COMMITS = 2000;

export interface Unreleased extends Mainline {
  /** Absent before the first commit. */
  head?: Commit;
  /** The highest release in HEAD's history, or that a squash or a rebase has brought into it. */
  lastRelease?: PlacedTag;
  /** The highest pre-release since, if that is above `lastRelease`. */
  lastCandidate?: PlacedTag;
  /** The ids of all commits since the last release. */
  ids: Set<string>;
  /** Those that count, newest first. */
  commits: Commit[];
}

/** The highest of `tags` in the history. That is nearly always one of the nearest, but a lower tag may hide it. */
async function highestInHistory(history: History, tags: readonly PlacedTag[]): Promise<PlacedTag | undefined> {
  const top = highest(tags);
  if (!top || history.hasRead(top.commit)) return top;
  const tagged = new Set(tags.map(({ commit }) => commit));
  const { nearest } = await history.since((id) => tagged.has(id));
  const near = highest(tagsOn(nearest, tags));
  if (!near) return undefined;
  const higher = tags.filter((tag) => compareVersions(tag, near) > 0);
  const hidden = await history.findAmong(new Set(higher.map(({ commit }) => commit)));
  return highest(tagsOn(hidden, higher)) ?? near;
}

/** Each try costs a few git commands, and on a maintenance branch every later release is a candidate. */
const MERGED_RELEASES_TO_TRY = 4;

interface SinceRelease {
  lastRelease?: PlacedTag;
  /** Set where `lastRelease` is outside the history. */
  merged?: MergedRelease;
  copies?: Mainline['copies'];
  /** All the commits that `lastRelease` lacks, newest first. */
  commits: readonly Commit[];
}

/** The highest of `releases` that the history has, and what came after it. */
export async function sinceLastRelease(
  unit: Unit,
  history: History,
  releases: readonly PlacedTag[],
): Promise<SinceRelease> {
  const lastRelease = await highestInHistory(history, releases);
  const commits = await history.after(lastRelease?.commit);
  const outside = releases.filter((tag) => !lastRelease || compareVersions(tag, lastRelease) > 0);
  for (const tag of mayBeMerged(unit, outside).slice(0, MERGED_RELEASES_TO_TRY)) {
    const known = new Set([...commits.map(({ id }) => id), lastRelease?.commit ?? '']);
    const merged = await findMergedRelease(unit, history, tag, known);
    if (!merged) continue;
    // What reached this branch while the release waited to be merged is not in the release.
    const since = await history.since((id) => merged.forks.has(id) || id === lastRelease?.commit);
    const copies = since.commits.filter(({ id }) => merged.copies.has(id));
    return { lastRelease: tag, merged, copies, commits: since.commits.filter(({ id }) => !merged.copies.has(id)) };
  }
  return { lastRelease, commits };
}

/** Units that were last released together have the same commits since. */
const summaries = new WeakMap<readonly Commit[], { ids: Set<string>; unreverted: Commit[] }>();

function summaryOf(commits: readonly Commit[]): { ids: Set<string>; unreverted: Commit[] } {
  const summary = summaries.get(commits) ?? {
    ids: new Set(commits.map(({ id }) => id)),
    unreverted: withoutReverted(commits),
  };
  summaries.set(commits, summary);
  return summary;
}

/** The commits that count, out of all that a release would add. */
export const countedCommits = (unit: Unit, commits: readonly Commit[]): Promise<Commit[]> =>
  ownCommits(unit, summaryOf(commits).unreverted);

/** The release that the notes of `version`, or of what is unreleased, start from, and the commits that they list. */
export async function commitsForNotes(
  unit: Unit,
  mainline: Mainline,
  version?: Version,
): Promise<{ previous?: PlacedTag; commits: Commit[] }> {
  const onBranch = await findBranchRelease(unit, mainline, version);
  const commits = onBranch ? await commitsAfter(unit, onBranch, mainline) : await withoutCopiedMerges(unit, mainline);
  return { previous: onBranch ?? mainline.lastRelease, commits: await countedCommits(unit, commits) };
}

/** The tags needed for the next release. If one of the highest is a recent release, the lower ones are skipped. */
async function tagsForNextRelease(unit: Unit, history: History): Promise<PlacedTag[]> {
  const repository = unit.checkout.repository();
  if (!repository.hasManyLooseTags()) return placedTags(unit);
  const series = unit.series();
  const all = series.read(unit.checkout.tagNames()).sort(compareNumbers);
  const lowest = all.at(-TOP_TAGS);
  const wanted = all.filter((tag) => !lowest || compareNumbers(tag, lowest) >= 0);
  const names = new Set(wanted.map((tag) => series.nameOf(tag)));
  const top = placeTags(series, wanted, await repository.tagCommits({ names }));
  const releases = new Set(top.filter(({ prerelease }) => !prerelease).map(({ commit }) => commit));
  return (await history.hasRecent(releases, RECENT_COMMITS)) ? top : placedTags(unit);
}

/** A caller that asks for many units gives the tags, which are then read once. */
export function findUnreleased(unit: Unit, known?: TagCommits): Promise<Unreleased> {
  return unit.checkout.repository().withHistory(async (history) => {
    const tags = await (known ? placedTags(unit, known) : tagsForNextRelease(unit, history));
    const releases = tags.filter(({ prerelease }) => !prerelease);
    const { lastRelease, copies, commits: all } = await sinceLastRelease(unit, history, releases);
    unit.context.debug(`${all.length} commits since ${lastRelease?.name ?? 'the start'}`);
    const { ids } = summaryOf(all);
    const commits = await countedCommits(unit, all);
    const top = highest(tags.filter((tag) => ids.has(tag.commit) || tag === lastRelease));
    const lastCandidate = top === lastRelease ? undefined : top;
    return { head: await history.first(), lastRelease, lastCandidate, ids, commits, allCommits: all, copies, releases };
  });
}

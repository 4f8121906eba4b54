// Which commits belong to which release.
import type { History } from '../git/history';
import type { Commit } from '../git/objects/objects';
import { ownCommits } from '../project/history/changes';
import { findMergedRelease, type MergedRelease } from '../project/history/merged-release';
import { placedTags, type PlacedTag } from '../project/history/tags';
import { commitsForNotes, sinceLastRelease } from '../project/history/unreleased';
import type { Unit } from '../project/unit';
import { withoutReverted } from '../version/reverts';
import { compareTags, highest } from '../version/tags';
import { compareVersions, formatVersion } from '../version/version';

export interface Entry {
  /** Absent for the commits that no release has yet. `previous` is the last release's tag, and `time` in Unix seconds. */
  release?: { version: string; tag: string; previous?: string; time: number };
  /** Newest first. */
  commits: readonly Commit[];
  /** The other components whose new versions this one now asks for. */
  updates?: readonly { name: string; version: string }[];
}

function releaseAt(unit: Unit, tag: PlacedTag, { time }: Commit, previous?: PlacedTag): Entry['release'] {
  const series = unit.series();
  return { version: formatVersion(tag), tag: series.nameOf(tag), previous: previous && series.nameOf(previous), time };
}

/** A pre-release counts from the last release too. */
async function entryAtHead(unit: Unit, history: History, tags: readonly PlacedTag[]): Promise<Entry> {
  const own = highest(tags.filter(({ commit }) => commit === history.head));
  const earlier = tags.filter(
    (tag) => !tag.prerelease && tag.commit !== history.head && (!own || compareVersions(tag, own) < 0),
  );
  const { lastRelease, merged, copies, commits: allCommits } = await sinceLastRelease(unit, history, earlier);
  if (!own && merged && merged.carrier.id === history.head)
    return unit.checkout.repository().withHistory((ofTag) => entryAtHead(unit, ofTag, tags), merged.tag.commit);
  const head = await history.first();
  const { previous, commits } = await commitsForNotes(
    unit,
    { lastRelease, allCommits, copies, releases: earlier },
    own,
  );
  return { release: own && head && releaseAt(unit, own, head, previous), commits };
}

/** The release that HEAD has the tag of, or has just merged. Otherwise, what has come since the last. */
export function currentEntry(unit: Unit): Promise<Entry> {
  return unit.checkout.repository().withHistory(async (history) => entryAtHead(unit, history, await placedTags(unit)));
}

/** A project whose last release was squashed or rebased has probably released so before. */
async function mergedReleases(
  unit: Unit,
  history: History,
  releases: readonly PlacedTag[],
  known: ReadonlySet<string>,
): Promise<MergedRelease[]> {
  const outside = releases.filter(({ commit }) => !known.has(commit));
  const { merged: newest } = outside.length > 0 ? await sinceLastRelease(unit, history, releases) : {};
  if (!newest) return [];
  const found = [newest];
  for (const tag of outside.filter((each) => compareVersions(each, newest.tag) < 0)) {
    const merged = await findMergedRelease(unit, history, tag, known);
    if (merged) found.push(merged);
  }
  return found;
}

/** What is unreleased, then every release in HEAD's history, from the highest down. */
export function allEntries(unit: Unit): Promise<Entry[]> {
  return unit.checkout.repository().withHistory(async (history) => {
    const { commits: inHistory } = await history.since(() => false);
    const allReleases = (await placedTags(unit)).filter(({ prerelease }) => !prerelease);
    const merged = await mergedReleases(unit, history, allReleases, new Set(inHistory.map(({ id }) => id)));
    const copies = new Set(merged.flatMap((release) => [...release.copies]));
    const byId = new Map(
      [...merged.flatMap(({ branch }) => branch), ...inHistory].map((commit) => [commit.id, commit]),
    );
    const commits = [...byId.values()].filter(({ id }) => !copies.has(id));
    const tags = allReleases.filter(({ commit }) => byId.has(commit));
    // Of several tags on one commit, such as v1.2 and v1.2.3, the highest names the release.
    const named = new Map(tags.sort(compareTags).map((tag) => [tag.commit, tag]));
    const releases = [...named.values()].sort(compareTags);

    // Each commit goes to the lowest release that includes it.
    const owners = new Map<string, PlacedTag>();
    for (const release of releases) {
      const stack = [release.commit];
      for (let id = stack.pop(); id !== undefined; id = stack.pop()) {
        if (owners.has(id)) continue;
        owners.set(id, release);
        stack.push(...(byId.get(id)?.parents ?? []));
      }
    }

    const before = new Map(releases.map((release, index) => [release, releases[index - 1]]));
    const groups = new Map<PlacedTag | undefined, Commit[]>([undefined, ...releases.reverse()].map((tag) => [tag, []]));
    for (const commit of commits) groups.get(owners.get(commit.id))?.push(commit);
    const own = new Set(await ownCommits(unit, commits));
    return [...groups].map(([tag, group]) => ({
      release: tag && releaseAt(unit, tag, byId.get(tag.commit) as Commit, before.get(tag)),
      commits: withoutReverted(group).filter((commit) => own.has(commit)),
    }));
  });
}

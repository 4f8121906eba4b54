// Which commits belong to which release.
import type { History } from '../git/history';
import type { Commit } from '../git/objects/objects';
import { findMergedRelease, type MergedRelease } from '../project/merged-release';
import type { Project } from '../project/project';
import { countedCommits, ownCommits, sinceLastRelease } from '../project/releases';
import { placedTags, type PlacedTag } from '../project/tags';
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

function releaseAt({ tagPrefix }: Project, tag: PlacedTag, { time }: Commit, last?: PlacedTag): Entry['release'] {
  return { version: formatVersion(tag), tag: tagPrefix + tag.name, previous: last && tagPrefix + last.name, time };
}

/** A pre-release counts from the last release too. */
async function entryAtHead(project: Project, history: History, tags: readonly PlacedTag[]): Promise<Entry> {
  const own = highest(tags.filter(({ commit }) => commit === history.head));
  const earlier = tags.filter(
    (tag) => !tag.prerelease && tag.commit !== history.head && (!own || compareVersions(tag, own) < 0),
  );
  const { last, merged, commits } = await sinceLastRelease(project, history, earlier);
  if (!own && merged && merged.carrier.id === history.head)
    return project.repository().withHistory((ofTag) => entryAtHead(project, ofTag, tags), merged.tag.commit);
  const head = await history.first();
  return {
    release: own && head && releaseAt(project, own, head, last),
    commits: await countedCommits(project, commits),
  };
}

/** The release that HEAD has the tag of, or has just merged. Otherwise, what has come since the last. */
export function latestEntry(project: Project): Promise<Entry> {
  return project.repository().withHistory(async (history) => entryAtHead(project, history, await placedTags(project)));
}

/** A project whose last release was squashed or rebased has probably released so before. */
async function mergedReleases(
  project: Project,
  history: History,
  releases: readonly PlacedTag[],
  known: ReadonlySet<string>,
): Promise<MergedRelease[]> {
  const outside = releases.filter(({ commit }) => !known.has(commit));
  const { merged: last } = outside.length > 0 ? await sinceLastRelease(project, history, releases) : {};
  if (!last) return [];
  const found = [last];
  for (const tag of outside.filter((each) => compareVersions(each, last.tag) < 0)) {
    const merged = await findMergedRelease(project, history, tag, known);
    if (merged) found.push(merged);
  }
  return found;
}

/** What is unreleased, then every release in HEAD's history, from the highest down. */
export function allEntries(project: Project): Promise<Entry[]> {
  return project.repository().withHistory(async (history) => {
    const { commits: inHistory } = await history.since(() => false);
    const allReleases = (await placedTags(project)).filter(({ prerelease }) => !prerelease);
    const merged = await mergedReleases(project, history, allReleases, new Set(inHistory.map(({ id }) => id)));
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
    const own = new Set(await ownCommits(project, commits));
    return [...groups].map(([tag, group]) => ({
      release: tag && releaseAt(project, tag, byId.get(tag.commit) as Commit, before.get(tag)),
      commits: withoutReverted(group).filter((commit) => own.has(commit)),
    }));
  });
}

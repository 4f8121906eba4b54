// Which commits belong to which release.
import type { Commit } from '../git/objects/objects';
import type { Project } from '../project/project';
import { commitsSince, highestInHistory, ownCommits } from '../project/releases';
import { placedTags, type PlacedTag } from '../project/tags';
import { withoutReverted } from '../version/reverts';
import { compareTags, highest } from '../version/tags';
import { compareVersions, formatVersion } from '../version/version';

export interface Entry {
  /** Absent for the commits that no release has yet. `time` is in Unix seconds. */
  release?: { version: string; tag: string; time: number };
  /** Newest first. */
  commits: readonly Commit[];
}

function releaseAt(project: Project, tag: PlacedTag, { time }: Commit): Entry['release'] {
  return { version: formatVersion(tag), tag: project.tagPrefix + tag.name, time };
}

/**
 * The release at HEAD, if there is one; else what has come since the last. A pre-release counts from the last release
 * too.
 */
export function latestEntry(project: Project): Promise<Entry> {
  return project.repository().withHistory(async (history) => {
    const tags = await placedTags(project);
    const own = highest(tags.filter(({ commit }) => commit === history.head));
    const earlier = tags.filter(
      (tag) => !tag.prerelease && tag.commit !== history.head && (!own || compareVersions(tag, own) < 0),
    );
    const { commits } = await commitsSince(project, history, await highestInHistory(history, earlier));
    const head = await history.first();
    return { release: own && head && releaseAt(project, own, head), commits };
  });
}

/** What is unreleased, then every release in HEAD's history, from the highest down. */
export function allEntries(project: Project): Promise<Entry[]> {
  return project.repository().withHistory(async (history) => {
    const { commits } = await history.since(() => false);
    const byId = new Map(commits.map((commit) => [commit.id, commit]));
    const tags = (await placedTags(project)).filter(({ prerelease, commit }) => !prerelease && byId.has(commit));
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

    const groups = new Map<PlacedTag | undefined, Commit[]>([undefined, ...releases.reverse()].map((tag) => [tag, []]));
    for (const commit of commits) groups.get(owners.get(commit.id))?.push(commit);
    const own = new Set(await ownCommits(project, commits));
    return [...groups].map(([tag, group]) => ({
      release: tag && releaseAt(project, tag, byId.get(tag.commit) as Commit),
      commits: withoutReverted(group).filter((commit) => own.has(commit)),
    }));
  });
}

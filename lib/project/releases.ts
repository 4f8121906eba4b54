// What HEAD's history says: the last release, the commits since, and the release that they call for.
import type { History } from '../git/history';
import type { Commit } from '../git/objects/objects';
import { askedVersion, raiseFor } from '../version/conventional';
import { VersionError } from '../version/errors';
import { withoutReverted } from '../version/reverts';
import { compareTags, highest, type VersionTag } from '../version/tags';
import { compareVersions, formatVersion, NO_RELEASE, releaseOf, type Version } from '../version/version';
import { commitsTouching } from './components/changes';
import { findMergedRelease, mayBeMerged, type MergedRelease } from './merged-release';
import type { Project } from './project';
import { noTag, placedTags, prefixAdvice, tagOf, topTagNames, type PlacedTag } from './tags';

const TOP_TAGS = 20;
const RECENT_COMMITS = 2000;

export interface Unreleased {
  /** Absent before the first commit. */
  head?: Commit;
  /** The highest release in HEAD's history, or that a squash or a rebase has brought into it. */
  last?: PlacedTag;
  /** The highest version tag since, which is a pre-release's; else `last`. */
  latest?: PlacedTag;
  /** The ids of all commits since. */
  ids: Set<string>;
  /** Those that count, newest first. */
  commits: Commit[];
}

const on = (commits: Iterable<string>, tags: readonly PlacedTag[]): PlacedTag[] => {
  const wanted = new Set(commits);
  return tags.filter(({ commit }) => wanted.has(commit));
};

/** The highest of `tags` in the history. That is nearly always one of the nearest, but a lower tag may hide it. */
async function highestInHistory(history: History, tags: readonly PlacedTag[]): Promise<PlacedTag | undefined> {
  const top = highest(tags);
  if (!top || history.hasRead(top.commit)) return top;
  const tagged = new Set(tags.map(({ commit }) => commit));
  const { nearest } = await history.since((id) => tagged.has(id));
  const near = highest(on(nearest, tags));
  if (!near) return undefined;
  const higher = tags.filter((tag) => compareVersions(tag, near) > 0);
  const hidden = await history.findAmong(new Set(higher.map(({ commit }) => commit)));
  return highest(on(hidden, higher)) ?? near;
}

/** The commits that touch the project's paths; all of them, where it has none. */
export async function ownCommits(project: Project, commits: readonly Commit[]): Promise<Commit[]> {
  const component = project.options.paths?.length ? undefined : project.component();
  const folder = component && project.pathInRepository(component.folder);
  if (component && (folder || component.paths.length > 0))
    return commitsTouching(project.repository(), commits, folder ?? '', component.paths);
  const paths = await project.paths();
  if (paths.length === 0 || commits.length === 0) return [...commits];
  const touching = await project.repository().objects.touching(commits, paths);
  return commits.filter(({ id }) => touching.has(id));
}

/** Each try costs a few git commands, and on a maintenance branch every later release is a candidate. */
const MERGED_RELEASES_TO_TRY = 4;

export interface SinceRelease {
  last?: PlacedTag;
  /** Set where `last` is outside the history. */
  merged?: MergedRelease;
  /** All the commits that `last` lacks, newest first. */
  commits: readonly Commit[];
}

/** The highest of `releases` that the history has, and what came after it. */
export async function sinceLastRelease(
  project: Project,
  history: History,
  releases: readonly PlacedTag[],
): Promise<SinceRelease> {
  const last = await highestInHistory(history, releases);
  const commits = await history.after(last?.commit);
  const outside = releases.filter((tag) => !last || compareVersions(tag, last) > 0);
  for (const tag of mayBeMerged(project, outside).slice(0, MERGED_RELEASES_TO_TRY)) {
    const known = new Set([...commits.map(({ id }) => id), last?.commit ?? '']);
    const merged = await findMergedRelease(project, history, tag, known);
    if (!merged) continue;
    // What reached this branch while the release waited to be merged is not in the release.
    const since = await history.since((id) => merged.forks.has(id) || id === last?.commit);
    return { last: tag, merged, commits: since.commits.filter(({ id }) => !merged.copies.has(id)) };
  }
  return { last, commits };
}

/** Components that were last released together have the same commits since. */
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
export const countedCommits = (project: Project, commits: readonly Commit[]): Promise<Commit[]> =>
  ownCommits(project, summaryOf(commits).unreverted);

/** The tags needed for the next release. If one of the highest is a recent release, the lower ones are skipped. */
async function tagsForNextRelease(project: Project, history: History): Promise<PlacedTag[]> {
  if (project.repository().hasManyLooseTags()) {
    const top = await placedTags(project, await topTagNames(project, TOP_TAGS));
    const releases = new Set(top.filter(({ prerelease }) => !prerelease).map(({ commit }) => commit));
    if (await history.hasRecent(releases, RECENT_COMMITS)) return top;
  }
  return placedTags(project);
}

/** A caller that has all the project's `placed` tags gives them. */
export function findUnreleased(project: Project, placed?: PlacedTag[]): Promise<Unreleased> {
  return project.repository().withHistory(async (history) => {
    const tags = placed ?? (await tagsForNextRelease(project, history));
    const releases = tags.filter(({ prerelease }) => !prerelease);
    const { last, commits: all } = await sinceLastRelease(project, history, releases);
    project.context.debug(`${all.length} commits since ${last?.name ?? 'the start'}`);
    const { ids } = summaryOf(all);
    const commits = await countedCommits(project, all);
    const latest = highest([...tags.filter(({ commit }) => ids.has(commit)), ...(last ? [last] : [])]);
    return { head: await history.first(), last, latest, ids, commits };
  });
}

/** The version that the commits call for, but not one below `floor`, unless a footer asks for it. */
export function nextVersion(project: Project, { last, latest, commits }: Unreleased, floor?: Version): Version {
  const asked = askedVersion(last, commits);
  // A pre-release that was asked for and has been cut leads on to its release.
  if (asked) return latest && compareVersions(asked, latest) <= 0 ? releaseOf(asked) : asked;
  const raised = raiseFor(releaseOf(last ?? NO_RELEASE), commits, project.settings(), project.context.warn);
  return floor && compareVersions(floor, raised) > 0 ? floor : raised;
}

/**
 * Without a release tag all commits count from 0.0.0, which is wrong where the tags were only not fetched or not named.
 */
export async function checkFirstRelease(
  project: Project,
  { latest }: Unreleased,
  inFile: Version | undefined,
): Promise<void> {
  if (latest) return;
  const advice = (await topTagNames(project, 1)).length === 0 ? await prefixAdvice(project) : undefined;
  // Nothing but the tags of components says what the version is.
  if (!inFile && advice && !project.tagPrefix) throw await noTag(project, 'leads to HEAD');
  if (!inFile || compareVersions(releaseOf(inFile), NO_RELEASE) === 0) return;
  const remedy = advice ?? `if it has been released, run "git fetch --tags" or tag that commit`;
  project.context.warn(
    `no release tag leads to HEAD, so all commits count from 0.0.0, although the version file holds ${formatVersion(inFile)}; ${remedy}`,
  );
}

/** A version names one commit. `names` are the project's tags. */
export function requireUntaken(project: Project, version: Version, names: readonly string[]): void {
  const name = tagOf(version, names);
  if (name === undefined) return;
  throw new VersionError(
    `${formatVersion(version)} is taken: the tag ${project.tagPrefix}${name} exists already; merge that release, or name a higher version`,
  );
}

/**
 * The version tag with the fewest commits since and, when there are any, `<their number>.<8 hex>` as build metadata.
 */
export function describeHead(project: Project): Promise<VersionTag> {
  return project.repository().withHistory(async (history) => {
    const { head = '' } = history;
    const tags = await placedTags(project);
    const exact = highest(on([head], tags));
    if (exact) return exact;

    const tagged = new Set(tags.map(({ commit }) => commit));
    const nearest = tagged.size > 0 ? (await history.since((id) => tagged.has(id))).nearest : [];
    let best: { tag: PlacedTag; commits: Commit[] } | undefined;
    for (const tag of on(nearest, tags).sort(compareTags)) {
      const { commits } = await history.since((id) => id === tag.commit);
      if (!best || commits.length <= best.commits.length) best = { tag, commits };
    }
    if (!best) throw await noTag(project, 'leads to HEAD');

    const { tag } = best;
    const distance = (await ownCommits(project, best.commits)).length;
    if (distance === 0) return tag;
    const since = `${distance}.${head.slice(0, 8)}`;
    const build = tag.build ? `${tag.build}.${since}` : since;
    return { ...tag, build, name: `${tag.name.replace(/\+.*/, '')}+${build}` };
  });
}

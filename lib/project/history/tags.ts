// A unit's version tags in git.
import { GitError } from '../../git/errors';
import { UNSHALLOW } from '../../git/history';
import { reasonOf, redact } from '../../system/errors';
import { TagSeries } from '../../version/series';
import { highest, isDateOrBuild, readMajorTags, type VersionTag } from '../../version/tags';
import type { Checkout } from '../checkout';
import type { Unit } from '../unit';

export interface PlacedTag extends VersionTag {
  readonly commit: string;
}

export function noTag(unit: Unit, where: string): GitError {
  const repository = unit.checkout.repository();
  const { prefix } = unit.series();
  const usual = repository.isShallow()
    ? `this clone is shallow, so ${UNSHALLOW}`
    : `add one, such as "git tag ${prefix}0.1.0"`;
  const remedy = unit.series().adviceAmong(repository.tagNames()) ?? usual;
  return new GitError(`no version tag ${prefix && `that starts with ${prefix} `}${where}; ${remedy}`);
}

/** The highest version among these tags. One such as v2 counts only where there is no other. */
const highestAmong = (series: TagSeries, names: readonly string[]): VersionTag | undefined =>
  highest(series.read(names)) ?? highest(readMajorTags(series.shortNames(names)));

/** The highest version tag, on any branch. */
export function highestTag(unit: Unit): VersionTag {
  const repository = unit.checkout.repository();
  const tag = highestAmong(unit.series(), repository.tagNames());
  if (!tag) throw noTag(unit, `in ${repository.root}`);
  return tag;
}

export const tagsAtHead = async (unit: Unit): Promise<VersionTag[]> =>
  unit.series().read(await unit.checkout.repository().tagsAtHead());

/** HEAD's release, among the tags that fit. A date beside a version on one commit names only a build of it. */
export async function releaseAtHead(
  unit: Unit,
  fits: (tag: VersionTag) => boolean = () => true,
): Promise<VersionTag | undefined> {
  const tags = (await tagsAtHead(unit)).filter(fits);
  return highest(tags.filter((tag) => !isDateOrBuild(tag))) ?? highest(tags);
}

/** The tag on HEAD, whoever's it is: the highest version among several, else the last by name. */
export async function anyTagAtHead(checkout: Checkout): Promise<string | undefined> {
  const names = await checkout.repository().tagsAtHead();
  return highestAmong(new TagSeries(), names)?.name ?? names.sort().at(-1);
}

/** The local tags and, unless `offline`, the remote's. A remote that does not answer costs only a warning. */
export async function knownTags(checkout: Checkout, offline: boolean): Promise<string[]> {
  const repository = checkout.repository();
  const local = repository.tagNames();
  const remote = offline ? undefined : await repository.remote();
  if (!remote) return local;
  try {
    return local.concat(await repository.remoteTagNames(remote));
  } catch (error) {
    checkout.context.warn(
      `cannot list the tags of ${remote.name}, so only local ones count: ${redact(reasonOf(error))}`,
    );
    return local;
  }
}

/** The commit of each tag, by the tag's whole name. */
export type TagCommits = ReadonlyMap<string, string>;

/** Gives a series' tags their commits. One that leads to none is left out. */
export function placeTags(series: TagSeries, tags: readonly VersionTag[], commits: TagCommits): PlacedTag[] {
  const placed = tags.map((tag) => Object.assign(tag, { commit: commits.get(series.nameOf(tag)) ?? '' }));
  return placed.filter(({ commit }) => commit);
}

/** A unit's version tags with their commits, in no order. */
export async function placedTags(unit: Unit, known?: TagCommits): Promise<PlacedTag[]> {
  const commits = known ?? (await unit.checkout.repository().tagCommits());
  const series = unit.series();
  return placeTags(series, series.read(unit.checkout.tagNamesWith(series.prefix)), commits);
}

export function tagsOn(commits: Iterable<string>, tags: readonly PlacedTag[]): PlacedTag[] {
  const wanted = new Set(commits);
  return tags.filter(({ commit }) => wanted.has(commit));
}

// The version that a unit has now.
import { GitError } from '../git/errors';
import { UNSHALLOW } from '../git/history';
import { readTag, type VersionTag } from '../version/tags';
import { formatVersion, type Version } from '../version/version';
import { highestTag, releaseAtHead } from './history/tags';
import type { Unit } from './unit';

/** What the version file holds. */
export const versionInFile = (unit: Unit): Version => unit.versionFiles().source.version();

const builds = new WeakMap<Unit, Promise<Version>>();

/** The version of what is being built: the version file's or, by the tags, that of `semver build`. */
export async function buildVersion(unit: Unit): Promise<Version> {
  if (!unit.goesByTags()) return versionInFile(unit);
  const version = builds.get(unit) ?? import('./build').then(({ versionOfHead }) => versionOfHead(unit));
  builds.set(unit, version);
  return version;
}

/** The highest tag in HEAD's history. A shallow clone that cannot tell has none. */
async function tagInHistory(unit: Unit): Promise<VersionTag | undefined> {
  const { findUnreleased } = await import('./history/unreleased');
  try {
    const { lastCandidate, lastRelease } = await findUnreleased(unit);
    return lastCandidate ?? lastRelease;
  } catch (error) {
    if (error instanceof GitError && unit.checkout.repository().isShallow()) return undefined;
    throw error;
  }
}

/** The highest tag of all may be another branch's. One such as v2 is never looked for in the history. */
function withWarning(unit: Unit, highest: VersionTag): VersionTag {
  const remedy = unit.checkout.repository().isShallow() ? `this clone is shallow, so ${UNSHALLOW}` : 'merge or add one';
  if (readTag(highest.name))
    unit.context.warn(`no version tag leads to HEAD, so this takes ${unit.series().nameOf(highest)}; ${remedy}`);
  return highest;
}

/** The tag that stands in for the version file of a unit that goes by its tags. Its `name` is how it is printed. */
export async function currentTag(unit: Unit): Promise<VersionTag | undefined> {
  if (!unit.goesByTags()) return undefined;
  const highest = highestTag(unit);
  if (unit.isHighestTag) return highest;
  const tag = (await releaseAtHead(unit)) ?? (await tagInHistory(unit)) ?? withWarning(unit, highest);
  // The shape of the tags changes nothing that is printed or written.
  return { ...tag, name: formatVersion(tag) };
}

// Which tags name versions. The rule is the same for git, registries and GitHub.
import { compareNumbers, compareVersions, parseVersion, type Version } from './version';

/** A tag that reads as a version. */
export interface VersionTag extends Version {
  readonly name: string;
}

/** A version has a dot. A bare number, a date, and a date with a count such as 20240101.3, name builds. */
const DOTTED = /^v?(?:\d{1,7}\.\d|\d+\.\d+\.\d)/i;

/** A major alone, such as v2. Such a tag often moves from one release to the next. */
const MAJOR = /^v\d{1,3}$/i;

export function readTag(name: string): VersionTag | undefined {
  const version = DOTTED.test(name) ? parseVersion(name) : undefined;
  return version && Object.assign(version, { name });
}

/** Such as 2024.01.15, 24.01.15 or 1234.1. Some projects have versions like these, and others only builds. */
export const isDateOrBuild = ({ major, name = '' }: Version & { name?: string }): boolean =>
  major >= 1000 || /^\d\d\.0\d\.\d/.test(name);

/** A version tag without a pre-release. */
export function readReleaseTag(name: string): VersionTag | undefined {
  const tag = readTag(name);
  return tag?.prerelease ? undefined : tag;
}

/** Tags such as v2 are no releases. They are only listed, and give a version to a project that has no other tags. */
export function readMajorTags(names: readonly string[]): VersionTag[] {
  return names.filter((name) => MAJOR.test(name)).map((name) => ({ ...(parseVersion(name) as Version), name }));
}

/** Equal versions go by length, so that `v1.0.0` outranks `v1.0`. */
export const compareTags = (a: VersionTag, b: VersionTag): number =>
  compareVersions(a, b) || a.name.length - b.name.length || (a.name < b.name ? -1 : 1);

/** Comparing pre-releases is slow, so it is done only among the tags with the highest numbers. */
export function highest<T extends VersionTag>(tags: Iterable<T>): T | undefined {
  let leaders: T[] = [];
  for (const tag of tags) {
    const order = leaders[0] ? compareNumbers(tag, leaders[0]) : 1;
    if (order > 0) leaders = [];
    if (order >= 0) leaders.push(tag);
  }
  return leaders.sort(compareTags).at(-1);
}

/** The highest release or, before the first, the highest pre-release. */
export const highestRelease = <T extends VersionTag>(tags: readonly T[]): T | undefined =>
  highest(tags.filter(({ prerelease }) => !prerelease)) ?? highest(tags);

/** What comes before the version in a component's tag, such as `api/` in `api/v1.2.3`. */
export function componentPrefixOf(name: string): string | undefined {
  const prefix = /^(.*?[-/@_])v?\d+\.\d+\.\d/i.exec(name)?.[1];
  return prefix && !readTag(name) ? prefix : undefined;
}

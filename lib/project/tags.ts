// A project's version tags. In a monorepo they are those with its prefix, which their names here leave out.
import { GitError } from '../git/errors';
import { UNSHALLOW } from '../git/history';
import { excerpt, reasonOf, redact, UsageError } from '../system/errors';
import { readStamp } from '../version/stamp';
import {
  componentPrefixOf,
  highest,
  readSeriesTags,
  readTag,
  readTags,
  withoutPrefix,
  type VersionTag,
} from '../version/tags';
import { compareNumbers, compareVersions, formatVersion, releaseOf, type Version } from '../version/version';
import type { Project } from './project';

export interface PlacedTag extends VersionTag {
  readonly commit: string;
}

/** Of these tags the project's own, without its prefix. */
export const ownNames = ({ tagPrefix }: Project, names: readonly string[]): string[] => withoutPrefix(names, tagPrefix);

export const localTags = async (project: Project): Promise<string[]> =>
  ownNames(project, await project.repository().tagNames());

/** Advice for a project without tags of its own, in a repository where components have some. */
export async function prefixAdvice(project: Project): Promise<string | undefined> {
  const prefixes = new Set<string>();
  for (const name of await project.repository().tagNames()) {
    const prefix = componentPrefixOf(name);
    if (prefix && prefix !== project.tagPrefix) prefixes.add(prefix);
  }
  const flags = [...prefixes]
    .sort()
    .slice(0, 3)
    .map((prefix) => `-tag-prefix ${prefix}`);
  return flags.length > 0 ? `for a component's tags, give ${flags.join(' or ')}` : undefined;
}

export async function noTag(project: Project, where: string): Promise<GitError> {
  const { tagPrefix } = project;
  const isShallow = project.repository().isShallow();
  const usual = isShallow ? `this clone is shallow, so ${UNSHALLOW}` : `add one, such as "git tag ${tagPrefix}0.1.0"`;
  const remedy = (await prefixAdvice(project)) ?? usual;
  return new GitError(`no version tag ${tagPrefix && `that starts with ${tagPrefix} `}${where}; ${remedy}`);
}

/** The highest version tag, on any branch. */
export async function highestTag(project: Project): Promise<VersionTag> {
  const names = await localTags(project);
  const tag = highest(readTags(names)) ?? highest(readSeriesTags(names));
  if (!tag) throw await noTag(project, `in ${project.repository().root}`);
  return tag;
}

/** The local tags and, unless `offline`, the remote's. A remote that does not answer costs only a warning. */
export async function knownTags(project: Project, offline: boolean): Promise<string[]> {
  const repository = project.repository();
  const local = await localTags(project);
  const remote = offline ? undefined : await repository.remote();
  if (!remote) return local;
  try {
    return local.concat(ownNames(project, await repository.remoteTagNames(remote)));
  } catch (error) {
    project.context.warn(
      `cannot list the tags of ${remote.name}, so only local ones count: ${redact(reasonOf(error))}`,
    );
    return local;
  }
}

/** The version tags with their commits, in no order. `only` narrows them to those with these names. */
export async function placedTags(project: Project, only?: readonly string[]): Promise<PlacedTag[]> {
  const { tagPrefix } = project;
  const names = only && new Set(only.map((name) => tagPrefix + name));
  const tags: PlacedTag[] = [];
  for (const [whole, commit] of await project.repository().tagCommits({ names })) {
    if (names && !names.has(whole)) continue;
    const tag = whole.startsWith(tagPrefix) && readTag(whole.slice(tagPrefix.length));
    if (tag) tags.push(Object.assign(tag, { commit }));
  }
  return tags;
}

/** The names of the version tags with the highest numbers: `count` of them, and any that tie with the last. */
export async function topTagNames(project: Project, count: number): Promise<string[]> {
  const tags = readTags(await localTags(project)).sort(compareNumbers);
  const lowest = tags.at(-count);
  return tags.filter((tag) => !lowest || compareNumbers(tag, lowest) >= 0).map(({ name }) => name);
}

/** The tags with the three numbers of `version`, whatever their pre-release. */
function tagsOfRelease(version: Version, names: readonly string[]): VersionTag[] {
  // This filter is only for speed: it avoids parsing the tags of thousands of other versions.
  const pattern = new RegExp(`^[vV]?0*${version.major}(?:\\.0*${version.minor})?(?:\\.0*${version.patch})?(?:$|[-+])`);
  return readTags(names.filter((name) => pattern.test(name))).filter((tag) => compareNumbers(tag, version) === 0);
}

/** The name of a tag that holds this version, in any spelling. */
export function tagOf(version: Version, names: readonly string[]): string | undefined {
  const tags = tagsOfRelease(version, names);
  return tags.find((tag) => compareVersions(tag, version) === 0)?.name;
}

/** A channel that another step ignored would make a release of what was meant as a candidate. */
export function requireChannel(channel: string | undefined, step: string): void {
  if (channel === undefined) return;
  if (step !== 'rc') throw new UsageError('-channel goes with rc, as in "semver -channel beta cut rc"');
  if (!/^[a-z][a-z\d-]*$/i.test(channel))
    throw new UsageError(`-channel takes one word, such as beta, not "${excerpt(channel)}"`);
}

/** One above the highest `<channel>.N` among the tags of this version. */
export function nextCandidate(version: Version, names: readonly string[], channel = 'rc'): Version {
  let last = 0n;
  for (const { prerelease } of tagsOfRelease(version, names)) {
    const [, word, number] = /^(.*)\.(\d+)$/.exec(prerelease) ?? [];
    if (word === channel && number && BigInt(number) > last) last = BigInt(number);
  }
  return { ...version, prerelease: `${channel}.${last + 1n}` };
}

/** Why a candidate may not be what the user wants, if there is a reason. `inFile` is the version file's. */
export function warningForCandidate(
  candidate: Version,
  inFile: Version | undefined,
  names: readonly string[],
): string | undefined {
  const released = tagOf(releaseOf(candidate), names);
  if (released)
    return `${released} is already released, and ${formatVersion(candidate)} is below it; raise the version first`;
  // Only an unstamped pre-release is compared: a candidate is always below its release, and stamps sort by branch.
  if (!inFile?.prerelease || readStamp(inFile) || compareVersions(candidate, inFile) >= 0) return undefined;
  const channelOf = ({ prerelease }: Version): string => prerelease.replace(/\..*/, '');
  if (channelOf(candidate) !== channelOf(inFile))
    return `${formatVersion(candidate)} is below the version file's ${formatVersion(inFile)}, as pre-releases sort by their word`;
  return `${formatVersion(candidate)} is below the version file's ${formatVersion(inFile)}, as only tags are counted; fetch or add the missing ones`;
}

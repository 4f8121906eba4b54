// Which release a build becomes, and the tags that it gets.
import type { Unit } from '../../project/unit';
import { readStamp } from '../../version/stamp';
import type { VersionTag } from '../../version/tags';
import { compareNumbers, compareVersions, formatVersion, releaseOf, type Version } from '../../version/version';
import { ImageError, unlessRefused } from '../errors';
import { findOccasion, pushedTag, pushedTagAtHead, tagOfHead } from '../naming/occasion';
import { uses } from '../naming/placeholders';
import { releaseTags, withoutTaken, type ReleaseTag } from '../naming/release-tags';
import { goesByOccasion } from '../naming/tags';
import { templatesOfVersion } from '../naming/templates';
import { commitTag } from '../reference';
import type { Candidate } from './candidate';
import type { PromoteOptions } from '../options';

/** The git tag that this promotion is for, if it is for one. */
export async function gitTagOf(unit: Unit, choice: PromoteOptions): Promise<VersionTag | undefined> {
  return goesByOccasion(unit, choice) ? (await findOccasion(unit, choice.occasion)).tag : pushedTagAtHead(unit);
}

/** `mayBeLater` accepts a stamp that was made at any time since the commit, as "semver pre" in this job makes one. */
async function isBuildOfHead({ checkout }: Unit, candidate: Candidate, mayBeLater: boolean): Promise<boolean> {
  const { holder, image, tag, version } = candidate;
  const head = await checkout.findRepository()?.withHistory((history) => history.first());
  if (!head) return mayBeLater;
  const stamped = readStamp(version)?.seconds ?? -Infinity;
  if (tag?.includes(head.id.slice(0, 7)) || stamped === head.time || (mayBeLater && stamped > head.time)) return true;
  return (await holder.manifest(commitTag(head.id)).catch(unlessRefused))?.digest === image.digest;
}

const releaseOfTag = (tag: VersionTag): Version => ({ ...releaseOf(tag), prerelease: tag.prerelease });

function unsettled(unit: Unit, built: Version, tag: VersionTag): ImageError {
  return new ImageError(
    `the image was built as ${formatVersion(built)}, but HEAD is tagged ${unit.series().nameOf(tag)}, so its release is not settled\n` +
      `Give -occasion ${tag.prerelease ? 'prerelease' : 'release'} to promote it as ${formatVersion(releaseOfTag(tag))}, or -occasion branch to keep its own numbers.`,
  );
}

/** A branch's job may be at a tagged commit, as after "semver cut". It must not make a second release of that unasked. */
async function ownRelease(unit: Unit, { version }: Candidate, choice: PromoteOptions): Promise<Version> {
  const release = releaseOf(version);
  const tag = choice.occasion === undefined && goesByOccasion(unit, choice) && (await tagOfHead(unit));
  if (tag && compareVersions(tag, release) !== 0) throw unsettled(unit, version, tag);
  return release;
}

/** A build cannot know the version that its commit is tagged with later. So the git tag wins, if the build is that commit's. */
export async function releaseFor(
  unit: Unit,
  candidate: Candidate,
  gitTag: VersionTag | undefined,
  choice: PromoteOptions,
): Promise<Version> {
  if (!gitTag) return ownRelease(unit, candidate, choice);
  const release = releaseOfTag(gitTag);
  if (compareNumbers(candidate.version, gitTag) === 0) return release;
  const isOfThisJob = choice.from === undefined && pushedTag(unit) !== undefined;
  if (choice.occasion === undefined && !(await isBuildOfHead(unit, candidate, isOfThisJob)))
    throw unsettled(unit, candidate.version, gitTag);
  unit.context.warn(
    `the image was built as ${formatVersion(candidate.version)}, and becomes ${formatVersion(release)}, as HEAD is tagged ${unit.series().nameOf(gitTag)}`,
  );
  return release;
}

/** The release's first tag, or all of them. */
export async function tagsOfRelease(unit: Unit, release: Version, choice: PromoteOptions): Promise<ReleaseTag[]> {
  const facts = { unit, version: async () => release, branch: await unit.checkout.findRepository()?.branch() };
  const templates = templatesOfVersion(unit, release);
  const isFirstEnough = !choice.all && uses(templates[0] ?? '', 'version');
  const tags = await releaseTags(facts, isFirstEnough ? templates.slice(0, 1) : templates);
  const free = goesByOccasion(unit, choice) ? withoutTaken(unit, release, tags) : tags;
  if (free.length === 0) return releaseTags(facts, ['{version}']);
  return choice.all ? free : free.slice(0, 1);
}

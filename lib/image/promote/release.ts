// Which release a build becomes, and the tags that it gets.
import type { Unit } from '../../project/unit';
import { readStamp } from '../../version/stamp';
import type { VersionTag } from '../../version/tags';
import { compareNumbers, formatVersion, releaseOf, type Version } from '../../version/version';
import { ImageError, unlessRefused } from '../errors';
import { findOccasion, pushedTag, pushedTagAtHead } from '../naming/occasion';
import { uses } from '../naming/placeholders';
import { releaseTags, withoutTaken, type ReleaseTag } from '../naming/release-tags';
import { goesByOccasion } from '../naming/tags';
import { templatesOfVersion } from '../naming/templates';
import { commitTag } from '../reference';
import type { Candidate } from './candidate';

export interface ChoiceOptions {
  /** The build's tag or digest. The default is the build of what is checked out. */
  from?: string;
  /** `release` or `prerelease` gives the build the version of HEAD's tag. Any other occasion leaves it its own numbers. */
  occasion?: string;
  /** Give it all the release's tags, such as `X.Y`, `X` and `latest`, where no higher release holds them. */
  all?: boolean;
}

/** The git tag that this promotion is for, if it is for one. */
export async function gitTagOf(unit: Unit, choice: ChoiceOptions): Promise<VersionTag | undefined> {
  return goesByOccasion(unit, choice) ? (await findOccasion(unit, choice.occasion)).tag : pushedTagAtHead(unit);
}

async function isBuildOfHead({ checkout }: Unit, { holder, image, tag, version }: Candidate): Promise<boolean> {
  const head = await checkout.findRepository()?.withHistory((history) => history.first());
  if (!head) return false;
  if (tag?.includes(head.id.slice(0, 7)) || readStamp(version)?.seconds === head.time) return true;
  return (await holder.manifest(commitTag(head.id)).catch(unlessRefused))?.digest === image.digest;
}

/** A build cannot know the version that its commit is tagged with later. So the git tag wins, if the build is that commit's. */
export async function releaseFor(
  unit: Unit,
  candidate: Candidate,
  gitTag: VersionTag | undefined,
  { from, occasion }: ChoiceOptions,
): Promise<Version> {
  if (!gitTag) return releaseOf(candidate.version);
  const release = { ...releaseOf(gitTag), prerelease: gitTag.prerelease };
  if (compareNumbers(candidate.version, gitTag) === 0) return release;
  const [built, tag] = [formatVersion(candidate.version), unit.series().nameOf(gitTag)];
  const isOwn = from === undefined ? pushedTag(unit) !== undefined : await isBuildOfHead(unit, candidate);
  if (occasion === undefined && !isOwn)
    throw new ImageError(
      `the image was built as ${built}, but HEAD is tagged ${tag}, so its release is not settled\n` +
        `Give -occasion ${gitTag.prerelease ? 'prerelease' : 'release'} to promote it as ${formatVersion(release)}, or -occasion branch to keep its own numbers.`,
    );
  unit.context.warn(`the image was built as ${built}, and becomes ${formatVersion(release)}, as HEAD is tagged ${tag}`);
  return release;
}

/** The release's first tag, or all of them. */
export async function tagsOfRelease(unit: Unit, release: Version, choice: ChoiceOptions): Promise<ReleaseTag[]> {
  const facts = { unit, version: async () => release, branch: await unit.checkout.findRepository()?.branch() };
  const templates = templatesOfVersion(unit, release);
  const isFirstEnough = !choice.all && uses(templates[0] ?? '', 'version');
  const tags = await releaseTags(facts, isFirstEnough ? templates.slice(0, 1) : templates);
  const free = goesByOccasion(unit, choice) ? withoutTaken(unit, release, tags) : tags;
  if (free.length === 0) return releaseTags(facts, ['{version}']);
  return choice.all ? free : free.slice(0, 1);
}

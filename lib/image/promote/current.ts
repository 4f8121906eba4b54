// The image that a promotion means when -from names none: the build of what is checked out.
import { buildVersion } from '../../project/current';
import type { Unit } from '../../project/unit';
import { readStamp } from '../../version/stamp';
import type { VersionTag } from '../../version/tags';
import { compareNumbers, type Version } from '../../version/version';
import { ImageError } from '../errors';
import { fillIfKnown, uses } from '../naming/placeholders';
import { heldVersion, stampedVersion } from '../naming/tags';
import { entriesOf, templatesOfVersion } from '../naming/templates';
import { legalTag, tagOf } from '../reference';
import type { ImageStore } from '../store';
import { remedyForMissing, versionOfImage, type Candidate } from './candidate';

/** The versions that a build may have, the likeliest first. */
type Versions = [Version, ...Version[]];

/** Whether the version file may name the build that was tested for a tag. An earlier candidate is not a later one's. */
const mayLeadTo = (held: Version, tag: VersionTag): boolean =>
  readStamp(held) !== undefined || (!tag.prerelease && compareNumbers(held, tag) === 0);

/** Where the occasion names the image, a tag's job has named it after the tag, and any other after a stamp. */
async function versionsByOccasion(unit: Unit, tag?: VersionTag): Promise<Versions> {
  const held = heldVersion(unit);
  if (tag) return held && mayLeadTo(held, tag) ? [tag, held] : [tag];
  if (!held) return [await stampedVersion(unit)];
  if (readStamp(held) || !unit.checkout.findRepository()) return [held];
  // A finished promotion has written its release to the version file, and has made no git tag.
  const isPast = !held.prerelease && unit.series().find(held, unit.checkout.tagNames());
  return isPast ? [await stampedVersion(unit)] : [await stampedVersion(unit), held];
}

/** `tag` is the git tag that the promotion is for. */
export async function versionsOfBuild(unit: Unit, byOccasion: boolean, tag?: VersionTag): Promise<Versions> {
  if (byOccasion) return versionsByOccasion(unit, tag);
  const version = await buildVersion(unit);
  // A version file that was not raised for the tag names an old release, which must not be promoted in its place.
  const isStale = tag && !readStamp(version) && compareNumbers(version, tag) !== 0;
  return [isStale ? tag : version];
}

/** The tags that only this build can have. One such as `edge` may be on any other by now. */
async function lastingTags(unit: Unit, version: Version, byOccasion: boolean): Promise<string[]> {
  if (!byOccasion) return [tagOf(version)];
  const { release, prerelease, ...ofBuilds } = entriesOf(unit);
  const ofCommit = Object.values(ofBuilds)
    .flat()
    .filter((template) => uses(template, 'sha'));
  const ofVersion = readStamp(version) ? Object.values(ofBuilds).flat() : templatesOfVersion(unit, version);
  const withVersion = [...ofVersion.filter((template) => uses(template, 'version')), '{version}'];
  // A stamp tells two builds of one commit apart.
  const templates = readStamp(version) ? [...withVersion, ...ofCommit] : [...ofCommit, 'sha-{sha}', ...withVersion];
  const facts = { unit, version: async () => version, branch: await unit.checkout.findRepository()?.branch() };
  const tags = await Promise.all(templates.map((template) => fillIfKnown(template, facts)));
  return [...new Set(tags.flatMap((tag) => (tag ? legalTag(tag) : [])))];
}

/** `others` are searched only for a release: after a promotion to another registry, only that one has its tag. */
export async function currentCandidate(
  unit: Unit,
  versions: Versions,
  [source, ...others]: readonly [ImageStore, ...ImageStore[]],
  byOccasion: boolean,
): Promise<Candidate> {
  const tried: string[] = [];
  for (const version of versions) {
    const tags = await lastingTags(unit, version, byOccasion);
    tried.push(...tags);
    for (const holder of version.prerelease || version.build ? [source] : [source, ...others]) {
      for (const tag of tags) {
        const image = await holder.manifest(tag);
        if (!image) continue;
        // A commit's tag says nothing of the version, and a promotion or a new git tag changes what would be worked out.
        const isGuess = byOccasion && readStamp(version) && !tag.includes(tagOf(version));
        const built = isGuess ? await versionOfImage(unit, holder, image, async () => version) : version;
        return { image, version: built, holder, tag };
      }
    }
  }
  const names = [...new Set(tried)].join(' or ');
  throw new ImageError(
    `there is no image ${source.name}:${names}; ${await remedyForMissing(unit, source, versions[0])}`,
  );
}

// Releases that can be made, but may not be what the user wants.
import { isDevelopment } from '../version/development';
import { componentPrefixOf, highest, readReleaseTag, type VersionTag } from '../version/tags';
import {
  compareNumbers,
  compareVersions,
  describeLostZeros,
  formatVersion,
  NO_RELEASE,
  type Version,
} from '../version/version';
import type { Request, Standing } from './standing';

interface NamedTag extends VersionTag {
  prefix: string;
}

/** Words before a version that name no component. */
const GENERAL_WORDS = ['release', 'releases', 'rel', 'version'];

/** The tag has the unit's name, or a version that the unit's file holds or has gone on from. */
function seemsOwn(tag: NamedTag, { name, inFile }: Standing): boolean {
  if ([name, ...GENERAL_WORDS].includes(tag.prefix.slice(0, -1).toLowerCase())) return true;
  if (!inFile) return false;
  const order = compareNumbers(tag, inFile);
  return order === 0 || (order < 0 && isDevelopment(inFile) && tag.major === inFile.major);
}

/** Where nothing says what the tags look like: one such as widget-1.2.0, which seems to be the real last release. */
export function findPassedOver(standing: Standing, tagNames: readonly string[]): NamedTag | undefined {
  const { series, lastRelease = NO_RELEASE } = standing;
  if (series.prefix || series.letter !== undefined) return undefined;
  // The first test is only for speed, among thousands of plain tags.
  const named = tagNames
    .filter((name) => !/^v?\d/.test(name))
    .flatMap((name) => {
      const prefix = componentPrefixOf(name);
      const tag = prefix && readReleaseTag(name.slice(prefix.length));
      return tag ? { ...tag, prefix } : [];
    });
  return highest(named.filter((tag) => compareVersions(tag, lastRelease) > 0 && seemsOwn(tag, standing)));
}

export function doubtOfTags(standing: Standing, tagNames: readonly string[]): string | undefined {
  const tag = findPassedOver(standing, tagNames);
  if (!tag) return undefined;
  const { prefix, name } = tag;
  return `the tag ${prefix}${name} does not count as a release; if it is one, give -tag-prefix ${prefix}, or set "tag": "${prefix}${name.replace(/\d.*/, '')}{version}" in duat.json`;
}

export function doubtsOfVersion(version: Version, standing: Standing, { step }: Request): string[] {
  const { series, lastRelease, branchRelease } = standing;
  const model = typeof step === 'string' ? lastRelease : step;
  const lostZeros = model && describeLostZeros(model.name, version);
  const doubts = lostZeros ? [lostZeros] : [];
  if (branchRelease && compareVersions(version, branchRelease) < 0)
    doubts.push(
      `${formatVersion(version)} is below ${series.nameOf(branchRelease)}, which another branch has released; to go on from that, name a higher version`,
    );
  return doubts;
}

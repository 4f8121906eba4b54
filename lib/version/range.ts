// Ranges of versions, as npm writes them.
import type Range from 'semver/classes/range';
import { excerpt, UsageError } from '../system/errors';
import { VersionError } from './errors';
import { formatVersion, releaseOf, toSemVer, type Version } from './version';

function parseRange(text: string): Range | undefined {
  const RangeClass = require('semver/classes/range') as typeof Range;
  try {
    return new RangeClass(text);
  } catch {
    return undefined;
  }
}

export const isRange = (text: string): boolean => parseRange(text) !== undefined;

/** npm reads an empty range as "any", but here it is more likely a variable that was not set. */
export function requireRange(text: string): string {
  if (text.trim() && parseRange(text)) return text;
  throw new UsageError(`"${excerpt(text)}" is no range; write it like ^1.2, 1.x or ">=1.2.3 <2"`);
}

/** As in npm, a pre-release is in a range only if the range names a pre-release of the same version. */
export const satisfies = (version: Version, range: string): boolean =>
  parseRange(range)?.test(toSemVer(version)) ?? false;

/** For `-range`, which guards a release line. The pre-releases of a version in the range belong to that line. */
export const isInReleaseRange = (version: Version, range: string): boolean =>
  satisfies(version, range) || satisfies(releaseOf(version), range);

export function requireInLine(version: Version, range: string | undefined): void {
  if (range === undefined || isInReleaseRange(version, requireRange(range))) return;
  throw new VersionError(
    `${formatVersion(version)} is outside the range ${excerpt(range)}; release it from another branch, or widen -range`,
  );
}

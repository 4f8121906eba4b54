// What a plan is made from: where each unit stands, and what is asked for.
import { excerpt, UsageError } from '../system/errors';
import { didYouMean } from '../system/suggest';
import type { LoggedCommit, RaiseRules } from '../version/conventional';
import type { TagSeries } from '../version/series';
import { readTag, type VersionTag } from '../version/tags';
import type { Version } from '../version/version';

/** A unit that needs another in order to run. */
export interface Dependent {
  name: string;
  /** Whether its range lets this version of the other one in. */
  admits(version: Version): boolean;
}

/** Where one unit stands. */
export interface Standing {
  name: string;
  series: TagSeries;
  rules: RaiseRules;
  /** What its version file holds, if it has one. */
  inFile?: Version;
  /** Its tags say what its version is, and a version file only follows them. */
  goesByTags: boolean;
  /** The highest release in HEAD's history. */
  lastRelease?: VersionTag;
  /** The highest pre-release since, if that is above `lastRelease`. */
  lastCandidate?: VersionTag;
  /** The commits since `lastRelease` that count for it, newest first. */
  commits: readonly LoggedCommit[];
  /** On the default branch: the highest release above `lastRelease`, from a branch that was never merged. */
  branchRelease?: VersionTag;
  /** The word of the development version that follows each release, where duat.json names one. */
  development?: string;
  /** The id of the commit that wrote the development version to the file. Known only where no other has a change. */
  opening?: string;
  /** Nobody asked for this unit by name. It may be an example or a tool that is never released. */
  isOptional?: boolean;
  /** The plan only gives a build its numbers, and nothing is released. */
  isBuild?: boolean;
  /** Its version is printed and written with the letter of its tags. */
  keepsTagLetter?: boolean;
  /** A version as its file would hold it. Python, for one, has fewer spellings than SemVer. */
  asStored?(version: Version): Version;
  /** Asked only of a unit that gets a release, or has a development version. */
  dependents?(): Dependent[];
}

const STEPS = ['next', 'major', 'minor', 'patch', 'rc', 'release'] as const;

export interface Request {
  step: (typeof STEPS)[number] | VersionTag;
  /** The word of a candidate, in place of `rc`. */
  channel?: string;
  /** The `v` before the version, in the tag too. */
  letter?: string;
  /** The npm range that a new version must be in. */
  range?: string;
}

export function parseStep(text: string): Request['step'] {
  // A version's tag must be found again as a version's.
  const step = STEPS.find((name) => name === text) ?? readTag(text);
  if (step) return step;
  throw new UsageError(`cut takes ${STEPS.join(', ')} or a version, not "${excerpt(text)}"${didYouMean(text, STEPS)}`);
}

/** What a unit calls its version now. */
export function currentOf({ goesByTags, lastCandidate, lastRelease, inFile }: Standing): Version | undefined {
  return goesByTags ? (lastCandidate ?? lastRelease ?? inFile) : inFile;
}

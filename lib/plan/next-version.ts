// The version that one unit gets, by its own commits and the step that is asked for.
import { GitError } from '../git/errors';
import { nextCandidate } from '../version/candidate';
import { askedVersion, changesOf, raiseFor } from '../version/conventional';
import { developmentAfter, isDevelopment } from '../version/development';
import { readStamp } from '../version/stamp';
import { isDateOrBuild } from '../version/tags';
import {
  bump,
  compareNumbers,
  compareVersions,
  formatVersion,
  NO_RELEASE,
  prefixOf,
  releaseOf,
  type Part,
  type Version,
} from '../version/version';
import { findPassedOver } from './doubts';
import { currentOf, type Request, type Standing } from './standing';

type Warn = (message: string) => void;

export interface Raised {
  version: Version;
  /** The version was raised by hand, further than the commits call for. */
  isAhead?: boolean;
}

const isNew = (version: Version, { lastRelease = NO_RELEASE }: { lastRelease?: Version }): boolean =>
  compareVersions(version, lastRelease) > 0;

const raisedByCommits = ({ lastRelease, commits, rules }: Standing, warn?: Warn): Version =>
  raiseFor(releaseOf(lastRelease ?? NO_RELEASE), commits, rules, warn);

/** No release goes below the numbers that the unit has already, in its file or as its current tag. */
export function floorOf(standing: Standing): Version {
  const current = currentOf(standing) ?? NO_RELEASE;
  const { inFile = current } = standing;
  return releaseOf(compareVersions(inFile, current) > 0 ? inFile : current);
}

/** A development version is above the last release, but is no reason for a release until some work follows it. */
function awaitsWork({ inFile, lastRelease, lastCandidate, commits, rules, development, opening }: Standing): boolean {
  if (!inFile || !isDevelopment(inFile) || !lastRelease || lastCandidate) return false;
  const changes = commits.filter(({ id }) => id !== opening).flatMap((commit) => changesOf(commit, rules));
  // Nobody chose the version that `cut` itself wrote, so it does not overrule what a commit's type says.
  const isAutomatic = development && compareNumbers(inFile, developmentAfter(lastRelease, development)) === 0;
  return isAutomatic ? changes.every(({ type }) => type) : changes.length === 0;
}

/** What the commits call for, but not less than the floor, unless a footer asks for it. Undefined for no release. */
function calledFor(standing: Standing, warn: Warn): Raised | undefined {
  const { lastRelease, lastCandidate, commits } = standing;
  const asked = askedVersion(lastRelease, commits);
  // A pre-release that was asked for and has been cut leads on to its release.
  const isCut = asked && lastCandidate && compareVersions(asked, lastCandidate) <= 0;
  if (asked) return isNew(asked, standing) ? { version: isCut ? releaseOf(asked) : asked } : undefined;

  const raised = raisedByCommits(standing, warn);
  // Before its first release, an optional unit's version alone is no reason.
  if (standing.isOptional && !lastRelease && !isNew(raised, standing)) return undefined;
  if (!isNew(raised, standing) && awaitsWork(standing)) return undefined;
  const floor = floorOf(standing);
  if (compareVersions(floor, raised) > 0) return { version: floor, isAhead: true };
  return isNew(raised, standing) ? { version: raised } : undefined;
}

/** Without a release tag all commits count from 0.0.0, which is wrong where the tags were not fetched or not named. */
function checkFirstRelease(standing: Standing, tagNames: readonly string[], warn: Warn): void {
  const { series, inFile } = standing;
  if (standing.lastRelease || standing.lastCandidate || standing.isOptional) return;
  const advice = series.read(tagNames).length === 0 ? series.adviceAmong(tagNames) : undefined;
  // Nothing but the tags of components says what the version is.
  if (!inFile && advice && !series.prefix) throw new GitError(`no version tag leads to HEAD; ${advice}`);
  if (!inFile || compareVersions(releaseOf(inFile), NO_RELEASE) === 0) return;
  // These have warnings of their own.
  if (standing.branchRelease || findPassedOver(standing, tagNames)) return;
  const remedy = advice ?? `if it has been released, run "git fetch --tags" or tag that commit`;
  warn(
    `no release tag leads to HEAD, so all commits count from 0.0.0, although the version file holds ${formatVersion(inFile)}; ${remedy}`,
  );
}

/** With tags of both kinds and nothing else to go by, a date may name a release or a build. */
function checkDatedRelease({ series, lastRelease, inFile }: Standing, tagNames: readonly string[], warn: Warn): void {
  if (!lastRelease || !isDateOrBuild(lastRelease) || inFile) return;
  // A tag in the very shape that the settings ask for is meant.
  if (series.letter === prefixOf(lastRelease.name)) return;
  const other = series.read(tagNames).findLast((tag) => !isDateOrBuild(tag));
  if (other)
    warn(
      `${series.nameOf(lastRelease)} counts as the last release, although there is ${series.nameOf(other)} too; to say which kind is meant, set "tag" or "files" in duat.json`,
    );
}

/** A version file decides over a candidate's tag, which `build` and -g go by. */
function checkCandidate({ series, lastCandidate }: Standing, { version }: Raised, warn: Warn): void {
  if (!lastCandidate || compareNumbers(lastCandidate, version) <= 0) return;
  const release = formatVersion(releaseOf(lastCandidate));
  warn(
    `${formatVersion(version)} is below ${series.nameOf(lastCandidate)}, which this branch has; to go on from that tag, run "semver cut ${release}"`,
  );
}

/** The release of the current version, although commits since its first candidate may call for more. */
function releaseOfCandidate(standing: Standing, current: Version, warn: Warn): Version {
  const { series, lastRelease } = standing;
  const release = releaseOf(current);
  const called = raisedByCommits(standing);
  if (lastRelease && isNew(release, standing) && compareVersions(called, release) > 0)
    warn(
      `the commits since ${series.nameOf(lastRelease)} call for ${formatVersion(called)}, not ${formatVersion(release)}; "semver cut" releases that`,
    );
  return release;
}

/** `minor` and `major` always step, even from a pre-release that has made that step already. */
function checkSkipped(
  current: Version,
  step: Part,
  { series }: Standing,
  tagNames: readonly string[],
  warn: Warn,
): void {
  const hasStepped = current.patch === 0 && (step === 'minor' || (step === 'major' && current.minor === 0));
  const release = releaseOf(current);
  if (!hasStepped || !current.prerelease || readStamp(current) || series.find(release, tagNames)) return;
  warn(
    `${step} raises ${formatVersion(current)} to ${formatVersion(bump(current, step))}, and so skips ${formatVersion(release)}; "semver cut release" releases that`,
  );
}

/** Undefined when there is nothing to release. */
export function nextVersion(
  standing: Standing,
  { step, channel }: Request,
  tagNames: readonly string[],
  warn: Warn,
): Raised | undefined {
  if (typeof step !== 'string') return { version: step };
  const current = currentOf(standing) ?? NO_RELEASE;
  const isRaisedAlready = isNew(releaseOf(current), standing);
  checkDatedRelease(standing, tagNames, warn);
  if (step === 'release') return { version: releaseOfCandidate(standing, current, warn) };

  if (step === 'next' || step === 'rc') {
    // The first candidate of a version that was set by hand needs no earlier release.
    if (step === 'next' || !isRaisedAlready) checkFirstRelease(standing, tagNames, warn);
    const raised = calledFor(standing, warn);
    if (raised && !standing.goesByTags) checkCandidate(standing, raised, warn);
    if (!raised || step === 'next') return raised;
    const counting = { series: standing.series, tagNames, channel, current };
    return { ...raised, version: nextCandidate(releaseOf(raised.version), counting, warn) };
  }

  if (isRaisedAlready) checkSkipped(current, step, standing, tagNames, warn);
  // A patch only clears a pre-release, but a stamp may have been put on a version that is released.
  const isStampedRelease = readStamp(current) !== undefined && !isRaisedAlready;
  return { version: bump(isStampedRelease ? releaseOf(current) : current, step) };
}

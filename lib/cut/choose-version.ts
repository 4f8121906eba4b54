// The version that a release gets.
import type { Project } from '../project/project';
import { checkFirstRelease, nextVersion, requireUntaken, type Unreleased } from '../project/releases';
import { warningForCandidate, nextCandidate } from '../project/tags';
import { excerpt, UsageError } from '../system/errors';
import { didYouMean } from '../system/suggest';
import { changesOf, raiseFor } from '../version/conventional';
import { VersionError } from '../version/errors';
import { readStamp } from '../version/stamp';
import { readTag } from '../version/tags';
import { bump, compareVersions, formatVersion, NO_RELEASE, releaseOf, type Version } from '../version/version';

const STEPS = ['next', 'major', 'minor', 'patch', 'rc', 'release'] as const;

export type Request = (typeof STEPS)[number] | Version;

export function parseRequest(text: string): Request {
  const step = STEPS.find((name) => name === text);
  if (step) return step;
  // Its tag must be found again as a version's.
  const version = readTag(text);
  if (!version)
    throw new UsageError(
      `cut takes ${STEPS.join(', ')} or a version, not "${excerpt(text)}"${didYouMean(text, STEPS)}`,
    );
  return version;
}

export interface Situation {
  unreleased: Unreleased;
  /** What the project calls its version now: the version file's or, with -g, its latest tag. */
  current: Version | undefined;
  /** The version file's, if there is one. */
  inFile: Version | undefined;
  /** The project's tags, here and on the remote. */
  tags: readonly string[];
  /** The word of a candidate. */
  channel?: string;
}

function candidateOf(project: Project, release: Version, { tags, channel, current }: Situation): Version {
  const candidate = nextCandidate(release, tags, channel);
  const doubt = warningForCandidate(candidate, current, tags);
  if (doubt) project.context.warn(doubt);
  return candidate;
}

/** The release of the current version, although commits since its first candidate may call for more. */
function releaseOfCandidate(project: Project, { unreleased, current = NO_RELEASE }: Situation): Version {
  const release = releaseOf(current);
  const { last, commits } = unreleased;
  const called = raiseFor(releaseOf(last ?? NO_RELEASE), commits, project.settings());
  if (last && compareVersions(release, last) > 0 && compareVersions(called, release) > 0)
    project.context.warn(
      `the commits since ${project.tagPrefix}${last.name} call for ${formatVersion(called)}, not ${formatVersion(release)}; "semver cut" releases that`,
    );
  return release;
}

/** Undefined when there is nothing to release. */
async function versionFor(project: Project, request: Request, situation: Situation): Promise<Version | undefined> {
  if (typeof request !== 'string') return request;
  const { unreleased, inFile, current = NO_RELEASE } = situation;
  const isNew = (version: Version): boolean => compareVersions(version, unreleased.last ?? NO_RELEASE) > 0;
  if (request === 'release') return releaseOfCandidate(project, situation);

  if (request === 'next' || request === 'rc') {
    // The first candidate of a version that was set by hand needs no earlier release.
    if (request === 'next' || !isNew(releaseOf(current))) await checkFirstRelease(project, unreleased, inFile);
    const floor = inFile && compareVersions(inFile, current) > 0 ? inFile : current;
    const next = nextVersion(project, unreleased, releaseOf(floor));
    if (!isNew(next)) return undefined;
    return request === 'rc' ? candidateOf(project, releaseOf(next), situation) : next;
  }

  // A patch only clears a pre-release, but a stamp may have been put on a version that is released.
  const isStampedRelease = readStamp(current) !== undefined && !isNew(releaseOf(current));
  return bump(isStampedRelease ? releaseOf(current) : current, request);
}

/** Why the commits call for no release. */
export function describeNothing(project: Project, { commits }: Unreleased, since: string): string {
  const changes = commits.flatMap((commit) => changesOf(commit, project.settings()));
  if (changes.length === 0) return `there is no change since ${since}`;
  // A word that is no type yet becomes one when duat.json names it.
  const types = changes.map(({ type, subject }) => type || /^([a-z]+)(?:\(.*?\))?: /.exec(subject)?.[1] || 'no type');
  return `the commits since ${since} raise nothing (${[...new Set(types)].slice(0, 12).join(', ')})`;
}

/** Undefined when there is nothing to release. A version that must not be released is an error. */
export async function chooseVersion(
  project: Project,
  request: Request,
  situation: Situation,
): Promise<Version | undefined> {
  const version = await versionFor(project, request, situation);
  if (version) requireReleasable(project, version, situation.unreleased, situation.tags);
  return version;
}

/** `tags` are the project's, here and on the remote. */
export function requireReleasable(
  project: Project,
  version: Version,
  { last }: Unreleased,
  tags: readonly string[],
): void {
  if (readStamp(version))
    throw new VersionError(
      `${formatVersion(version)} has a stamp, which marks a build and is never tagged; leave it out`,
    );
  if (last && compareVersions(version, last) <= 0) {
    const tag = project.tagPrefix + last.name;
    const problem =
      compareVersions(version, last) === 0
        ? `is released: the tag ${tag} exists already`
        : `is not above this branch's last release, ${tag}`;
    throw new VersionError(`${formatVersion(version)} ${problem}; name a higher version`);
  }
  requireUntaken(project, version, tags);
}

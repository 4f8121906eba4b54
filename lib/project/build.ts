// A version for every commit, which all clones agree on and which is written nowhere.
import { GitError } from '../git/errors';
import { leastRelease } from '../plan/plan';
import { nameSome } from '../system/errors';
import { raiseFor } from '../version/conventional';
import { NoVersionError, VersionError } from '../version/errors';
import { MAX_STAMP_SECONDS, withStamp } from '../version/stamp';
import { bump, compareNumbers, releaseOf, type Version } from '../version/version';
import { commitsAfter } from './history/branch-release';
import { releaseAtHead } from './history/tags';
import { countedCommits } from './history/unreleased';
import { planAloud, standingInHistory, type UnitStanding } from './standings';
import type { Unit } from './unit';

/** Manifests count here with -g too, so that every tool gives one version. Once there is a tag, they are optional. */
function versionInFiles(unit: Unit, hasTag: boolean): Version | undefined {
  try {
    return unit.anyVersionFiles().source.firstVersion();
  } catch (error) {
    if (error instanceof NoVersionError || (hasTag && error instanceof VersionError)) return undefined;
    throw error;
  }
}

/** A root whose components have taken over may still have the tags from before. */
function warnOfOldTags(unit: Unit, tag: string): void {
  if (unit.isComponent() || unit.settings().files || unit.series().prefix) return;
  const paths = unit.innerParts().map(({ path }) => path);
  if (paths.length > 0)
    unit.context.warn(
      `this goes by the tag ${tag}, although the versions are now in ${nameSome(paths)}; name a component with -component, or confirm the tags with "files": [] in duat.json`,
    );
}

/** A build of the default branch is above what a release branch has released, too. */
async function aboveBranchRelease(version: Version, standing: UnitStanding): Promise<Version> {
  const { unit, branchRelease, rules } = standing;
  if (!branchRelease || compareNumbers(version, branchRelease) > 0) return version;
  const commits = await countedCommits(unit, await commitsAfter(unit, branchRelease, standing));
  const raised = raiseFor(branchRelease, commits, rules);
  return compareNumbers(raised, branchRelease) > 0 ? raised : bump(branchRelease, 'patch');
}

/** The next release with the branch and the stamp of the commit's time. That is never a release, even at one's commit. */
export async function stampedVersionOfHead(unit: Unit): Promise<Version> {
  const standing = await standingInHistory(unit);
  const { head, series, lastRelease } = standing;
  const lastTag = standing.lastCandidate ?? lastRelease;
  if (!head) throw new GitError('there is no commit to give a version yet');
  const inFile = versionInFiles(unit, lastTag !== undefined);
  if (lastTag && !inFile) warnOfOldTags(unit, series.nameOf(lastTag));
  const [planned] = planAloud([{ ...standing, inFile, isBuild: true }], { step: 'next' });
  // A build is above the last release, even when its commits raise nothing.
  const own = planned?.next?.version ?? leastRelease({ ...standing, inFile });
  const next = await aboveBranchRelease(own, standing);
  const time = Math.min(Math.max(head.time, 0), MAX_STAMP_SECONDS);
  return withStamp(releaseOf(next), await unit.checkout.branchForStamp(), time);
}

/** HEAD's version tag, or else its stamped version. */
export async function versionOfHead(unit: Unit): Promise<Version> {
  const tag = await releaseAtHead(unit);
  return tag ? { ...releaseOf(tag), prerelease: tag.prerelease, build: tag.build } : stampedVersionOfHead(unit);
}

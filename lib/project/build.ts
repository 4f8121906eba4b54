// A version for every commit, which all clones agree on and which is written nowhere.
import { GitError } from '../git/errors';
import { NoVersionError, VersionError } from '../version/errors';
import { MAX_STAMP_SECONDS, withStamp } from '../version/stamp';
import { highest, readTags, type VersionTag } from '../version/tags';
import { bump, compareNumbers, NO_RELEASE, releaseOf, type Version } from '../version/version';
import type { Project } from './project';
import { checkFirstRelease, findUnreleased, nextVersion } from './releases';
import { ownNames } from './tags';
import { findVersionFiles } from './version-files';

export async function tagAtHead(project: Project): Promise<VersionTag | undefined> {
  return highest(readTags(ownNames(project, await project.repository().tagsAtHead())));
}

/** Manifests count here with -g too, so that every tool gives one version. Once there is a tag, they are optional. */
function versionInFiles(project: Project, hasTag: boolean): Version | undefined {
  try {
    return findVersionFiles(project, { withManifests: true }).source.firstVersion();
  } catch (error) {
    if (error instanceof NoVersionError || (hasTag && error instanceof VersionError)) return undefined;
    throw error;
  }
}

/** HEAD's version tag. Without one, the next release with the branch and the stamp of the commit's time. */
export async function versionOfHead(project: Project): Promise<Version> {
  const tag = await tagAtHead(project);
  if (tag) return { ...releaseOf(tag), prerelease: tag.prerelease, build: tag.build };

  const unreleased = await findUnreleased(project);
  const { head, last = NO_RELEASE, latest = NO_RELEASE } = unreleased;
  if (!head) throw new GitError('there is no commit to give a version yet');
  const inFile = versionInFiles(project, unreleased.latest !== undefined);
  await checkFirstRelease(project, unreleased, inFile);
  const [floor] = [bump(releaseOf(last), 'patch'), latest, inFile ?? NO_RELEASE].sort((a, b) => compareNumbers(b, a));
  const next = releaseOf(nextVersion(project, unreleased, releaseOf(floor as Version)));
  return withStamp(next, await project.branchForStamp(), Math.min(Math.max(head.time, 0), MAX_STAMP_SECONDS));
}

// The releases that must not be made.
import { excerpt, UsageError } from '../system/errors';
import { VersionError } from '../version/errors';
import { readStamp } from '../version/stamp';
import { compareVersions, formatVersion, type Version } from '../version/version';
import type { Standing } from './standing';

export function requireReleasable(version: Version, standing: Standing, tagNames: readonly string[]): void {
  const { series, lastRelease } = standing;
  const shown = formatVersion(version);
  if (readStamp(version))
    throw new VersionError(`${shown} has a stamp, which marks a build and is never tagged; leave it out`);
  if (lastRelease && compareVersions(version, lastRelease) <= 0) {
    const tag = series.nameOf(lastRelease);
    const problem =
      compareVersions(version, lastRelease) === 0
        ? `is released: the tag ${tag} exists already`
        : `is not above this branch's last release, ${tag}`;
    throw new VersionError(`${shown} ${problem}; name a higher version`);
  }
  // A version names one commit.
  const taken = series.find(version, tagNames);
  if (taken)
    throw new VersionError(
      `${shown} is taken: the tag ${series.nameOf(taken)} exists already; merge that release, or name a higher version`,
    );
}

/** Git's rules for the names of refs. Asking git would take a process for each of a workspace's tags. */
const ILLEGAL_IN_TAG = /^[-/]|[\0-\x20\x7f~^:?*[\\]|\.\.|@\{|\/\/|(?:^|\/)\.|\.lock(?:\/|$)|[./]$/;

export function requireTagName(name: string): void {
  if (ILLEGAL_IN_TAG.test(name))
    throw new UsageError(`git takes no tag named "${excerpt(name)}"; check -tag-prefix, or the "tag" in duat.json`);
}

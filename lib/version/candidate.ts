// Candidates for a release, such as 1.2.3-rc.2. Each channel has a count of its own.
import { excerpt, UsageError } from '../system/errors';
import { isDevelopment } from './development';
import type { TagSeries } from './series';
import { readStamp } from './stamp';
import { compareVersions, formatVersion, releaseOf, type Version } from './version';

/** A channel that another step ignored would make a release of what was meant as a candidate. */
export function requireChannel(channel: string | undefined, step: string): void {
  if (channel === undefined) return;
  if (step !== 'rc') throw new UsageError('-channel goes with rc, as in "semver -channel beta cut rc"');
  if (!/^[a-z][a-z\d-]*$/i.test(channel))
    throw new UsageError(`-channel takes one word, such as beta, not "${excerpt(channel)}"`);
}

interface Counting {
  series: TagSeries;
  tagNames: readonly string[];
  channel?: string;
  /** The version that the candidate replaces. */
  current?: Version;
}

/** Why a candidate may not be what the user wants, if there is a reason. */
function doubtOf(candidate: Version, { series, tagNames, current }: Counting): string | undefined {
  const released = series.find(releaseOf(candidate), tagNames);
  if (released)
    return `${released.name} is already released, and ${formatVersion(candidate)} is below it; raise the version first`;
  // Only an unstamped pre-release is compared: a candidate is always below its release, and stamps sort by branch.
  if (!current?.prerelease || readStamp(current) || compareVersions(candidate, current) >= 0) return undefined;
  if (isDevelopment(current)) return undefined;
  const channelOf = ({ prerelease }: Version): string => prerelease.replace(/\..*/, '');
  const problem = `${formatVersion(candidate)} is below the version file's ${formatVersion(current)}`;
  if (channelOf(candidate) !== channelOf(current)) return `${problem}, as pre-releases sort by their word`;
  return `${problem}, as only tags are counted; fetch or add the missing ones`;
}

/** One above the highest `<channel>.N` among the tags of this version. */
export function nextCandidate(version: Version, counting: Counting, warn: (message: string) => void): Version {
  const { series, tagNames, channel = 'rc' } = counting;
  let count = 0n;
  for (const { prerelease } of series.withNumbersOf(version, tagNames)) {
    const [, word, number] = /^(.*)\.(\d+)$/.exec(prerelease) ?? [];
    if (word === channel && number && BigInt(number) > count) count = BigInt(number);
  }
  const candidate = { ...version, prerelease: `${channel}.${count + 1n}` };
  const doubt = doubtOf(candidate, counting);
  if (doubt) warn(doubt);
  return candidate;
}

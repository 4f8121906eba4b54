// The stamp that orders development builds: Unix seconds in base 25, with the letters a to z without l.
import { excerpt, UsageError } from '../system/errors';
import { parseTime } from '../system/time';
import { VersionError } from './errors';
import { formatVersion, type Version } from './version';

const LETTERS = 'abcdefghijkmnopqrstuvwxyz';
const LENGTH = 11;

/** Three leading a's last until the year 6805, and tell a stamp from a word such as "improvement". */
const STAMPED = /^(?:(.*)-)?(aaa[a-km-z]{8})$/;

export const MAX_STAMP_SECONDS = LETTERS.length ** 8 - 1;

export function encodeStamp(seconds: number): string {
  let stamp = '';
  for (let rest = seconds; stamp.length < LENGTH; rest = Math.floor(rest / LETTERS.length)) {
    stamp = LETTERS.charAt(rest % LETTERS.length) + stamp;
  }
  return stamp;
}

/** The branch and time of a stamped pre-release. */
export function readStamp({
  prerelease,
}: Pick<Version, 'prerelease'>): { branch: string; seconds: number } | undefined {
  const [, branch = '', stamp] = STAMPED.exec(prerelease) ?? [];
  if (!stamp) return undefined;
  return { branch, seconds: [...stamp].reduce((sum, letter) => sum * LETTERS.length + LETTERS.indexOf(letter), 0) };
}

export function requireStamp(version: Version): { branch: string; seconds: number } {
  const stamp = readStamp(version);
  if (!stamp) throw new VersionError(`${formatVersion(version)} has no stamp; "semver pre" adds one`);
  return stamp;
}

export function parseStampTime(text: string): number {
  const seconds = parseTime(text) ?? -1;
  if (seconds >= 0 && seconds <= MAX_STAMP_SECONDS) return seconds;
  throw new UsageError(
    `"${excerpt(text)}" is no time for a stamp; give Unix seconds, or write it like 2019-04-04T00:19:40Z`,
  );
}

/** The first time, from `seconds` on, whose stamp is above the version's. */
export function secondsAfter(version: Version, seconds: number): number {
  return Math.max(seconds, (readStamp(version)?.seconds ?? -1) + 1);
}

export function withStamp(version: Version, branch: string, seconds: number): Version {
  return { ...version, prerelease: `${branch.replace(/[^0-9A-Za-z]/gu, '-')}-${encodeStamp(seconds)}` };
}

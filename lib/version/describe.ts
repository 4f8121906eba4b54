import { formatTime } from '../system/time';
import { readStamp } from './stamp';
import { formatVersion, type Version } from './version';

/** A version and its parts, as plain data. */
export interface VersionInfo {
  version: string;
  major: number;
  minor: number;
  patch: number;
  /** Empty for a release. */
  prerelease: string;
  build: string;
  /** Of a stamped pre-release: its branch, as the version spells it. */
  branch?: string;
  /** Of a stamped pre-release: its time, in RFC 3339. */
  time?: string;
}

export function describeVersion(version: Version): VersionInfo {
  const { major, minor, patch, prerelease, build } = version;
  const stamp = readStamp(version);
  const stamped = stamp && { branch: stamp.branch, time: formatTime(stamp.seconds) };
  return { version: formatVersion(version), major, minor, patch, prerelease, build, ...stamped };
}

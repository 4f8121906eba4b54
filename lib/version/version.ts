import type SemVer from 'semver/classes/semver';
import { excerpt } from '../system/errors';
import { lazy } from '../system/lazy';
import { VersionError } from './errors';

export interface Version {
  readonly major: number;
  readonly minor: number;
  readonly patch: number;
  /** Without its dash; empty for a release. */
  readonly prerelease: string;
  /** Without its plus sign. */
  readonly build: string;
}

export type Part = 'major' | 'minor' | 'patch';

export const MAX_VERSION_LENGTH = 1024;
const MAX_DIGITS = 15;

/** What comes before a project's first release. */
export const NO_RELEASE: Version = { major: 0, minor: 0, patch: 0, prerelease: '', build: '' };

const NUMBER = String.raw`(\d{1,${MAX_DIGITS}})`;

const IDENTIFIERS = String.raw`[0-9A-Za-z-]+(?:\.[0-9A-Za-z-]+)*`;

/** Looser than SemVer, as the Go suite was: a `v`, missing parts and leading zeros are all read. */
const PATTERN = new RegExp(
  String.raw`^[vV]?${NUMBER}(?:\.${NUMBER})?(?:\.${NUMBER})?(?:-(${IDENTIFIERS}))?(?:\+(${IDENTIFIERS}))?$`,
);

export function parseVersion(text: string): Version | undefined {
  const match = text.length <= MAX_VERSION_LENGTH && PATTERN.exec(text);
  if (!match) return undefined;
  return {
    major: Number(match[1]),
    minor: Number(match[2] ?? 0),
    patch: Number(match[3] ?? 0),
    prerelease: match[4] ?? '',
    build: match[5] ?? '',
  };
}

/** `place` starts the error's message. */
export function notAVersion(text: string, place: string): VersionError {
  const pastLimit = (limit: string): VersionError =>
    new VersionError(`${place}"${excerpt(text)}" is not a version: it exceeds the limit of ${limit}`);
  if (text.length > MAX_VERSION_LENGTH) return pastLimit('1,024 characters');
  const numbers = /^v?([\d.]*)/i.exec(text)?.[1]?.split('.') ?? [];
  if (numbers.some((number) => number.length > MAX_DIGITS)) return pastLimit(`${MAX_DIGITS} digits in a number`);
  const problem = text ? `"${excerpt(text)}" is not a version` : 'the version is empty';
  return new VersionError(`${place}${problem}; write it like 1.2.3 or 1.2.3-rc.1`);
}

export function requireVersion(text: string, place = ''): Version {
  const version = parseVersion(text);
  if (!version) throw notAVersion(text, place);
  return version;
}

export function formatVersion({ major, minor, patch, prerelease, build }: Version): string {
  return `${major}.${minor}.${patch}${prerelease && `-${prerelease}`}${build && `+${build}`}`;
}

/** The numbers of `version`, with the leading zeros that a spelling such as 2031.04.09 would give them. */
function paddedLike(spelling: string, { major, minor, patch }: Version): string {
  const models = /^v?([\d.]*)/i.exec(spelling)?.[1]?.split('.') ?? [];
  const widthOf = (model = ''): number => (model.startsWith('0') ? model.length : 0);
  return [major, minor, patch].map((number, index) => String(number).padStart(widthOf(models[index]), '0')).join('.');
}

/** A warning, if `version` takes the place of a spelling with leading zeros, and would have had some too. */
export function describeLostZeros(spelling: string, version: Version): string | undefined {
  const plain = formatVersion(releaseOf(version));
  const padded = paddedLike(spelling, version);
  if (padded === plain) return undefined;
  return `the version is spelled ${plain}, not ${padded}: SemVer has no leading zeros, and dated versions are not supported`;
}

/** The `v` that a spelling starts with, if it has one. */
export const prefixOf = (spelling: string): string => /^v?/i.exec(spelling)?.[0] ?? '';

export function releaseOf({ major, minor, patch }: Version): Version {
  return { major, minor, patch, prerelease: '', build: '' };
}

const semverClass = lazy(() => require('semver/classes/semver') as typeof SemVer);

/** The pre-release is set afterwards: npm's parser refuses a long one, and one with leading zeros. */
export function toSemVer(version: Version): SemVer {
  const semver = new (semverClass())(formatVersion(releaseOf(version)));
  semver.prerelease = version.prerelease ? version.prerelease.split('.') : [];
  return semver;
}

export const compareNumbers = (a: Version, b: Version): number =>
  a.major - b.major || a.minor - b.minor || a.patch - b.patch;

/** SemVer's precedence, which ignores build metadata. */
export function compareVersions(a: Version, b: Version): number {
  const byNumbers = compareNumbers(a, b);
  if (byNumbers || a.prerelease === b.prerelease) return byNumbers;
  if (a.prerelease && b.prerelease) return toSemVer(a).comparePre(toSemVer(b));
  return a.prerelease ? -1 : 1;
}

/** The Go suite's rules: a patch only clears a pre-release, while minor and major always step. */
export function bump(version: Version, part: Part): Version {
  const { major, minor, patch, prerelease } = version;
  const steps = {
    major: { major: major + 1, minor: 0, patch: 0 },
    minor: { minor: minor + 1, patch: 0 },
    patch: { patch: prerelease ? patch : patch + 1 },
  };
  return { ...releaseOf(version), ...steps[part] };
}

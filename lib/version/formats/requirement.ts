// What one package asks of its sibling's version. A range stays for as long as it fits, and then moves with the version.
import { formatVersion, parseVersion, type Version } from '../version';
import type { Dialect } from './format';

/** How one ecosystem writes ranges. */
export interface RangeLanguage {
  admits(range: string, version: Version): boolean;
  /** The same kind of range around another version. Undefined where that cannot be told. */
  move(range: string, version: Version): string | undefined;
  /** Whether a range follows the version even when it fits. One that names a pre-release should: that may be gone. */
  followsAlways(range: string): boolean;
}

/**
 * Give the sibling's `current` version where a range could also mean a published one. A range that does not fit it
 * probably does, so a bump leaves that range alone.
 */
export function requirement(language: RangeLanguage, current?: Version): Dialect {
  function write(version: Version, old: string): string {
    if (language.admits(old, version) && !language.followsAlways(old)) return old;
    const isBump = current !== undefined && formatVersion(current) !== formatVersion(version);
    if (isBump && !language.admits(old, current)) return old;
    const moved = language.move(old, version);
    return moved !== undefined && language.admits(moved, version) ? moved : old;
  }
  return {
    read: parseVersion,
    admits: (text, version) =>
      language.admits(text, version) || (current !== undefined && !language.admits(text, current)),
    holds: (text, version) => language.admits(text, version) && write(version, text) === text,
    write: (version, _, old) => write(version, old),
    remedy: 'if it means this package, change it by hand',
  };
}

/** A lock file's copy of a range changes as the range does, and needs no warning of its own. */
export const asCopy = (dialect: Dialect): Dialect => ({ ...dialect, remedy: undefined });

/** For a place that only a person or another tool can change. */
export function unchangeable(fits: (text: string, version: Version) => boolean, remedy: string): Dialect {
  return { read: parseVersion, holds: fits, write: (_, __, old) => old, remedy };
}

/** The version's numbers in place of those of a range such as `1.x` or `1.2.*`. Undefined for any other range. */
export function movedWildcard(range: string, { major, minor }: Version): string | undefined {
  const [, second, wildcards] = /^\d+(\.\d+)?((?:\.[xX*])*)$/.exec(range) ?? [];
  return wildcards === undefined ? undefined : `${major}${second ? `.${minor}` : ''}${wildcards}`;
}

/** Moves a range such as `>=1.2, <2` or `>=1.2.0 <1.3.0`. It still spans one major, one minor or one patch. */
export function movedBounds(range: string, version: Version, spelled: string): string | undefined {
  const [, before, from = '', between, to = '', after] =
    /^(\s*>=\s*)(\d[\w.-]*)([\s,]+<\s*)(\d+(?:\.\d+){0,2})(-0|\s*)$/.exec(range) ?? [];
  const lower = parseVersion(/^\d+(?:\.\d+){0,2}/.exec(from)?.[0] ?? '');
  const upper = parseVersion(to);
  if (!lower || !upper) return undefined;
  const { major, minor, patch } = version;
  let limit = [major, minor, patch + 1];
  if (upper.major > lower.major) limit = [major + 1, 0, 0];
  else if (upper.minor > lower.minor) limit = [major, minor + 1, 0];
  return `${before}${spelled}${between}${limit.slice(0, to.split('.').length).join('.')}${after}`;
}

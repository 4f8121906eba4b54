// The ranges in a package.json, and their copies in lock files.
import { isRange, satisfies } from '../../version/range';
import { formatVersion, type Version } from '../../version/version';
import { movedBounds, movedWildcard, type RangeLanguage } from '../../version/formats/requirement';

/** What may come before a range. pnpm's `workspace:name@` gives a sibling another name. */
const PROTOCOL = /^(?:npm:|workspace:(?:(@?[^@\s]+)@)?)?/;

const PRERELEASE = /\d\.\d+-(?!0(?:\s|$))/;

export function splitSpecifier(specifier: string): { protocol: string; alias?: string; range: string } {
  const [protocol = '', alias] = PROTOCOL.exec(specifier) ?? [];
  return { protocol, alias, range: specifier.slice(protocol.length) };
}

/** Paths, tags, `*` and `workspace:^` take whatever version the sibling has. */
export function namesVersions(specifier: string): boolean {
  const { range } = splitSpecifier(specifier);
  return /^[\s^~<>=v]*\d/.test(range) && isRange(range);
}

function move(range: string, version: Version): string | undefined {
  const spelled = formatVersion({ ...version, build: '' });
  if (range.includes('||')) {
    // A list of lines gains one. That of a pre-release was only ever meant for a while.
    const kept = range.split(/\s*\|\|\s*/).filter((each) => !PRERELEASE.test(each));
    return [...kept, ...(kept.some((each) => satisfies(version, each)) ? [] : [`^${spelled}`])].join(' || ');
  }
  const wildcard = movedWildcard(range, version);
  if (wildcard) return version.prerelease ? `${range.split(/\.\d/).length > 1 ? '~' : '^'}${spelled}` : wildcard;
  const operator = /^(\s*(?:[~^]|>=|=)?\s*v?)\d[\w.+*-]*$/.exec(range)?.[1];
  return operator === undefined ? movedBounds(range, version, spelled) : operator + spelled;
}

export const NPM_RANGES: RangeLanguage = {
  admits: (specifier, version) => satisfies(version, splitSpecifier(specifier).range),
  followsAlways: (specifier) => PRERELEASE.test(specifier),
  move(specifier, version) {
    const { protocol, range } = splitSpecifier(specifier);
    const moved = move(range, version);
    return moved && protocol + moved;
  },
};

// The spellings of versions that files take, and the versions that their tools refuse.
import { formatVersion, parseVersion, prefixOf, type Version } from '../version';
import { Unfit, type Dialect } from './format';

/** Takes whatever prefix the user asks for. */
export const asGiven: Dialect = { read: parseVersion, write: (_, spelling) => spelling };

/** Keeps the `v` that is there, and adds none. */
export const keepingPrefix: Dialect = {
  read: parseVersion,
  write: (version, _, old) => (/^v(?=\d)/i.exec(old)?.[0] ?? '') + formatVersion(version),
};

/** Takes the prefix that the user asks for, and otherwise keeps the one that is there. */
export const givenOrKept: Dialect = {
  read: parseVersion,
  write: (version, spelling, old) => (prefixOf(spelling) ? spelling : keepingPrefix.write(version, spelling, old)),
};

/** Never has a prefix. */
export const plain: Dialect = { read: parseVersion, write: formatVersion };

export function strictly(version: Version, tool: string): string {
  const padded = version.prerelease.split('.').find((part) => /^0\d+$/.test(part));
  if (padded) throw new Unfit(`${tool} refuses a number with a leading zero; write ${padded} as ${BigInt(padded)}`);
  return formatVersion(version);
}

/** SemVer to the letter. */
export const strictFor = (tool: string): Dialect => ({
  read: parseVersion,
  write: (version) => strictly(version, tool),
});

// The spellings of versions that files take, and the versions that their tools refuse.
import { formatVersion, parseVersion, type Version } from '../version';
import { Unfit, type Dialect } from './format';

const MAX_NPM_LENGTH = 256;
const MAX_DOTNET_PART = 65_534;

/** Takes whatever prefix the user asks for. */
export const asGiven: Dialect = { read: parseVersion, write: (_, spelling) => spelling };

/** Keeps the `v` that is there, and adds none. */
export const keepingPrefix: Dialect = {
  read: parseVersion,
  write: (version, _, old) => (/^v(?=\d)/i.exec(old)?.[0] ?? '') + formatVersion(version),
};

/** Never has a prefix. */
export const plain: Dialect = { read: parseVersion, write: formatVersion };

function strictly(version: Version, tool: string): string {
  const padded = version.prerelease.split('.').find((part) => /^0\d+$/.test(part));
  if (padded) throw new Unfit(`${tool} refuses a number with a leading zero; write ${padded} as ${BigInt(padded)}`);
  return formatVersion(version);
}

/** SemVer to the letter. */
export const strictFor = (tool: string): Dialect => ({
  read: parseVersion,
  write: (version) => strictly(version, tool),
});

export const npmVersion: Dialect = {
  read: parseVersion,
  write(version) {
    const text = strictly(version, 'npm');
    if (text.length > MAX_NPM_LENGTH) throw new Unfit(`npm takes at most ${MAX_NPM_LENGTH} characters`);
    return text;
  },
};

export const dotnetVersion: Dialect = {
  read: parseVersion,
  write(version) {
    if (Math.max(version.major, version.minor, version.patch) > MAX_DOTNET_PART)
      throw new Unfit(`an assembly's version takes no number above ${MAX_DOTNET_PART}`);
    return strictly(version, 'NuGet');
  },
};

export const dotnetPrefix: Dialect = {
  read: parseVersion,
  write(version, spelling, old) {
    if (version.prerelease || version.build)
      throw new Unfit('<VersionPrefix> takes only the three numbers; use <Version> in its place');
    return dotnetVersion.write(version, spelling, old);
  },
};

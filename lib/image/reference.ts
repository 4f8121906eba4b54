// The parts of an image's reference, checked or made legal.
import { excerpt, UsageError } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { readStamp } from '../version/stamp';
import { readTag } from '../version/tags';
import { formatVersion, releaseOf, type Version } from '../version/version';

export const MAX_NAME_LENGTH = 255;
const MAX_TAG_LENGTH = 128;
const HASH_LENGTH = 8;

const SEPARATOR = /^(?:\.|_|__|-+)$/;
const HOST = /^(?:[a-z\d](?:[a-z\d.-]*[a-z\d])?|\[[\da-f:]+\])(?::\d{1,5})?$/;

/** A registry, and the path that repositories there start with. */
export interface Registry {
  /** With its port, if any. */
  host: string;
  /** Empty, or ending in a slash. */
  prefix: string;
}

/** One part of a repository's name. It is empty when the text has no letter or digit of ASCII. */
export function legalPart(text: string): string {
  return text
    .replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)
    .replace(/[^a-z\d._-]/gu, '-')
    .replace(/[._-]+/g, (run: string, at: number, whole: string) => {
      if (at === 0 || at + run.length === whole.length) return '';
      return SEPARATOR.test(run) ? run : run.charAt(0);
    });
}

const isName = (name: string): boolean =>
  name.length <= MAX_NAME_LENGTH && name.split('/').every((part) => part && part === legalPart(part));

export const isTag = (text: string): boolean => text.length <= MAX_TAG_LENGTH && /^\w[\w.-]*$/.test(text);

export const tooLong = (name: string): string =>
  `${excerpt(name)} exceeds the limit of ${MAX_NAME_LENGTH} characters; give a shorter name with -repository`;

/** Capitals are lowered, as a forge's name for a repository may have them. */
export function requireName(given: string): string {
  const name = given.replace(/[A-Z]/g, (capital) => capital.toLowerCase());
  if (name.length > MAX_NAME_LENGTH) throw new UsageError(tooLong(name));
  if (isName(name)) return name;
  throw new UsageError(
    `"${excerpt(given)}" is no repository name: use letters and digits, joined by / . _ or -, and give a host with -registry`,
  );
}

/** Reads `host`, `host:port` or `host/path`, also when pasted as a URL. */
export function parseRegistry(text: string): Registry {
  const [host = '', ...path] = text
    .trim()
    .toLowerCase()
    .replace(/^https?:\/\//i, '')
    .replace(/\/$/, '')
    .split('/');
  const valid = host.length < MAX_NAME_LENGTH && HOST.test(host) && URL.canParse(`https://${host}`);
  if (valid && (path.length === 0 || isName(path.join('/'))))
    return { host, prefix: path.map((part) => `${part}/`).join('') };
  const label = excerpt(text.replace(/^[^]*@/, ''));
  throw new UsageError(
    `"${label}" is no registry: write it like registry.example.com:5000, without a user or password`,
  );
}

/** Any text as a tag, with an ending that is never cut. In one that is too long, a hash stands for the rest. */
export function legalTag(text: string, ending = ''): string {
  const tag = text.replace(/[^\w.-]/gu, '-').replace(/^[.-]/, '_');
  if (tag.length + ending.length <= MAX_TAG_LENGTH) return tag + ending;
  const end = `-${sha256(text).slice(0, HASH_LENGTH)}${ending}`;
  return tag.slice(0, MAX_TAG_LENGTH - end.length) + end;
}

/** A version as a tag. One that is too long keeps its numbers and stamp, and a hash stands for what is cut. */
export function tagOf(version: Version): string {
  const whole = formatVersion(version).replace('+', '_');
  if (whole.length <= MAX_TAG_LENGTH) return whole;
  const cut = (hashed: string, tail: string): string => {
    const end = `-${sha256(hashed).slice(0, HASH_LENGTH)}${tail}`;
    return whole.slice(0, MAX_TAG_LENGTH - end.length) + end;
  };
  const branch = readStamp(version)?.branch;
  if (branch === undefined) return cut(whole, '');
  const numbers = formatVersion(releaseOf(version));
  const stamp = `-${version.prerelease.split('-').at(-1)}`;
  const tail = stamp + (version.build && `_${version.build}`);
  if (numbers.length + 2 + HASH_LENGTH + tail.length <= MAX_TAG_LENGTH) return cut(branch, tail);
  // The build metadata is what is too long, so the hash takes its place.
  const end = `${stamp}_${sha256(whole).slice(0, HASH_LENGTH)}`;
  return `${numbers}-${branch}`.slice(0, MAX_TAG_LENGTH - end.length) + end;
}

/** The version that an image's tag spells. There a `_` stands for the `+`. */
export const versionOfTag = (tag: string): Version | undefined => readTag(tag.replace('_', '+'));

/** The same, where the tag has all three numbers. A shorter one is a floating tag, or someone else's. */
export const wholeVersionOfTag = (tag: string): Version | undefined =>
  /^v?\d+\.\d+\.\d/i.test(tag) ? versionOfTag(tag) : undefined;

/** A development build. It may have several tags: with a `v`, or with an ending such as `_arm64`. */
export interface Build {
  /** The version that it leads to. */
  release: string;
  branch: string;
  seconds: number;
  /** The same for all its tags. */
  id: string;
}

export function buildOfTag(tag: string): Build | undefined {
  const version = wholeVersionOfTag(tag);
  const stamp = version && !/^rc\.\d/.test(version.prerelease) ? readStamp(version) : undefined;
  if (!version || !stamp) return undefined;
  // A shortened branch is known by its hash, wherever it was cut.
  const hash = tag.length === MAX_TAG_LENGTH && /-[\da-f]{8}$/.exec(stamp.branch)?.[0];
  const branch = hash ? `…${hash}` : stamp.branch;
  const release = formatVersion(releaseOf(version));
  return { release, branch, seconds: stamp.seconds, id: `${release} ${branch} ${stamp.seconds}` };
}

export const commitTag = (commit: string): string => `sha-${commit.slice(0, 7)}`;

export const isCommitTag = (tag: string): boolean => /^sha-[\da-f]{7,64}$/.test(tag);

/** Where a registry without the referrers API keeps the list of what refers to a manifest. */
export const referrersTag = (digest: string): string => digest.replace(/:(.{64}).*/, '-$1');

/** Where cosign keeps a manifest's signatures, attestations and SBOM. */
export const cosignTags = (digest: string): string[] =>
  ['sig', 'att', 'sbom'].map((kind) => `${referrersTag(digest)}.${kind}`);

/** The digest in a tag of those two kinds. A SHA-512 is cut short there, and so is unknown. */
export const subjectOfTag = (tag: string): string | undefined => /^sha256-[\da-f]{64}/.exec(tag)?.[0].replace('-', ':');

/** Whether a tag is one of those two kinds. */
export const isAttachmentTag = (tag: string): boolean =>
  /^sha(?:256|512)-[\da-f]{64}(?:\.(?:sig|att|sbom))?$/.test(tag);

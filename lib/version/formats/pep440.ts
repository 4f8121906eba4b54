// Python's versions, as PEP 440 defines them, to and from SemVer.
import { encodeStamp, MAX_STAMP_SECONDS, readStamp } from '../stamp';
import { formatVersion, parseVersion, releaseOf, type Version } from '../version';
import { Unfit, type Dialect } from './format';

const PHASES: Record<string, { python: string; semver: string }> = {
  a: { python: 'a', semver: 'alpha' },
  alpha: { python: 'a', semver: 'alpha' },
  b: { python: 'b', semver: 'beta' },
  beta: { python: 'b', semver: 'beta' },
  c: { python: 'rc', semver: 'rc' },
  rc: { python: 'rc', semver: 'rc' },
  pre: { python: 'rc', semver: 'rc' },
  preview: { python: 'rc', semver: 'rc' },
};

/** A phase with its number, a development release, or both. Post-releases and epochs have no SemVer counterpart. */
const SUFFIX = String.raw`(?:[-_.]?(?<phase>alpha|beta|preview|pre|rc|a|b|c)[-_.]?(?<number>\d*))?(?:[-_.]?dev[-_.]?(?<dev>\d*))?`;
const PRERELEASE = new RegExp(`^${SUFFIX}$`, 'i');
const VERSION = new RegExp(
  String.raw`^v?(?<release>\d+(?:\.\d+){0,2})${SUFFIX}(?:\+(?<local>[a-z\d]+(?:[-_.][a-z\d]+)*))?$`,
  'i',
);

/** A development number from here on is a stamp's time, and not a count. */
const EARLIEST_STAMP = 100_000_000;

const withoutZeros = (digits: string): string => digits.replace(/^0+/, '') || '0';

/** A local label is letters and digits, in parts. */
const localPartsOf = (text: string): string[] =>
  (text.toLowerCase().match(/[a-z\d]+/g) ?? []).map((part) => (/^\d+$/.test(part) ? withoutZeros(part) : part));

function fromPep440(text: string): Version | undefined {
  const { release = '', phase, number = '', dev, local = '' } = VERSION.exec(text)?.groups ?? {};
  const version = parseVersion(release);
  if (!version) return undefined;
  const seconds = Number(dev);
  if (!phase && seconds >= EARLIEST_STAMP && seconds <= MAX_STAMP_SECONDS)
    return { ...version, prerelease: `${localPartsOf(local).join('-')}-${encodeStamp(seconds)}` };
  const parts = [];
  if (phase) parts.push(PHASES[phase.toLowerCase()]?.semver, withoutZeros(number));
  if (dev !== undefined) parts.push('dev', withoutZeros(dev));
  return { ...version, prerelease: parts.join('.'), build: local.replaceAll('_', '.') };
}

/** Undefined for a pre-release that Python has no word for. */
function toPep440(version: Version): string | undefined {
  const stamp = readStamp(version);
  const prerelease = version.prerelease.replace(/^snapshot$/i, 'dev');
  const groups = stamp ? { dev: String(stamp.seconds) } : PRERELEASE.exec(prerelease)?.groups;
  if (!groups) return undefined;
  const { phase, number = '', dev } = groups as Record<string, string | undefined>;
  const local = localPartsOf(`${stamp?.branch ?? ''}.${version.build}`);
  let text = formatVersion(releaseOf(version));
  if (phase) text += `${PHASES[phase.toLowerCase()]?.python}${withoutZeros(number)}`;
  if (dev !== undefined) text += `.dev${withoutZeros(dev)}`;
  return local.length > 0 ? `${text}+${local.join('.')}` : text;
}

export const pep440: Dialect = {
  // SemVer's spelling is read too, so that a file which holds one can be mended. To Python, 1.2.3-1 is a post-release.
  read: (text) => fromPep440(text) ?? (/^[^-]*-(?:post[-_.]?)?\d+$/i.test(text) ? undefined : parseVersion(text)),
  write(version) {
    const text = toPep440(version);
    if (!text) throw new Unfit('PEP 440 has no such pre-release; use alpha.N, beta.N, rc.N, dev.N or a stamp');
    return text;
  },
  holds(text, version) {
    const held = pep440.read(text);
    return held !== undefined && (toPep440(held) ?? text) === (toPep440(version) ?? formatVersion(version));
  },
};

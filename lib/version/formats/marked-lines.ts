// A line that carries <repo-version/> holds a version, in a file of any kind.
import { MAX_VERSION_LENGTH, parseVersion } from '../version';
import { keepingPrefix } from './dialects';
import { meaningOf, Unfit, type Dialect, type Slot } from './format';

const MARKER = /<[ \t]{0,9}repo-version[ \t]{0,9}\/>/gi;

const START = String.raw`(?<![a-z\d.])v?`;
const SUFFIXES = String.raw`(?!\.?\d)(?:[-+][a-z\d-]+(?:[.+][a-z\d-]+)*)?`;
const WHOLE = String.raw`${START}\d+\.\d+\.\d+${SUFFIXES}`;
const SHORT = String.raw`${START}\d+\.\d+${SUFFIXES}`;

const STAMP = /^.*-aaa[a-km-z]{8}(?![a-z\d])/;

const PLATFORMS = 'linux|darwin|macos|osx|windows|win32|win64|amd64|arm64|aarch64|x64|x86';
const BASE_IMAGES = 'alpine|slim|debian|ubuntu|distroless|busybox|scratch|ubi|musl|jre|jdk|fpm|rootless|nonroot';
const DISTRIBUTIONS = 'buster|bullseye|bookworm|trixie|focal|jammy|noble';
const EXTENSIONS = 'tar|tgz|gz|xz|zip|jar|war|whl|deb|rpm|exe|msi|dmg|svg|js|css|json|yaml|yml';

/** What follows a version in the name of an image or a file, and is no part of its pre-release. */
const NAME_GOES_ON = new RegExp(
  String.raw`-(?:${PLATFORMS}|${BASE_IMAGES}|${DISTRIBUTIONS})(?![a-z])|\.(?:${EXTENSIONS})(?![a-z\d])`,
  'i',
);

/** In a longer name, as in `app:1.2.3-jre`, only these are known to be a pre-release. Anything else is the name's. */
const IN_NAME = /^v?[\d.]*\d(?:-.*aaa[a-km-z]{8}|-(?:alpha|beta|rc|pre|preview|dev|snapshot)(?:\.?\d+)*(?![a-z]))?/i;

/** A pre-release without a dash, as Python and Ruby write it: 1.3.0rc1, 1.3.0.beta.2, 1.3.0.dev4+main. */
const PHASE = String.raw`\.?(?:[abc]\d+|(?:rc|alpha|beta|preview|pre)(?:\.?\d+)?)`;
const WITHOUT_DASH = new RegExp(
  String.raw`^v?[\d.]*\d(?=\.?[a-z])(?:${PHASE}|\.?post\d+|\.?dev\d*)+(?:\+[a-z\d]+(?:\.[a-z\d]+)*)?(?![a-z\d])`,
  'i',
);

/** Debian's and RPM's: 1.3.0~rc1. */
const WITH_TILDE = /^v?[\d.]*\d~[a-z\d]+(?:[.~][a-z\d]+)*/i;

const BEFORE_DIGEST = /^[\w.-]*@sha(?:256|512):/;

const insideName: Dialect = {
  read: keepingPrefix.read,
  write(version, spelling, old) {
    const text = keepingPrefix.write(version, spelling, old);
    if (IN_NAME.exec(text)?.[0] === text) return text;
    throw new Unfit(
      'inside a longer name, only a stamp, alpha, beta, rc, pre, preview, dev or snapshot can be told from the rest',
    );
  },
};

const withTilde: Dialect = {
  read: (text) => parseVersion(text.replaceAll('~', '-')),
  write: (version, spelling, old) => keepingPrefix.write(version, spelling, old).replaceAll('-', '~'),
};

/** A digest decides which image is pulled, so a new tag before it would name the old image. */
function beforeDigest(dialect: Dialect): Dialect {
  return {
    ...dialect,
    write(version, spelling, old) {
      if (dialect.write(version, spelling, old) === old) return old;
      throw new Unfit("the digest after it is the old image's; remove the digest, or write both yourself");
    },
  };
}

/** The part of a text up to where a longer name goes on. A stamp's branch may hold any word. */
function withoutRestOfName(text: string): string {
  const certain = STAMP.exec(text)?.[0].length ?? 0;
  const end = text.slice(certain).search(NAME_GOES_ON);
  return end < 0 ? text : text.slice(0, certain + end);
}

/** The version that starts at `index`. `found` is the most that SemVer would take there. */
function versionAt(line: string, index: number, found: string): Omit<Slot, 'start'> {
  const rest = line.slice(index);
  const pythonic = WITHOUT_DASH.exec(rest)?.[0];
  if (pythonic) {
    const { pep440 } = require('./pep440') as typeof import('./pep440');
    const prefix = /^v/i.exec(pythonic)?.[0] ?? '';
    const write: Dialect['write'] = (version, spelling, old) => prefix + pep440.write(version, spelling, old);
    return { text: withoutRestOfName(pythonic), dialect: { ...pep440, write } };
  }
  const tilded = WITH_TILDE.exec(rest)?.[0];
  if (tilded) return { text: withoutRestOfName(tilded), dialect: withTilde };
  if (/^[a-z\d][-:/_]$/i.test(line.slice(Math.max(0, index - 2), index)))
    return { text: IN_NAME.exec(found)?.[0] ?? found, dialect: insideName };
  return { text: withoutRestOfName(found), dialect: keepingPrefix };
}

function slotAt(line: string, index: number, found: string): Omit<Slot, 'start'> {
  const { text, dialect } = versionAt(line, index, found);
  return { text, dialect: BEFORE_DIGEST.test(line.slice(index + text.length)) ? beforeDigest(dialect) : dialect };
}

const WHOLE_AT_START = new RegExp(String.raw`^v?\d+\.\d+\.\d+${SUFFIXES}`, 'i');

/** The readings of a version with three numbers that starts just here: the likeliest, and one in a longer name. */
export function versionsAt(text: string, start: number): Slot[] {
  const rest = text.slice(start, start + MAX_VERSION_LENGTH);
  const found = WHOLE_AT_START.exec(rest)?.[0];
  if (!found) return [];
  const before = text.slice(Math.max(0, start - 3), start).replace(/v$/i, '');
  const likeliest = slotAt(before + rest, before.length, found);
  const inName = slotAt(`a-${rest}`, 2, found);
  return [likeliest, inName].map((slot) => ({ ...slot, start }));
}

/** The first version on a line, and each later place on it that repeats that version. */
export function versionsIn(line: string, lineStart: number): Slot[] {
  const pattern = new RegExp(new RegExp(WHOLE, 'i').test(line) ? WHOLE : SHORT, 'gi');
  const slots: Slot[] = [];
  for (let found = pattern.exec(line); found; found = pattern.exec(line)) {
    const slot = { ...slotAt(line, found.index, found[0]), start: lineStart + found.index };
    pattern.lastIndex = found.index + slot.text.length;
    if (!slots[0] || meaningOf(slots[0]) === meaningOf(slot)) slots.push(slot);
  }
  return slots;
}

/** The longest line that is searched, either side of its marker. */
const MAX_LINE = 10_000;

/** For each marked line, where its marker is, and the places of its version if it has one. */
export function markedLines(text: string): { at: number; slots: Slot[] }[] {
  const lines = [];
  let lineEnd = 0;
  for (const { index } of text.matchAll(MARKER)) {
    if (index < lineEnd) continue;
    const before = text.slice(Math.max(lineEnd, index - MAX_LINE), index);
    const lineStart = index - before.length + Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
    lineEnd = index + text.slice(index, index + MAX_LINE).search(/[\r\n]|$/);
    const slots = versionsIn(text.slice(lineStart, lineEnd), lineStart);
    // After a version and its marker, the comment may go on to speak of another thing, as in "since 1.2.3".
    const beforeMarker = slots.filter(({ start }) => start < index);
    lines.push({ at: index, slots: beforeMarker.length > 0 ? beforeMarker : slots });
  }
  return lines;
}

// A line that carries <repo-version/> holds a version, in a file of any kind.
import { keepingPrefix } from './dialects';
import { Unfit, type Dialect, type Slot } from './format';

const MARKER = /<[ \t]{0,9}repo-version[ \t]{0,9}\/>/gi;

const START = String.raw`(?<![a-z\d.])v?`;
const SUFFIXES = String.raw`(?!\.?\d)(?:[-+][a-z\d-]+(?:[.+][a-z\d-]+)*)?`;
const WHOLE = new RegExp(String.raw`${START}\d+\.\d+\.\d+${SUFFIXES}`, 'i');
const SHORT = new RegExp(String.raw`${START}\d+\.\d+${SUFFIXES}`, 'i');

const STAMP = /^.*-aaa[a-km-z]{8}(?![a-z\d])/;

/** What follows a version in the name of an image or a file, and is no part of its pre-release. */
const NAME_GOES_ON =
  /-(?:linux|darwin|macos|osx|windows|win(?:32|64)|amd64|arm64|aarch64|x64|x86|alpine|slim|debian|ubuntu|bookworm|trixie|distroless)(?![a-z])|\.(?:tar|tgz|gz|xz|zip|jar|war|whl|deb|rpm|exe|msi|dmg|svg|js|css|json|ya?ml)(?![a-z\d])/i;

/** In a longer name, as in `app:1.2.3-jre`, only these are known to be a pre-release. Anything else is the name's. */
const IN_NAME = /^v?[\d.]*\d(?:-.*aaa[a-km-z]{8}|-(?:alpha|beta|rc|pre|preview|dev|snapshot)(?:\.?\d+)*(?![a-z]))?/i;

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

/** The longest line that is searched, either side of its marker. */
const MAX_LINE = 10_000;

function versionIn(line: string, lineStart: number): Slot | undefined {
  const found = WHOLE.exec(line) ?? SHORT.exec(line);
  if (!found) return undefined;
  const start = lineStart + found.index;
  if (/[a-z\d][-:/_]$/i.test(line.slice(0, found.index)))
    return { start, text: IN_NAME.exec(found[0])?.[0] ?? found[0], dialect: insideName };
  // A stamp's branch may hold any word.
  const certain = STAMP.exec(found[0])?.[0].length ?? 0;
  const end = found[0].slice(certain).search(NAME_GOES_ON);
  const text = end < 0 ? found[0] : found[0].slice(0, certain + end);
  return { start, text, dialect: keepingPrefix };
}

/** For each marked line, where its marker is, and its version if it has one. */
export function markedLines(text: string): { at: number; slot?: Slot }[] {
  const lines = [];
  let lineEnd = 0;
  for (const { index } of text.matchAll(MARKER)) {
    if (index < lineEnd) continue;
    const before = text.slice(Math.max(lineEnd, index - MAX_LINE), index);
    const lineStart = index - before.length + Math.max(before.lastIndexOf('\n'), before.lastIndexOf('\r')) + 1;
    lineEnd = index + text.slice(index, index + MAX_LINE).search(/[\r\n]|$/);
    lines.push({ at: index, slot: versionIn(text.slice(lineStart, lineEnd), lineStart) });
  }
  return lines;
}

// Adds an entry to a changelog file, and leaves every other byte as it is.
import { decodeUnicode, detectEncoding, encodeUnicode, readUnits } from '../system/formats/encoding';
import { codeRanges } from '../version/formats/markdown';

const NEW_FILE = '# Changelog\n';

/** A heading that starts with "#", or one that is underlined. */
const HEADING = /^(?:(#{1,6})[ \t]+(.*)|(\S.*)(?:\r\n?|\n)(?:={3,}|-{3,})[ \t]*$)/gm;

/**
 * A release's heading starts with its version, perhaps after a date or one word, such as "Version" or the project's
 * name.
 */
const VERSION = /^(?:<a [^>]*><\/a>)?[\W_]*(?:[\w@/.-]+[ @/][\W_]*)??v?(\d+\.\d+(?:\.\d+)?(?:-[a-z\d.-]*[a-z\d])?)/i;

/** Some tools put a link target on the line above each heading. */
const ANCHOR_ABOVE = /^<a (?:name|id)=.*(?:\r\n?|\n)+$(?![^])/m;

interface Heading {
  start: number;
  level: number;
  title: string;
  version?: string;
}

function headingsOf(text: string): Heading[] {
  const code = codeRanges(text);
  const headings: Heading[] = [];
  let next = 0;
  for (const { 1: marks = '', 2: marked, 3: underlined = '', index: start } of text.matchAll(HEADING)) {
    while ((code[next]?.[1] ?? Infinity) < start) next++;
    if ((code[next]?.[0] ?? Infinity) <= start) continue;
    const title = marked ?? underlined;
    // The address of an "Unreleased" link names a version too.
    const version = /unreleased/i.test(title) ? undefined : VERSION.exec(title)?.[1];
    headings.push({ start, level: marks.length, title, version });
  }
  return headings;
}

/** Where the older entries start. A title, an introduction and an "Unreleased" section stay above. */
function placeOfEntry(text: string): number {
  const headings = headingsOf(text);
  const isTitle = ({ title }: Heading): boolean => /change ?log|release notes|history/i.test(title);
  const older =
    headings.find((heading) => heading.version && !isTitle(heading)) ??
    headings.find((heading) => heading.level === 2 && !isTitle(heading) && !/unreleased/i.test(heading.title));
  if (!older) return text.length;
  return ANCHOR_ABOVE.exec(text.slice(0, older.start))?.index ?? older.start;
}

export function hasEntry(bytes: Buffer, version: string): boolean {
  const wanted = version.replace(/\+.*/, '');
  return headingsOf(readUnits(bytes, detectEncoding(bytes))).some((heading) => heading.version === wanted);
}

/** A legacy code page cannot be known, so there the entry's other characters become entities, which Markdown reads. */
const asAscii = (text: string): string => text.replace(/[^\0-\x7f]/gu, (character) => `&#${character.codePointAt(0)};`);

/** `bytes` is absent for a new file. `entry` has plain line feeds, and ends in one. */
export function withEntry(bytes: Buffer | undefined, entry: string): Buffer {
  const old = bytes ?? Buffer.from(NEW_FILE);
  const unicode = decodeUnicode(old);
  const text = unicode ?? old.toString('latin1');
  const at = placeOfEntry(text);
  const above = text.slice(0, at);
  const below = text.slice(at);

  const breaksAbove = /(?:\r\n?|\n){0,2}$/.exec(above.slice(-4))?.[0].match(/\r\n?|\n/g)?.length ?? 0;
  const spaced = (above ? '\n'.repeat(2 - breaksAbove) : '') + entry + (below ? '\n' : '');
  const added = spaced.replaceAll('\n', /\r\n?|\n/.exec(text)?.[0] ?? '\n');
  if (unicode === undefined) return Buffer.from(above + asAscii(added) + below, 'latin1');
  return encodeUnicode(above + added + below, detectEncoding(old));
}

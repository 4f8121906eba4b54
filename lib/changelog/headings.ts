// Finds a changelog's headings, in Markdown, reStructuredText, AsciiDoc and plain text.
import { codeRanges } from '../version/formats/markdown';
import { findDate, withoutDate } from './dates';
import { DEBIAN, MAX_TITLE, readTitle, saysNotYet, seenText, unusualWords, versionsIn, type Title } from './titles';

export type Markup = 'markdown' | 'rst' | 'text';

export const COMMENT = /<!--[^]*?(?:-->|(?![^]))/g;

/** The level of a heading that is only a line of text. It is below all others. */
export const BARE = 9;

/** AsciiDoc and RDoc write "=" for Markdown's "#". Some people leave out the space before a version. */
const MARKS = { markdown: /^(#{1,6})(?:[ \t]+|(?=\[?v?\d+\.\d))/, rst: /^(?!)/, text: /^(={1,6})[ \t]+/ };

const ANY_RULE = /^([-=~^*+#"'`_.:])\1{2,}(?=[ \t]*$)/;
const RULES = { markdown: /^([-=])\1{2,}(?=[ \t]*$)/, rst: ANY_RULE, text: ANY_RULE };

interface Line {
  text: string;
  start: number;
  end: number;
}

export interface Heading extends Title {
  start: number;
  end: number;
  level: number;
  /** What stands before the title on its line, such as "## ". */
  marks: string;
  /** As it is written, with its links. */
  title: string;
  /** The line below the title, or empty. */
  underline: string;
  hasOverline: boolean;
  /** The line below the heading that gives the release's date, or says that it has none yet. */
  dateLine?: Line;
}

/** The file's name decides, unless the text is Markdown under another name. */
export function markupOf(text: string, name = '.md'): Markup {
  if (/\.(?:md|mdx|markdown|mkd|mdown)$/i.test(name) || !text.trim()) return 'markdown';
  const isRst = /\.re?st(?:\.txt)?$/i.test(name);
  if (/^#{1,6} .{0,40}\d\.\d/m.test(text) && (!isRst || /^## \d/m.test(text))) return 'markdown';
  if (isRst) return 'rst';
  return /^#{1,6} /.test(text) && !/\d\.\d/.test(text) ? 'markdown' : 'text';
}

function hiddenRanges(text: string): [number, number][] {
  const comments = Array.from(text.matchAll(COMMENT), ({ 0: found, index }): [number, number] => [
    index,
    index + found.length,
  ]);
  const real = comments.filter(([start]) => /^$|[\r\n]/.test(text.charAt(start - 1)));
  return [...codeRanges(text), ...real].sort((a, b) => a[0] - b[0]);
}

/** A line in Markdown's code or comments counts as empty. */
function linesOf(text: string, markup: Markup): Line[] {
  const hidden = markup === 'markdown' ? hiddenRanges(text) : [];
  let next = 0;
  return Array.from(text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g), ({ 1: line = '', index: start }) => {
    while ((hidden[next]?.[1] ?? Infinity) < start) next++;
    const isHidden = (hidden[next]?.[0] ?? Infinity) <= start && line !== '';
    return { text: isHidden ? ' ' : line, start, end: start + line.length };
  });
}

/** As in "Released 2019-04-04", "_April 4, 2019_" or "Unreleased". A link may follow a date. */
function isDateLine({ text }: Line): boolean {
  if (/^\s*(?:[-*+] |#|=+ |\[.*\]:)/.test(text) || text.length > MAX_TITLE) return false;
  const words = seenText(text);
  if (!findDate(words)) return saysNotYet(words);
  return unusualWords(withoutDate(words).replace(/\[[^\]]*\]/g, '')).length === 0;
}

/** `below` is the number of the first line after the heading. */
function withDateLine(heading: Heading, lines: readonly Line[], below: number): Heading {
  if (!heading.version || findDate(heading.rest)) return heading;
  const at = [below, below + 1, below + 2].find((index) => lines[index]?.text.trim()) ?? below;
  const dateLine = lines[at];
  if (!dateLine || !isDateLine(dateLine) || ANY_RULE.test(lines[at + 1]?.text ?? '')) return heading;
  return { ...heading, dateLine, isUnreleased: heading.isUnreleased || !findDate(seenText(dateLine.text)) };
}

function headingAt({ text, start, end }: Line, marks: string, level: number): Heading {
  const title = text.slice(marks.length);
  return { ...readTitle(title), start, end, level, marks, title, underline: '', hasOverline: false };
}

/** Outside Markdown, a kind of underline gets its level from the order in which the kinds first appear. */
function markedHeadings(lines: readonly Line[], markup: Markup): Heading[] {
  const headings: Heading[] = [];
  const kinds = markup === 'markdown' ? ['=', '-'] : [];
  for (const [index, line] of lines.entries()) {
    const [marks, signs = ''] = MARKS[markup].exec(line.text) ?? [];
    if (marks) {
      headings.push(withDateLine(headingAt(line, marks, signs.length), lines, index + 1));
      continue;
    }
    const [above, below] = [lines[index - 1], lines[index + 1]];
    const [underline, sign = ''] = RULES[markup].exec(below?.text ?? '') ?? [];
    if (!below || !underline || !line.text.trim() || RULES[markup].test(line.text)) continue;
    const isFree = above !== undefined && above.start >= (headings.at(-1)?.end ?? 0);
    const hasOverline = markup !== 'markdown' && isFree && above.text.trimEnd() === underline;
    const indent = /^\s*/.exec(line.text)?.[0] ?? '';
    if ((indent || /^[-*+] /.test(line.text)) && !hasOverline) continue;
    const kind = hasOverline ? sign + sign : sign;
    if (!kinds.includes(kind)) kinds.push(kind);
    const heading = headingAt(line, indent, kinds.indexOf(kind) + 1);
    const start = hasOverline ? above.start : line.start;
    headings.push(withDateLine({ ...heading, start, end: below.end, underline, hasOverline }, lines, index + 2));
  }
  return headings;
}

/** What stands before the version, without a date. */
const leadOf = ({ words, versionAt }: Heading): string =>
  withoutDate(words).slice(0, versionAt).replace(/\s+/g, ' ').toLowerCase();

function commonestLead(headings: readonly Heading[]): [lead: string, count: number] {
  const counts = new Map<string, number>();
  for (const lead of headings.map(leadOf)) counts.set(lead, (counts.get(lead) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0] ?? ['', 0];
}

/** A sentence may name a version too, but it goes on with more words, or follows other text. */
function standsAlone(heading: Heading, above: Line | undefined): boolean {
  const { words, version = '', versionAt, name } = heading;
  if (DEBIAN.test(words)) return true;
  const after = unusualWords(withoutDate(words).slice(versionAt + version.length)).length;
  const isApart = !above?.text.trim() || ANY_RULE.test(above.text);
  if (findDate(words)) return name.length <= 2 && (isApart || after <= 3);
  if (/^[-*+] /.test(words)) return isApart && name.length <= 1 && after === 0;
  return isApart ? name.length <= 2 && after <= (name.length > 0 ? 1 : 4) : name.length === 0 && after === 0;
}

/** The lines at the margin that head a release with no markup, such as "1.2.0 - 4 Apr 2019". */
function bareHeadings(lines: readonly Line[], marked: readonly Heading[]): Heading[] {
  // A title below an overline starts one line after its heading.
  const starts = new Set(marked.map(({ start }) => start));
  const overlines = new Set(marked.filter(({ hasOverline }) => hasOverline).map(({ start }) => start));
  const found: Heading[] = [];
  for (const [index, line] of lines.entries()) {
    const { text, start } = line;
    const isAtMargin = /^[^\s>|]/.test(text) && !/^(?:\[.*\]:|\.\. )/.test(text);
    const isShort = text.length <= (/\d\.\d|\?\.\?/.test(text) ? 300 : 60);
    const isTaken = starts.has(start) || overlines.has(lines[index - 1]?.start ?? -1);
    if (!isAtMargin || !isShort || isTaken) continue;
    const heading = withDateLine(headingAt(line, '', BARE), lines, index + 1);
    const isNext = heading.isUnreleased && unusualWords(text).length <= 2 && !/^[-+] /.test(text);
    const isDateLineAbove = found.at(-1)?.dateLine === line;
    if (heading.version ? standsAlone(heading, lines[index - 1]) : isNext && !isDateLineAbove) found.push(heading);
  }
  const [usual, count] = commonestLead(found.filter(({ version }) => version));
  const isSure = (heading: Heading): boolean => count > 1 || findDate(heading.rest) !== undefined;
  return found.filter((heading) => {
    if (!heading.version) return true;
    if (heading.name.length === 0 && !/^[-*+] /.test(heading.title)) return true;
    return leadOf(heading) === usual && (isSure(heading) || DEBIAN.test(heading.title));
  });
}

/** A name of several words before a version counts only if that is how the file heads its releases. */
function withoutMentions(headings: readonly Heading[]): Heading[] {
  const versioned = headings.filter(({ version }) => version);
  const [usual, count] = commonestLead(versioned);
  const isRelease = (heading: Heading): boolean =>
    heading.name.length <= 1 || (leadOf(heading) === usual && (count > 1 || findDate(heading.rest) !== undefined));
  return headings.map((heading) => (isRelease(heading) ? heading : { ...heading, version: undefined }));
}

/** "1.2" above a lower "1.2.1" heads a series of releases. So does a title such as "Changelog 2.0". */
function withoutSeries(headings: readonly Heading[]): Heading[] {
  return headings.map((heading, index) => {
    const { version = '', level, words } = heading;
    if (!/^\d+\.\d+$/.test(version) || findDate(words)) return heading;
    const next = headings[index + 1];
    const isSeries = next && next.level > level && next.version?.startsWith(`${version}.`);
    const isTitle = index === 0 && /change ?log|release notes|history/i.test(words);
    return isSeries || isTitle ? { ...heading, version: undefined } : heading;
  });
}

export function headingsOf(text: string, markup: Markup): Heading[] {
  const lines = linesOf(text, markup);
  const marked = withoutSeries(withoutMentions(markedHeadings(lines, markup)));
  const releases = marked.filter(({ version }) => version);
  // Lines without markup count where they head the newest releases, and not just stand in an introduction.
  const limit = releases[0]?.start ?? Infinity;
  const bare = releases.length > 0 && markup !== 'text' ? [] : bareHeadings(lines, marked);
  const newer = bare.filter(({ start, title }) => start < limit && versionsIn(title).length > 0);
  if (releases.length > 0 ? newer.length < 2 : newer.length === 0 && markup === 'markdown') return marked;
  return [...marked, ...bare].sort((a, b) => a.start - b.start);
}

// The texts that could find one place of a version again, and what the words around that place say of it.
import { fromUnits } from '../../version/formats/fields';

/** Where a file spells the version, and the placeholders that stand for that spelling. */
export interface Occurrence {
  start: number;
  end: number;
  spelling: string;
}

const LONGEST_LINE = 120;

/** A line that says no more than `version = "…"` may stand in the file again one day, for another package. */
const COMMON_WORDS = /\{\w+\}|version|release|tag|ver\b|const|string|\bv\b/gi;

/** Such a line tells when something happened, and is true for ever. */
const TELLS_HISTORY =
  /(?:since|added|new in|deprecated|introduced|changed|removed|fixed|as of|until)\W*(?:in\W*)?(?:version\W*)?v?$/i;

const tellsHistory = (text: string, { start }: Occurrence): boolean =>
  TELLS_HISTORY.test(text.slice(Math.max(0, start - 40), start).replace(/[^]*\n/, ''));

const lineStartOf = (text: string, index: number): number => (index > 0 ? text.lastIndexOf('\n', index - 1) + 1 : 0);

function lineEndOf(text: string, index: number): number {
  const end = text.indexOf('\n', index);
  return end < 0 ? text.length : end;
}

/** A part of the text, with placeholders for the occurrences in it. */
function templateOf(text: string, from: number, to: number, occurrences: readonly Occurrence[]): string {
  let template = '';
  let done = from;
  for (const { start, end, spelling } of occurrences.filter(
    (each) => each.start >= from && each.end <= to && !tellsHistory(text, each),
  )) {
    template += text.slice(done, start) + spelling;
    done = end;
  }
  return fromUnits(template + text.slice(done, to)).replaceAll('\r', '');
}

/** The safest first. `all` are the file's occurrences in their order, as one line may have several. */
export function textsAround(text: string, occurrence: Occurrence, all: readonly Occurrence[]): string[] {
  const { start, end, spelling } = occurrence;
  const lineStart = lineStartOf(text, start);
  const lineEnd = lineEndOf(text, end);
  const before = text.slice(Math.max(lineStart, start - 40), start);
  if (tellsHistory(text, occurrence)) return [];

  // Other numbers nearby, such as a date, may change with each release too.
  const words = (start - lineStart > 40 ? before.replace(/^\w*/, '') : before).replace(/^.*\d/, '').trimStart();
  const after = /^[^\d\s]{0,12}/.exec(text.slice(end, end + 12))?.[0] ?? '';
  const short = /[a-z]{3}/i.test(words + after) ? [fromUnits(words + spelling + after)] : [];
  if (lineEnd - lineStart > 3 * LONGEST_LINE) return short;

  const indented = templateOf(text, lineStart, lineEnd, all).trimEnd();
  const line = indented.trimStart();
  const aboveStart = lineStartOf(text, lineStart - 1);
  const hasAbove = lineStart - aboveStart <= LONGEST_LINE && /\S/.test(text.slice(aboveStart, lineStart));
  const withAbove = hasAbove ? [templateOf(text, aboveStart, lineEnd, all).trim()] : [];
  const atLineStart = lineStart > 0 ? [`\n${indented}`] : [];
  if (!/[a-z]{3}/i.test(line.replace(COMMON_WORDS, ''))) return [...withAbove, ...atLineStart, line];
  const ofLine = line.length <= LONGEST_LINE ? [line, ...short] : [...short, line];
  return [...ofLine, ...withAbove, ...atLineStart];
}

const NUMBER_LINES = {
  major: /\w*major\w*[^\d\n]{1,20}(?=\d)/gi,
  minor: /\w*minor\w*[^\d\n]{1,20}(?=\d)/gi,
  patch: /\w*(?:patch|micro|tiny|teeny|revision|bugfix|release|build)\w*[^\d\n]{1,20}(?=\d)/gi,
};

/** For a file with a line for each of the three numbers: the texts that could find each. */
export function textsOfNumbers(text: string): string[][] {
  if (!/major/i.test(text) || !/minor/i.test(text)) return [];
  const lines = text.split('\n').filter((line) => line.length <= LONGEST_LINE && /\d/.test(line));
  return Object.entries(NUMBER_LINES).map(([part, pattern]) => {
    const leads = lines.flatMap((line) => line.match(pattern) ?? []);
    return [...new Set(leads)].slice(0, 20).map((lead) => `${fromUnits(lead)}{${part}}`);
  });
}

type Range = [start: number, end: number];

const LINE = /([^\r\n]*)(?:\r\n?|\n|$)/g;
const FENCE = /^[ \t>]*(?:(?:[-*+]|\d{1,9}[.)])[ \t]+)?(`{3,}(?=[^`]*$)|~{3,})(.*)$/s;
const LIST_ITEM = /^[ \t]*(?:[-*+]|\d{1,9}[.)])[ \t]/;
const HEADING = /^ {0,3}#{1,6}[ \t]/;

/** A span runs from one run of backticks to the next of the same length. */
function codeSpans(text: string, [start, end]: Range): Range[] {
  const runs = [...text.slice(start, end).matchAll(/`+/g)];
  const closers = new Map<number, number>();
  const later = new Map<number, number>();
  for (let i = runs.length - 1; i >= 0; i--) {
    const { 0: run, index } = runs[i] as RegExpExecArray;
    const closer = later.get(run.length);
    if (closer !== undefined && text[start + index - 1] !== '\\') closers.set(index, closer);
    later.set(run.length, index);
  }
  const spans: Range[] = [];
  for (const { index } of runs) {
    const closer = closers.get(index);
    if (closer !== undefined && start + index > (spans.at(-1)?.[1] ?? -1)) spans.push([start + index, start + closer]);
  }
  return spans;
}

/** The fenced blocks, indented blocks and code spans of a Markdown text, in order. */
export function codeRanges(text: string): Range[] {
  const ranges: Range[] = [];
  let fence: string | undefined;
  let paragraph: number | undefined;
  let inList = false;
  const endParagraph = (end: number): void => {
    if (paragraph !== undefined) for (const span of codeSpans(text, [paragraph, end])) ranges.push(span);
    paragraph = undefined;
  };
  for (const { 1: line = '', index } of text.matchAll(LINE)) {
    const [, mark, rest = ''] = FENCE.exec(line) ?? [];
    const indented = /^(?: {4}|\t)/.test(line);
    if (fence) {
      ranges.push([index, index + line.length]);
      if (mark?.startsWith(fence) && !rest.trim()) fence = undefined;
    } else if (indented && paragraph === undefined && !inList) {
      ranges.push([index, index + line.length]);
    } else if (mark || !line.trim()) {
      endParagraph(index);
      fence = mark;
    } else {
      const item = LIST_ITEM.test(line);
      if (item || HEADING.test(line)) endParagraph(index);
      if (paragraph === undefined) inList = item || (inList && /^[ \t]/.test(line));
      paragraph ??= index;
      if (HEADING.test(line)) endParagraph(index + line.length);
    }
  }
  endParagraph(text.length);
  return ranges;
}

import type { Words } from './words';

/** The words from `from` up to `to`. */
export interface Stretch {
  from: number;
  to: number;
}

/** A full stop after one of these ends no sentence. */
const ABBREVIATION = /^(?:[a-z]|ver|inc|ltd|corp|co|no|eg|ie|vs)$/;

/** A line such as "Author: …" is a sentence of its own. */
const FIELD = /^[A-Z][a-z]+(?:[ -][A-Za-z]+)?: /;

/** What stands between a word and the one before it. */
export const gapBefore = ({ text, starts, ends }: Words, at: number): string =>
  text.slice(ends[at - 1] ?? 0, starts[at]);

export const hasBlankLine = (gap: string): boolean => /\n[^\n]*\n/.test(gap);

function startsSentence(sample: Words, at: number): boolean {
  const gap = gapBefore(sample, at);
  if (gap.includes('\n') && FIELD.test(sample.text.slice(sample.starts[at], (sample.starts[at] as number) + 40)))
    return true;
  if (gap.length < 2) return false;
  return (
    hasBlankLine(gap) || (/(?:[.?]|(?<!\/)!)["')*]*\s/.test(gap) && !ABBREVIATION.test(sample.words[at - 1] ?? ''))
  );
}

export function sentencesIn(sample: Words, { from, to }: Stretch): Stretch[] {
  const sentences: Stretch[] = [];
  let start = from;
  for (let at = from + 1; at <= to; at++) {
    if (at < to && !startsSentence(sample, at)) continue;
    sentences.push({ from: start, to: at });
    start = at;
  }
  return sentences;
}

/** The words, joined by spaces, for patterns to be tried on. */
export const phraseOf = ({ words }: Words, from: number, to: number): string =>
  words.slice(Math.max(from, 0), to).join(' ');

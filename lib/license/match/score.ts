// Weighs an alignment: how much of the licence is there, and how much else.
import { FREE, TITLE_CASE, UPPER_CASE, type Words } from '../text/words';
import type { Run } from './align';
import { corpus, OPTIONAL, type Entry } from './corpus';
import { FILLERS, STAND_INS } from './terms';

/** A text to search, with the number of each word in the corpus's vocabulary. */
export interface Sample extends Words {
  numbers: Uint16Array;
}

/** Between two runs: the text's words `at` to `atEnd` stand where the licence has `from` to `fromEnd`. */
export interface Gap {
  at: number;
  atEnd: number;
  from: number;
  fromEnd: number;
  /** It lies in a part that a copy may leave out. */
  optional: boolean;
}

export interface Match {
  entry: Entry;
  start: number;
  end: number;
  gaps: Gap[];
  /** Roughly the words explained, less those that differ. The highest wins. */
  score: number;
  /** The weight of the required words that were found, that are missing, and of the words added among them. */
  found: number;
  missing: number;
  added: number;
}

const COMMON_BONUS = 4;
const MOST_FOR_RARITY = 40;
const NAME_WEIGHT = 0.25;

/** Capitals say nothing in a paragraph of them, so there a name is known by being rare. */
export function isName(word: string, number: number, mark: number): boolean {
  if (mark & TITLE_CASE || STAND_INS.has(word) || (word >= '0' && word < ':')) return true;
  return (mark & UPPER_CASE) !== 0 && (number === 0 || number >= corpus().firstRare);
}

function weightOf(word: string, number: number, mark: number): number {
  if (mark & (FREE | OPTIONAL)) return 0;
  return isName(word, number, mark) ? NAME_WEIGHT : FILLERS.has(word) ? 0.5 : 1;
}

/** Running totals of the words' weights, so that any stretch is weighed by one subtraction. */
export function runningWeights(numbers: Uint16Array, marks: Uint8Array, wordAt: (i: number) => string): Float32Array {
  const totals = new Float32Array(numbers.length + 1);
  for (let i = 0; i < numbers.length; i++)
    totals[i + 1] = (totals[i] as number) + weightOf(wordAt(i), numbers[i] as number, marks[i] as number);
  return totals;
}

const between = (totals: Float32Array, from: number, to: number): number =>
  (totals[to] as number) - (totals[from] as number);

export function scoreOf(
  entry: Entry,
  runs: readonly Run[],
  textWeights: Float32Array,
  licenseWeights: Float32Array,
): Match {
  const marks = corpus().marks.subarray(entry.start, entry.end);
  const start = runs[0]?.at ?? 0;
  const gaps: Gap[] = [];
  let at = start;
  let from = 0;
  let found = 0;
  let explained = 0;
  let added = 0;
  for (const run of [...runs, undefined]) {
    const atEnd = run?.at ?? at;
    const fromEnd = run?.from ?? marks.length;
    const optional = (((marks[from - 1] ?? 0) | (marks[fromEnd] ?? 0)) & OPTIONAL) !== 0;
    if (atEnd > at || fromEnd > from) gaps.push({ at, atEnd, from, fromEnd, optional });
    if (!optional) added += between(textWeights, at, atEnd);
    if (!run) break;
    at = run.at + run.length;
    from = run.from + run.length;
    found += between(licenseWeights, run.from, from);
    // Even a word that is free to differ is some evidence when it does not.
    explained += 0.75 * between(textWeights, run.at, at) + 0.25 * run.length;
  }
  const missing = between(licenseWeights, 0, marks.length) - found;
  const difference = missing + 0.5 * added;
  // People reword the common licences. A rare one is mostly some project's own rewording, and is copied as it is.
  const prior = entry.common || difference === 0 ? COMMON_BONUS : -Math.min(difference, MOST_FOR_RARITY);
  return { entry, start, end: at, gaps, found, missing, added, score: explained - difference + prior };
}

// Weighs an alignment: how much of the licence is there, and how much else.
import { FREE, TITLE_CASE, UPPER_CASE, type Words } from '../text/words';
import type { AlignedRun } from './align';
import { corpus, OPTIONAL, type CorpusEntry } from './corpus';
import { FILLERS, STAND_INS } from './word-kinds';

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

export interface LicenseMatch {
  entry: CorpusEntry;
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

/** Added to the score of a widely used licence, or of an exact copy. */
const COMMON_BONUS = 4;
/** The most that is taken off the score of a rare licence for differing from the text. */
const MAX_RARITY_PENALTY = 40;
/** The weights of a name and of a filler word, where an ordinary word weighs 1. */
const NAME_WEIGHT = 0.25;
const FILLER_WEIGHT = 0.5;
/** What any equal word counts for, even one that is free to differ. */
const EQUAL_WORD_WEIGHT = 0.25;
/** What an added word costs, where a missing one costs 1. */
const ADDED_WORD_COST = 0.5;

/** Whether a word looks like a name. In an all-capitals paragraph, only rare words count as names. */
export function isName(word: string, number: number, mark: number): boolean {
  if (mark & TITLE_CASE || STAND_INS.has(word) || (word >= '0' && word < ':')) return true;
  return (mark & UPPER_CASE) !== 0 && (number === 0 || number >= corpus().firstRare);
}

function weightOf(word: string, number: number, mark: number): number {
  if (mark & (FREE | OPTIONAL)) return 0;
  if (isName(word, number, mark)) return NAME_WEIGHT;
  return FILLERS.has(word) ? FILLER_WEIGHT : 1;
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
  entry: CorpusEntry,
  runs: readonly AlignedRun[],
  textWeights: Float32Array,
  licenseWeights: Float32Array,
): LicenseMatch {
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
    explained += (1 - EQUAL_WORD_WEIGHT) * between(textWeights, run.at, at) + EQUAL_WORD_WEIGHT * run.length;
  }
  const missing = between(licenseWeights, 0, marks.length) - found;
  const difference = missing + ADDED_WORD_COST * added;
  // People reword the common licences. A rare one is mostly some project's own rewording, and is copied as it is.
  const prior = entry.common || difference === 0 ? COMMON_BONUS : -Math.min(difference, MAX_RARITY_PENALTY);
  return { entry, start, end: at, gaps, found, missing, added, score: explained - difference + prior };
}

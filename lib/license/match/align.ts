// Finds where a text follows a licence word for word. The loops avoid array destructuring, which is slow
// until V8 optimises the code, and a scan of one file ends before that.
import { tripleAt } from './corpus';

/** `length` equal words, from `at` in the text and from `from` in the licence. */
export interface AlignedRun {
  at: number;
  from: number;
  length: number;
}

/** A licence's words, and the places of each triple in them as linked lists. Places count from 1. */
export interface Pattern {
  words: Uint16Array;
  first: Uint16Array;
  next: Uint16Array;
}

/** A match starts with three equal words: a triple. */
const TRIPLE = 3;
/** How many places of one triple in the licence are compared with the text. */
const MAX_TRIES = 24;
/** A run of this many words is taken to show where in the licence the text is. */
const ANCHOR_LENGTH = 6;
/** How many earlier runs are tried as the predecessor of a run. */
const LOOK_BACK = 40;
/** The most words that the text may add between two runs of one match. */
const MAX_GAP = 1500;
/** The costs of a gap between two runs, where a matched word earns 1. */
const COST = { gap: 0.5, addedWord: 0.12, removedWord: 0.05, mostForRemoved: 8 };
/** The largest table that is built to compare a gap word by word. */
const MAX_FILL_CELLS = 10_000;
/** How many words before the first run and after the last are searched for short matches. */
const EDGE = 12;
/** How many more words than the licence the text may have there. */
const EDGE_EXTRA = 2;
/** The low bits of a triple's hash are not mixed well enough to pick a slot. */
const HASH_SHIFT = 8;

export function patternOf(words: Uint16Array): Pattern {
  const first = new Uint16Array(2 ** Math.ceil(Math.log2(words.length * 2)));
  const next = new Uint16Array(words.length);
  for (let from = words.length - TRIPLE; from >= 0; from--) {
    const slot = (tripleAt(words, from) >>> HASH_SHIFT) & (first.length - 1);
    next[from] = first[slot] as number;
    first[slot] = from + 1;
  }
  return { words, first, next };
}

/** Cuts the text into the longest runs that the licence holds. Of equal ones, it takes the nearest to the last. */
function runsOf(text: Uint16Array, triples: Uint32Array, { words, first, next }: Pattern): AlignedRun[] {
  const runs: AlignedRun[] = [];
  let expected = 0;
  for (let at = 0; at < triples.length;) {
    let from = 0;
    let length = TRIPLE - 1;
    let place = first[((triples[at] as number) >>> HASH_SHIFT) & (first.length - 1)] as number;
    for (let tries = 0; place && tries < MAX_TRIES; tries++) {
      let equal = 0;
      while (place - 1 + equal < words.length && words[place - 1 + equal] === text[at + equal]) equal++;
      const nearer = equal === length && Math.abs(place - 1 - expected) < Math.abs(from - expected);
      if (equal > length || nearer) {
        from = place - 1;
        length = equal;
      }
      place = next[place - 1] as number;
    }
    if (length >= TRIPLE) runs.push({ at, from, length });
    if (length >= ANCHOR_LENGTH) expected = from + length;
    at += length >= TRIPLE ? length : 1;
  }
  return runs;
}

/** The penalty for joining two runs. It grows with the gap, because a short run far away is probably a coincidence. */
function stepCost(before: AlignedRun, after: AlignedRun): number {
  const added = after.at - before.at - before.length;
  const removed = after.from - before.from - before.length;
  if (added > MAX_GAP || after.from <= before.from || removed + after.length <= 0) return Infinity;
  // A negative count means that the runs overlap in the licence, and words that count twice are taken off again.
  const removalCost = removed < 0 ? -removed : Math.min(COST.removedWord * removed, COST.mostForRemoved);
  return COST.gap + COST.addedWord * added + removalCost;
}

/** Every series of runs that go forward in both texts and weigh at least `least`. No two share a run. */
function chainsOf(runs: AlignedRun[], least: number): AlignedRun[][] {
  const weights = new Float32Array(runs.length);
  const links = new Int32Array(runs.length).fill(-1);
  runs.forEach((run, i) => {
    let best = 0;
    for (let j = i - 1; j >= 0 && j >= i - LOOK_BACK; j--) {
      const weight = (weights[j] as number) - stepCost(runs[j] as AlignedRun, run);
      if (weight > best) {
        best = weight;
        links[i] = j;
      }
    }
    weights[i] = best + run.length;
  });
  const taken = new Uint8Array(runs.length);
  const ends = [...weights.keys()].filter((i) => (weights[i] as number) >= least);
  return ends
    .sort((a, b) => (weights[b] as number) - (weights[a] as number))
    .flatMap((end) => {
      const chain: AlignedRun[] = [];
      for (let i = end; i >= 0 && !taken[i]; i = links[i] as number) {
        taken[i] = 1;
        chain.push(runs[i] as AlignedRun);
      }
      return chain.reduce((sum, { length }) => sum + length, 0) >= least ? [chain.reverse()] : [];
    });
}

/** The longest common subsequence of two short stretches, as runs. */
function fill(
  text: Uint16Array,
  at: number,
  atEnd: number,
  words: Uint16Array,
  from: number,
  fromEnd: number,
): AlignedRun[] {
  const rows = atEnd - at;
  const columns = fromEnd - from;
  if (rows <= 0 || columns <= 0 || rows * columns > MAX_FILL_CELLS) return [];
  const width = columns + 1;
  const table = new Uint16Array((rows + 1) * width);
  const cell = (i: number, j: number): number => table[i * width + j] as number;
  for (let i = rows - 1; i >= 0; i--) {
    for (let j = columns - 1; j >= 0; j--) {
      table[i * width + j] =
        text[at + i] === words[from + j] ? cell(i + 1, j + 1) + 1 : Math.max(cell(i + 1, j), cell(i, j + 1));
    }
  }
  const runs: AlignedRun[] = [];
  for (let i = 0, j = 0; i < rows && j < columns;) {
    let length = 0;
    while (i + length < rows && j + length < columns && text[at + i + length] === words[from + j + length]) length++;
    if (length > 0) {
      runs.push({ at: at + i, from: from + j, length });
      i += length;
      j += length;
    } else if (cell(i + 1, j) >= cell(i, j + 1)) i++;
    else j++;
  }
  return runs;
}

const distance = (before?: AlignedRun, after?: AlignedRun): number =>
  before && after ? Math.max(after.at - before.at, after.from - before.from) - before.length : Infinity;

/**
 * Adds the short matches between a chain's runs and at its ends, except isolated ones, which are probably coincidences.
 */
function complete(text: Uint16Array, words: Uint16Array, chain: AlignedRun[]): AlignedRun[] {
  const runs: AlignedRun[] = [];
  const head = chain[0] as AlignedRun;
  let at = Math.max(0, head.at - Math.min(head.from + EDGE_EXTRA, EDGE));
  let from = Math.max(0, head.from - EDGE);
  for (const run of chain) {
    const overlap = Math.max(0, from - run.from);
    if (overlap >= run.length) continue;
    const trimmed = { at: run.at + overlap, from: run.from + overlap, length: run.length - overlap };
    runs.push(...fill(text, at, trimmed.at, words, from, trimmed.from), trimmed);
    at = run.at + run.length;
    from = run.from + run.length;
  }
  const rest = Math.min(words.length - from, EDGE);
  runs.push(...fill(text, at, Math.min(text.length, at + rest + EDGE_EXTRA), words, from, from + rest));
  return runs.filter(
    (run, i) =>
      run.length >= TRIPLE || Math.min(distance(runs[i - 1], run), distance(run, runs[i + 1])) <= run.length + 1,
  );
}

/** Each place where the text follows the licence for at least `least` words. */
export function align(text: Uint16Array, triples: Uint32Array, pattern: Pattern, least: number): AlignedRun[][] {
  return chainsOf(runsOf(text, triples, pattern), least)
    .map((chain) => complete(text, pattern.words, chain))
    .filter((runs) => runs.length > 0);
}

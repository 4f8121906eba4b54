// Finds where a text follows a licence word for word. A short run never leaves V8's interpreter, where destructuring
// an array is slow, so the loops here do without.
import { tripleAt } from './corpus';

/** `length` equal words, from `at` in the text and from `from` in the licence. */
export interface Run {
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

const MAX_TRIES = 24;
const LOOK_BACK = 40;
const MAX_GAP = 1500;
const MAX_FILL_CELLS = 10_000;
const EDGE = 12;

export function patternOf(words: Uint16Array): Pattern {
  const first = new Uint16Array(2 ** Math.ceil(Math.log2(words.length * 2)));
  const next = new Uint16Array(words.length);
  for (let from = words.length - 3; from >= 0; from--) {
    const slot = (tripleAt(words, from) >>> 8) & (first.length - 1);
    next[from] = first[slot] as number;
    first[slot] = from + 1;
  }
  return { words, first, next };
}

/** Cuts the text into the longest runs that the licence holds. Of equal ones, it takes the nearest to the last. */
function runsOf(text: Uint16Array, triples: Uint32Array, { words, first, next }: Pattern): Run[] {
  const runs: Run[] = [];
  let expected = 0;
  for (let at = 0; at < triples.length;) {
    let from = 0;
    let length = 2;
    let place = first[((triples[at] as number) >>> 8) & (first.length - 1)] as number;
    for (let tries = 0; place && tries < MAX_TRIES; place = next[place - 1] as number, tries++) {
      let equal = 0;
      while (place - 1 + equal < words.length && words[place - 1 + equal] === text[at + equal]) equal++;
      const nearer = equal === length && Math.abs(place - 1 - expected) < Math.abs(from - expected);
      if (equal > length || nearer) {
        from = place - 1;
        length = equal;
      }
    }
    if (length > 2) runs.push({ at, from, length });
    if (length > 5) expected = from + length;
    at += length > 2 ? length : 1;
  }
  return runs;
}

/** What it costs to go from one run to a later one. A short run far away is chance, and should not pay. */
function stepCost(before: Run, after: Run): number {
  const added = after.at - before.at - before.length;
  const removed = after.from - before.from - before.length;
  if (added > MAX_GAP || after.from <= before.from || removed + after.length <= 0) return Infinity;
  return 0.5 + 0.12 * added + (removed < 0 ? -removed : Math.min(0.05 * removed, 8));
}

/** Every series of runs that go forward in both texts and weigh at least `least`. No two share a run. */
function chainsOf(runs: Run[], least: number): Run[][] {
  const weights = new Float32Array(runs.length);
  const links = new Int32Array(runs.length).fill(-1);
  runs.forEach((run, i) => {
    let best = 0;
    for (let j = i - 1; j >= 0 && j >= i - LOOK_BACK; j--) {
      const weight = (weights[j] as number) - stepCost(runs[j] as Run, run);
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
      const chain: Run[] = [];
      for (let i = end; i >= 0 && !taken[i]; i = links[i] as number) {
        taken[i] = 1;
        chain.push(runs[i] as Run);
      }
      return chain.reduce((sum, { length }) => sum + length, 0) >= least ? [chain.reverse()] : [];
    });
}

/** The longest common subsequence of two short stretches, as runs. */
function fill(text: Uint16Array, at: number, atEnd: number, words: Uint16Array, from: number, fromEnd: number): Run[] {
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
  const runs: Run[] = [];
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

const distance = (before?: Run, after?: Run): number =>
  before && after ? Math.max(after.at - before.at, after.from - before.from) - before.length : Infinity;

/** Adds the short matches between a chain's runs and at its ends, but for those that stand alone by chance. */
function complete(text: Uint16Array, words: Uint16Array, chain: Run[]): Run[] {
  const runs: Run[] = [];
  const head = chain[0] as Run;
  let at = Math.max(0, head.at - Math.min(head.from + 2, EDGE));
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
  runs.push(...fill(text, at, Math.min(text.length, at + rest + 2), words, from, from + rest));
  return runs.filter(
    (run, i) => run.length > 2 || Math.min(distance(runs[i - 1], run), distance(run, runs[i + 1])) <= run.length + 1,
  );
}

/** Each place where the text follows the licence for at least `least` words. */
export function align(text: Uint16Array, triples: Uint32Array, pattern: Pattern, least: number): Run[][] {
  return chainsOf(runsOf(text, triples, pattern), least)
    .map((chain) => complete(text, pattern.words, chain))
    .filter((runs) => runs.length > 0);
}

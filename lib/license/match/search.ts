// Finds the whole licence texts in a text.
import type { Words } from '../text/words';
import { align, patternOf, type Pattern } from './align';
import { bucketOf, checkOf, corpus, tripleAt, type Entry } from './corpus';
import { runningWeights, scoreOf, type Match, type Sample } from './score';

/** The share of a licence's triples that makes it worth aligning. */
const CANDIDATE_SHARE = 0.3;
/** The share of a licence that must be there: among other text, and in a file that holds little else. */
const LEAST_SHARE = { embedded: 0.75, alone: 0.4 };
/** Makes one text that explains a stretch better than several that explain it together. */
const COST_OF_A_MATCH = 9;
/** Neighbours may both claim this many words at their border. */
const SLACK = 6;
const SMALLEST_HOLE = 20;

const prepared = new Map<Entry, { pattern: Pattern; weights: Float32Array }>();

function prepare(entry: Entry): { pattern: Pattern; weights: Float32Array } {
  const { words, marks, vocabulary } = corpus();
  const own = words.subarray(entry.start, entry.end);
  const made = prepared.get(entry) ?? {
    pattern: patternOf(own),
    weights: runningWeights(own, marks.subarray(entry.start), (i) => vocabulary[own[i] as number] as string),
  };
  prepared.set(entry, made);
  return made;
}

export function sampleOf(words: Words): Sample {
  const { numbers } = corpus();
  return { ...words, numbers: Uint16Array.from(words.words, (word) => numbers.get(word) ?? 0) };
}

function candidates(triples: Uint32Array): Entry[] {
  const { entries, buckets, checks, owners } = corpus();
  const hits = new Uint32Array(entries.length);
  let last = -1;
  for (const triple of triples.slice().sort()) {
    if (triple === last) continue;
    last = triple;
    const [bucket, check] = [bucketOf(triple), checkOf(triple)];
    for (let i = buckets[bucket] as number; i < (buckets[bucket + 1] as number); i++) {
      if (checks[i] === check) (hits[owners[i] as number] as number)++;
    }
  }
  return entries.filter((entry, i) => (hits[i] as number) >= CANDIDATE_SHARE * entry.triples);
}

/** Rises with the score, and stays above nothing: a poor match is still better than none. */
const worth = ({ score }: Match): number =>
  score > COST_OF_A_MATCH + 1 ? score - COST_OF_A_MATCH : 1 / (COST_OF_A_MATCH + 2 - score);

/** The matches that do not overlap and score highest together, then those that fit into the gaps of these. */
function choose(matches: readonly Match[]): Match[] {
  interface Choice {
    match: Match;
    total: number;
    before?: Choice;
  }
  // Each choice is the best of those that end no later than it does.
  const choices: Choice[] = [];
  for (const match of matches.toSorted((a, b) => a.end - b.end)) {
    const before = choices.findLast((choice) => choice.match.end <= match.start + SLACK);
    const total = (before?.total ?? 0) + worth(match);
    if (total > (choices.at(-1)?.total ?? 0)) choices.push({ match, total, before });
  }
  const chosen: Match[] = [];
  for (let choice = choices.at(-1); choice; choice = choice.before) chosen.push(choice.match);
  return chosen.reverse().flatMap((match) => {
    const holes = match.gaps.filter(({ at, atEnd }) => atEnd - at >= SMALLEST_HOLE);
    const fitting = (at: number, atEnd: number): Match[] =>
      matches.filter(
        (other) =>
          other !== match &&
          other.start >= at - SLACK &&
          other.end <= atEnd + SLACK &&
          other.end - other.start < match.end - match.start,
      );
    return [match, ...holes.flatMap(({ at, atEnd }) => choose(fitting(at, atEnd)))];
  });
}

/** `lenient` is for a licence file, where even half of a text says which licence it was. */
export function findTexts(sample: Sample, lenient: boolean): Match[] {
  const { numbers, marks, words } = sample;
  const triples = new Uint32Array(Math.max(0, numbers.length - 2)).map((_, at) => tripleAt(numbers, at));
  const weights = runningWeights(numbers, marks, (i) => words[i] as string);
  const whole = weights.at(-1) ?? 0;
  const matches = candidates(triples).flatMap((entry) => {
    const { pattern, weights: own } = prepare(entry);
    return align(numbers, triples, pattern, CANDIDATE_SHARE * entry.triples).map((runs) =>
      scoreOf(entry, runs, weights, own),
    );
  });
  return choose(
    matches.filter(
      ({ found, missing, added }) =>
        found > added / 2 &&
        found / (found + missing) >= (lenient && found > 0.6 * whole ? LEAST_SHARE.alone : LEAST_SHARE.embedded),
    ),
  );
}

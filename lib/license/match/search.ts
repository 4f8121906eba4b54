// Finds the whole licence texts in a text.
import { cachedByWord, type Words } from '../text/words';
import { align, patternOf, type Pattern } from './align';
import { bucketOf, checkOf, corpus, slotOf, tripleAt, type CorpusEntry } from './corpus';
import { runningWeights, scoreOf, type LicenseMatch, type Sample } from './score';
import { coversGrantAndConditions, preferUnchanged, termsAreExact } from './without-disclaimer';

/** The share of a licence's triples that makes it worth aligning. */
const CANDIDATE_SHARE = 0.3;
/** The share of a licence that must be there: among other text, and in a file that holds little else. */
const LEAST_SHARE = { embedded: 0.75, alone: 0.4 };
/** A licence stands alone in a file when it makes up this share of it. */
const ALONE_SHARE = 0.6;
/** A match may have at most this many added words for each word of the licence that is found. */
const MAX_ADDED_PER_FOUND = 2;
/** Taken off each match's score, so that one long licence beats several short ones that cover the same words. */
const COST_OF_A_MATCH = 9;
/** Neighbours may both claim this many words at their border. */
const SLACK = 6;
/** The fewest words of a gap inside a match in which another licence is looked for. */
const SMALLEST_HOLE = 20;
/** The share of a licence that may differ in a plain copy of it. */
const PLAIN_COPY = 0.02;
/** How far below the likeliest candidate's share a rival of an exact copy may be. */
const RIVAL_MARGIN = 0.01;
/** Each differing word breaks three triples. The fourth is a safety margin. */
const TRIPLES_PER_DIFFERENCE = 4;

interface LicenseCandidate {
  entry: CorpusEntry;
  /** How many of its triples the text has, and what share that is. */
  hits: number;
  share: number;
}

const prepared = new Map<CorpusEntry, { pattern: Pattern; weights: Float32Array }>();

function prepare(entry: CorpusEntry): { pattern: Pattern; weights: Float32Array } {
  const { words, marks, vocabulary } = corpus();
  const own = words.subarray(entry.start, entry.end);
  const made = prepared.get(entry) ?? {
    pattern: patternOf(own),
    weights: runningWeights(own, marks.subarray(entry.start), (i) => vocabulary[own[i] as number] as string),
  };
  prepared.set(entry, made);
  return made;
}

const numberOf = cachedByWord((word) => {
  const { vocabulary, slots } = corpus();
  return slots[slotOf(word, vocabulary, slots)] ?? 0;
});

export function sampleOf(words: Words): Sample {
  return { ...words, numbers: new Uint16Array(words.words.map(numberOf)) };
}

function candidates(triples: Uint32Array): LicenseCandidate[] {
  const { entries, buckets, checks, owners } = corpus();
  const hits = new Uint32Array(entries.length);
  // A function of its own, as V8 compiles one that is called often sooner than a long loop.
  function count(triple: number): void {
    const bucket = bucketOf(triple);
    const check = checkOf(triple);
    for (let i = buckets[bucket] as number, end = buckets[bucket + 1] as number; i < end; i++) {
      if (checks[i] === check) (hits[owners[i] as number] as number)++;
    }
  }
  const sorted = triples.slice().sort();
  for (let at = 0; at < sorted.length; at++) {
    const triple = sorted[at] as number;
    if (at === 0 || triple !== sorted[at - 1]) count(triple);
  }
  const found: LicenseCandidate[] = [];
  entries.forEach((entry, i) => {
    const own = hits[i] as number;
    if (own >= CANDIDATE_SHARE * entry.triples) found.push({ entry, share: own / entry.triples, hits: own });
  });
  return found;
}

/**
 * Saves aligning every candidate. If the file is a plain copy of one licence, only very similar licences can match
 * better, and only short ones fit in the rest of the file.
 */
function rivalsOf(
  likeliest: LicenseCandidate,
  matches: readonly LicenseMatch[],
  words: number,
): (other: LicenseCandidate) => boolean {
  const differing = ({ found, missing, added }: LicenseMatch): number => (missing + added) / found;
  const copy = matches.find(
    (match) => differing(match) <= PLAIN_COPY && match.gaps.every(({ at, atEnd }) => atEnd - at < SMALLEST_HOLE),
  );
  if (!copy) return () => true;
  const around = words - (copy.end - copy.start);
  const least = likeliest.share - RIVAL_MARGIN - TRIPLES_PER_DIFFERENCE * differing(copy);
  return ({ entry, share }) => share >= least || CANDIDATE_SHARE * entry.triples <= around;
}

/** Rises with the score, and is always positive, so that a poor match is preferred to no match. */
const worth = ({ score }: LicenseMatch): number =>
  score > COST_OF_A_MATCH + 1 ? score - COST_OF_A_MATCH : 1 / (COST_OF_A_MATCH + 2 - score);

/** The matches that do not overlap and score highest together, then those that fit into the gaps of these. */
function choose(matches: readonly LicenseMatch[]): LicenseMatch[] {
  interface Choice {
    match: LicenseMatch;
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
  const chosen: LicenseMatch[] = [];
  for (let choice = choices.at(-1); choice; choice = choice.before) chosen.push(choice.match);
  return chosen.reverse().flatMap((match) => {
    const holes = match.gaps.filter(({ at, atEnd }) => atEnd - at >= SMALLEST_HOLE);
    const fitting = (at: number, atEnd: number): LicenseMatch[] =>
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
export function findTexts(sample: Sample, lenient: boolean): LicenseMatch[] {
  const { numbers, marks, words } = sample;
  const triples = new Uint32Array(Math.max(0, numbers.length - 2));
  for (let at = 0; at < triples.length; at++) triples[at] = tripleAt(numbers, at);
  const all = candidates(triples);
  if (all.length === 0) return [];
  const weights = runningWeights(numbers, marks, (i) => words[i] as string);
  const whole = weights.at(-1) ?? 0;
  const matchesOf = (entry: CorpusEntry): LicenseMatch[] => {
    const { pattern, weights: own } = prepare(entry);
    return align(numbers, triples, pattern, CANDIDATE_SHARE * entry.triples).map((runs) =>
      scoreOf(entry, runs, weights, own),
    );
  };
  const [likeliest] = all.toSorted((a, b) => b.hits * b.share - a.hits * a.share);
  const first = likeliest ? matchesOf(likeliest.entry) : [];
  const mayCompete = likeliest && rivalsOf(likeliest, first, numbers.length);
  const matches = all.flatMap((candidate) => {
    if (candidate === likeliest) return first;
    return mayCompete?.(candidate) ? matchesOf(candidate.entry) : [];
  });
  function isEnough({ found, missing, added }: LicenseMatch): boolean {
    const standsAlone = lenient && found > ALONE_SHARE * whole;
    const leastShare = standsAlone ? LEAST_SHARE.alone : LEAST_SHARE.embedded;
    return found > added / MAX_ADDED_PER_FOUND && found / (found + missing) >= leastShare;
  }
  const isCommonCopy = (match: LicenseMatch): boolean => match.entry.common && termsAreExact(match);
  const plausible = matches.filter(
    (match) => (isEnough(match) && coversGrantAndConditions(match)) || isCommonCopy(match),
  );
  return preferUnchanged(sample, choose(plausible), plausible);
}

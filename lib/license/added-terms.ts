// The sentences around a licence that set terms which no licence in the file explains.
import { gnuFamily } from './catalog';
import { corpus, tripleAt } from './match/corpus';
import { plainlyRestricts, setsTerms, mentionsRights } from './match/restrictions';
import type { Sample } from './match/score';
import type { Notice } from './text/notices';
import { phraseOf, sentencesIn, type Stretch } from './text/sentences';

/**
 * With this share of its word triples in a licence's text, a sentence is that licence's own, as a standard header is.
 */
const EXPLAINED_SHARE = 0.7;

const triplesById = new Map<string, Set<number>>();

/** The three-word runs of a licence's full text, appendix included. */
function triplesOf(id: string): Set<number> {
  const known = triplesById.get(id);
  if (known) return known;
  const { entries, words } = corpus();
  const entry = entries.find((each) => each.id === id || (gnuFamily(id) && gnuFamily(each.id) === gnuFamily(id)));
  const triples = new Set<number>();
  for (let at = entry?.start ?? 0; at + 2 < (entry?.end ?? 0); at++) triples.add(tripleAt(words, at));
  triplesById.set(id, triples);
  return triples;
}

function isExplained({ numbers }: Sample, { from, to }: Stretch, ids: readonly string[]): boolean {
  const sets = ids.map(triplesOf);
  let known = 0;
  for (let at = from; at + 2 < to; at++) known += Number(sets.some((triples) => triples.has(tripleAt(numbers, at))));
  return known > 0 && known >= EXPLAINED_SHARE * (to - from - 2);
}

export interface Surroundings {
  /** The licences that the file holds or names. */
  ids: readonly string[];
  notices: readonly Notice[];
  /** Whether a sentence that starts at this word can only be about the licence. Elsewhere, it takes plain words. */
  isAboutLicense(at: number): boolean;
}

/** A notice grants by its nature. Only what it adds to that counts. */
export const BEYOND_A_NOTICE =
  /\b(?:provided that|on condition|only (?:if|for)|for \w+ (?:use|purposes) only|but (?:you )?(?:not|may not|must)|as long as|except (?:for (?:use|commercial)|that you|by)|until)\b/;

/** So many words beside a licence are a manual or a list of packages, whose sentences also say "must" and "only". */
const LONG_STRETCH = 300;

function isPlainTerm({ text, starts, ends }: Sample, { from, to }: Stretch, phrase: string): boolean {
  return mentionsRights(phrase) && !/<\/\w|[{}]/.test(text.slice(starts[from], ends[to - 1]));
}

export function unexplainedTerms(sample: Sample, stretch: Stretch, around: Surroundings): Stretch[] {
  const isNoncommercial = around.ids.some((id) => /-NC-|Noncommercial/.test(id));
  const granting = new Set(around.notices.map(({ sentence }) => sentence.to));
  return sentencesIn(sample, stretch).filter((sentence) => {
    const phrase = phraseOf(sample, sentence.from, sentence.to);
    const isTerm = granting.has(sentence.to) ? BEYOND_A_NOTICE.test(phrase) : setsTerms(phrase);
    if (plainlyRestricts(phrase, isNoncommercial)) return true;
    if (stretch.to - stretch.from > LONG_STRETCH && !isPlainTerm(sample, sentence, phrase)) return false;
    return isTerm && around.isAboutLicense(sentence.from) && !isExplained(sample, sentence, around.ids);
  });
}

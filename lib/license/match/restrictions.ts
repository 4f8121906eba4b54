// Conditions that stand before or after a licence, rather than in it. Patterns are tried on words joined by spaces.
import { spelling, type Words } from '../text/words';

/** A change, at a word of the text. */
export interface Difference {
  at: number;
  added: string;
  removed: string;
}

const anyOf = (...patterns: RegExp[]): RegExp =>
  new RegExp(patterns.map(({ source }) => `\\b(?:${source})\\b`).join('|'));

/** These are about licensing, wherever they stand. */
const PLAIN = anyOf(
  /commercial (?:use|purposes?|usage) (?:\w+ ){0,5}?(?:requires?|not|prohibited|forbidden|only)/,
  /no (?:commercial|military)|(?:not|never) (?:\w+ ){0,3}?for (?:\w+ ){0,2}?(?:commercial|military|resale)/,
  /(?:personal|educational|academic|evaluation) (?:use|purposes?) only|free for (?:personal|educational|academic) use(?! and commercial)/,
  /commons clause|good not evil|proprietary and confidential|confidential and proprietary/,
  /(?:subscription|license key|license fee|paid license|commercial license) is required|(?:shall|must|required to) (?:pay|buy|purchase)/,
);

const NONCOMMERCIAL =
  /(?<!commercial (?:or|and|as well as) )\bnon ?commercial(?:ly)?\b(?! (?:or|and|as well as) commercial)/;

/** These could as well be about a function or a build tag. */
const GENERAL = anyOf(
  /(?:may|must|shall|can|will|should|do) ?not (?:\w+ ){0,2}?(?:used?|sell|sold|resell|resold|copy|copied|modify|modified|(?:re)?distributed?|offer|host)(?! (?:\w+ ){1,4}except in compliance)/,
  /(?<!changing it )(?:is|are) (?:\w+ )?(?:prohibited|forbidden|not (?:permitted|allowed|granted))/,
  /(?:research|internal) (?:use|purposes?) only|only be used|not for production|not grant (?:to )?you the right/,
  /(?:you|users?|licensees?) (?:\w+ )?(?:must|shall|agrees? to|(?:is|are) required to) (?:\w+ )?(?:obtain|notify|send|display|credit|publish|contact)/,
  /(?<!(?:no|any|without) )(?:additional|further|extra) (?:conditions?|restrictions?)/,
);

export const restricts = (words: string): boolean =>
  PLAIN.test(words) || NONCOMMERCIAL.test(words) || GENERAL.test(words);

export interface Surroundings {
  /** Whether a sentence that starts at this word can only be about the licence. */
  isAboutLicense(at: number): boolean;
  /** The licence is a non-commercial one anyway, and says so in its name. */
  isNoncommercial: boolean;
}

/** The sentences between `from` and `to` that restrict what a licence grants. */
export function restrictionsIn(sample: Words, from: number, to: number, around: Surroundings): Difference[] {
  const found: Difference[] = [];
  for (let [at, end] = [from, from + 1]; at < to; end++) {
    if (end < to && !/[.!]\s|\n\W*\n/.test(sample.text.slice(sample.ends[end - 1], sample.starts[end]))) continue;
    const words = sample.words.slice(at, end).join(' ');
    if (
      PLAIN.test(words) ||
      (!around.isNoncommercial && NONCOMMERCIAL.test(words)) ||
      (around.isAboutLicense(at) && GENERAL.test(words))
    ) {
      found.push({ at, added: spelling(sample, at, end), removed: '' });
    }
    at = end;
  }
  return found;
}

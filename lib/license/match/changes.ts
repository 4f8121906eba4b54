// Tells a change to a licence's conditions from a holder's name, a typing error or another spelling.
import { distance } from 'fastest-levenshtein';
import { phraseOf } from '../text/sentences';
import { FREE, spelling, TITLE_CASE } from '../text/words';
import { corpus, DISCLAIMER, OPTIONAL } from './corpus';
import { isDisclaimer, plainlyRestricts, setsTerms } from './restrictions';
import { isName, type Gap, type LicenseMatch, type Sample } from './score';
import { CONDITIONS, FILLERS, SYNONYMS } from './word-kinds';

/** A change, at a word of the text. */
export interface WordDifference {
  at: number;
  added: string;
  removed: string;
}

/** With no word of CONDITIONS, it takes this many plain words to say something new. */
const A_CLAUSE = 4;
/** Differences this close together are read as one, so that words which only moved cancel out. */
const NEAR = 3;

const LONGEST_NAME = 20;

type TextWord = [word: string, number: number, mark: number];

/** The words of one side that the other lacks. */
function surplus(side: readonly TextWord[], other: readonly TextWord[]): TextWord[] {
  const key = ([word]: TextWord): string => SYNONYMS.get(word) ?? word;
  const others = new Set(other.map(key));
  const joined = new Set(other.map(([word], i) => word + (other[i + 1]?.[0] ?? '')));
  const isSplit = (i: number): boolean => others.has(`${side[i]?.[0]}${side[i + 1]?.[0]}`);
  const isMisspelt = (word: string): boolean =>
    word.length > 4 && other.length < 20 && other.some(([near]) => distance(word, near) <= 1);
  return side.filter(
    (item, i) =>
      !(item[2] & OPTIONAL) &&
      !others.has(key(item)) &&
      !joined.has(item[0]) &&
      !isSplit(i) &&
      !isSplit(i - 1) &&
      !isMisspelt(item[0]),
  );
}

function hasMeaningfulWords(words: readonly TextWord[]): boolean {
  const bound = words.filter(([, , mark]) => !(mark & FREE));
  // A capital makes "May" a month and "Free" part of a foundation's name.
  const isCondition = ([word, , mark]: TextWord): boolean =>
    CONDITIONS.has(word) && (!(mark & TITLE_CASE) || /^(?:no|not|non|only|(?:non)?commercial)$/.test(word));
  return (
    bound.some(isCondition) || bound.filter((item) => !FILLERS.has(item[0]) && !isName(...item)).length >= A_CLAUSE
  );
}

/** Where the licence has "the authors", a few capitalised words are a name, even if it is Will May. */
function isHolder(added: readonly TextWord[], removed: readonly TextWord[]): boolean {
  const fits = ([word, , mark]: TextWord): boolean =>
    FILLERS.has(word) || ((mark !== 0 || /^\P{Ll}/u.test(word)) && !/^(?:not|only|except|unless)$/.test(word));
  return (
    added.length <= LONGEST_NAME &&
    added.every(fits) &&
    removed.some(([word]) => /^(?:author|holder|contributor)s?$/.test(word))
  );
}

const restricts = (phrase: string): boolean => plainlyRestricts(phrase) || setsTerms(phrase);

/** How many words either side of a difference tell which clause it is in. */
const CLAUSE = 25;

/**
 * Whether a difference only words a disclaimer, or the clause that keeps the authors' names out of advertising, in
 * another way.
 */
function isRewording(sample: Sample, { at, atEnd }: Gap, removed: readonly TextWord[], added: string): boolean {
  if (plainlyRestricts(added)) return false;
  const around = phraseOf(sample, at - CLAUSE, atEnd + CLAUSE);
  const required = removed.filter(([, , mark]) => !(mark & (OPTIONAL | FREE)));
  if (required.length > 0 && required.every(([, , mark]) => mark & DISCLAIMER))
    return !setsTerms(added) && (added.split(' ').length < A_CLAUSE || isDisclaimer(around));
  const leadsToEndorse = /^(?:(?!must|shall)\w+ ){0,20}endorse /.test(phraseOf(sample, at, atEnd + CLAUSE));
  return atEnd - at < CLAUSE && leadsToEndorse && /\b(?:neither|not)\b.* used to endorse or promote/.test(around);
}

function joinNear(gaps: readonly Gap[]): Gap[] {
  const joined: Gap[] = [];
  for (const gap of gaps) {
    const last = joined.at(-1);
    if (last && gap.at - last.atEnd <= NEAR && last.optional === gap.optional)
      Object.assign(last, { atEnd: gap.atEnd, fromEnd: gap.fromEnd });
    else joined.push({ ...gap });
  }
  return joined;
}

const range = (from: number, to: number): number[] => Array.from({ length: to - from }, (_, i) => from + i);

/** The differences that bear on the conditions. `elsewhere` marks the words that another licence accounts for. */
export function changesOf(
  sample: Sample,
  { entry, gaps }: LicenseMatch,
  elsewhere: (at: number) => boolean,
): WordDifference[] {
  const { words, marks, vocabulary } = corpus();
  return joinNear(gaps).flatMap((gap) => {
    const { at, atEnd, from, fromEnd, optional } = gap;
    const added = range(at, atEnd)
      .filter((i) => !elsewhere(i))
      .map((i): TextWord => [sample.words[i] as string, sample.numbers[i] as number, sample.marks[i] as number]);
    const removed = range(entry.start + from, entry.start + fromEnd).map((i): TextWord => [
      vocabulary[words[i] as number] as string,
      words[i] as number,
      marks[i] as number,
    ]);
    const textOf = (side: TextWord[]): string => side.map(([word]) => word).join(' ');
    if (isRewording(sample, gap, removed, textOf(added))) return [];
    const adds =
      (restricts(textOf(added)) && !restricts(textOf(removed))) ||
      (!optional && !isHolder(added, removed) && hasMeaningfulWords(surplus(added, removed)));
    const dropsChoice = textOf(removed) === 'with or' && sample.words[atEnd] === 'without';
    if (!adds && !dropsChoice && !hasMeaningfulWords(surplus(removed, added))) return [];
    return [
      { at, added: spelling(sample, at, atEnd), removed: textOf(removed.filter(([, , mark]) => !(mark & OPTIONAL))) },
    ];
  });
}

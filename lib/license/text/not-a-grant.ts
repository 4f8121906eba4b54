// The words around a licence's name which show that it is not the licence of this work.
import { anyOf, type Phrases } from './phrases';
import { gapBefore, phraseOf } from './sentences';
import { TITLE_CASE, type Words } from './words';

/** Directly before a name, these make it an object of talk. */
export const TALK: Phrases = {
  compatible: /(?:in)?compatib\w+ with|comply with/,
  comparison: /similar to|such as|like|unlike|than/,
  avoided: /(?:instead of|rather than|without)(?: \w+ing)?/,
  origin: /based on|(?:derived|adapted) from|inspired by|mode?led (?:on|after)|(?:variant|successor) of|from/,
  reason: /because of/,
  example: /for example|e g|(?:suggested|recommended|example|possible) licenses/,
  negation: /not|non|no|except/,
};

/** In the clause of a grant, these take it back. */
export const DENIALS: Phrases = {
  negation: /not|never|cannot|(?:is|are|was|do|does|ca|wo)n t|no longer/,
  past: /formerly|previously|used to be/,
  condition: /if|whether/,
  otherSoftware: /software that is|any (?:libraries|components)(?! are| in)/,
};

/** Anywhere before a grant in its sentence, these make it one for something else. */
export const ELSEWHERE: Phrases = {
  olderVersions: /(?:older|earlier|previous|prior) (?:versions|releases) (?:\w+ ){0,4}?(?:were|was|are|remain)/,
  beforeVersion: /(?:prior to|before|until|up to) (?:version|release|v) \d+ (?:\w+ ){0,6}?(?:were|was)/,
  notMeaning: /not (?:mean|imply) that/,
  linkingPrograms: /that link (?:to|against|with) (?:\w+ ){0,4}may be/,
};

/** Code may well still be under the licence that it first had, so these need a sign that it was changed. */
export const AT_FIRST: Phrases = { atFirst: /originally|initially|once|at first|was|were|had been/ };

export const RELICENSING: Phrases = {
  relicensed: /re ?licens(?:ed?|ing)|(?:changed|switched) (?:the |its )?license|license (?:was |has been )?changed/,
  now: /now (?:\w+ ){0,3}under/,
  givenAway: /donated to|permission to (?:\w+ ){0,4}under/,
};

/** Works that a package may mention without holding them. */
export const SIDE_WORKS = {
  logo: /logos?|mascot|artwork/,
  paper: /(?:the|that|original|cited) (?:paper|article|thesis|talk)/,
  documentation: /^(?!this|these)\w+ (?:documentation|docs)/,
} satisfies Phrases;

export type SideWork = keyof typeof SIDE_WORKS;

const ARTICLES = '(?: (?:the|an?|that of|gnu))*$';
const IS_MERE_MENTION = anyOf(TALK, ARTICLES);
const IS_DENIED = anyOf(DENIALS, '(?: (?!but\\b|except\\b|only\\b|and\\b)\\w+){0,6}$');
const IS_ELSEWHERE = anyOf(ELSEWHERE);
const IS_AT_FIRST = anyOf(AT_FIRST, '(?: (?!and\\b|but\\b|now\\b|relicensed\\b)\\w+){0,5}$');
const IS_RELICENSED = anyOf(RELICENSING);
const SIDE_WORK_PATTERNS = Object.entries(SIDE_WORKS).map(([name, phrase]) => [name, anyOf({ phrase })] as const);

/** How many words after a name may say that the licence was changed. */
const RELICENSING_WORDS = 40;

export const isMereMention = (lead: string): boolean => IS_MERE_MENTION.test(lead);

/** A clause starts after a mark, or on a new line with a capital. Comments often leave out the full stop. */
function clauseStart(sample: Words, least: number, at: number): number {
  for (; at > least; at--) {
    const gap = gapBefore(sample, at);
    if (/[,;:()]|\. | -+ /.test(gap) || (gap.includes('\n') && (sample.marks[at] ?? 0) & TITLE_CASE)) break;
  }
  return at;
}

/** Whether the grant that starts at a word is not one for this work today. `least` is where its sentence starts. */
export function isGrantCancelled(sample: Words, least: number, grant: number, nameEnd: number): boolean {
  const clause = phraseOf(sample, clauseStart(sample, least, grant), grant);
  if (IS_DENIED.test(clause) || IS_ELSEWHERE.test(phraseOf(sample, least, grant))) return true;
  const isItselfRelicensing = /\bre ?licensed\b/.test(phraseOf(sample, grant - 2, nameEnd));
  const isPast = IS_AT_FIRST.test(clause) && !isItselfRelicensing;
  return isPast && IS_RELICENSED.test(phraseOf(sample, nameEnd, nameEnd + RELICENSING_WORDS));
}

/** The work that the words before a name are about, if they speak of no code beside it. */
export function sideWorkIn(sample: Words, from: number, to: number): SideWork | undefined {
  const written = sample.text.slice(sample.starts[from], sample.starts[to]).replace(/\([^()]*\)|<[^<>]*>/g, ' ');
  if (/\b(?:code|software|sources?|librar(?:y|ies)|programs?|files?|everything|rest|other|project is)\b/i.test(written))
    return undefined;
  const lead = phraseOf(sample, from, to);
  return SIDE_WORK_PATTERNS.find(([, pattern]) => pattern.test(lead))?.[0] as SideWork | undefined;
}

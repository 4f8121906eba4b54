// What the licence fields of a manifest mean.
import type { PackageManifest } from '../../ecosystems/manifest';
import { gnuFamily, namesCopyleft } from '../catalog';
import { detect } from '../detect';
import { formatExpression, parseExpression } from '../expression';
import { statement, UNKNOWN, VAGUE_CONFIDENCE, type Statement } from '../findings';
import { mentionsIn } from '../text/names';
import { anyOf, type Phrases } from '../text/phrases';
import { FREE, wordsOf } from '../text/words';

const MOST_ALTERNATIVES = 100;
/** A longer field holds a licence's text, in which any word may occur. */
const LONGEST_NAME = 200;

const RESTRICTIVE = /unlicensed|proprietary|commercial|private|restrict|commons.clause|\beula\b|\bnc\b/i;

/** These fail to say which licence it is, and the licence file beside them does. */
const LOOSE =
  /bsd|\bsee\b|licen[sc]e(?:\.\w+|s? file)?\W*$|^\W*licen[sc]e|copying|copyright|public.domain|dual|open.?source|^free|^none$|^unknown$/i;

/** What may stand beside a licence's name without changing it. */
export const BESIDE_A_NAME: Phrases = {
  smallWords: /the|an?|or|and|of|in|at|as|by|for|is|per|with|w|under|your|any|either|consisting/,
  licensing: /licen[sc]e[ds]?|lic|terms|dual|option|open|source|free|software|public|agreement|osi|approved/,
  version: /version|ver|v|only|later|international|unported|universal|\d+/,
  date: /january|february|march|april|may|june|july|august|september|october|november|december/,
  pointer: /see|file|txt|md|copying|details|included/,
  variant: /gnu|style|like|type|x|clause|consortium|domain|dedication/,
  exception: /exceptions?|classpath|cpe|ce|llvm/,
};

/** Beside a copyleft licence's name, these add terms that it does not have. */
export const ALTERING: Phrases = {
  changed: /modified|custom|variant|derived|amended/,
  more: /and other|academic|additional|no|non|not/,
};

const IS_BESIDE_A_NAME = anyOf(BESIDE_A_NAME);
const ALTERS = anyOf(ALTERING);

/** Names that only a declaration can mean as a licence's. */
const DECLARED_NAMES: [RegExp, string][] = [
  [/^perl[ _]?5?$/i, 'Artistic-1.0-Perl OR GPL-1.0-or-later'],
  [/^(?:the )?go licen[sc]e\b/i, 'BSD-3-Clause'],
  [/^bouncy castle licen[sc]e\b/i, 'MIT'],
];

type DeclaredMeaning = Pick<Statement, 'expression' | 'guessed'> & {
  /** The words that make it another licence than the listed one. */
  alteration?: string;
};

export const isRestrictive = (field: string): boolean => RESTRICTIVE.test(field.slice(0, LONGEST_NAME));

export const declaresProprietary = (field: string): boolean =>
  /unlicensed|proprietary|commercial|^private$|closed.source|all rights reserved/i.test(field.slice(0, LONGEST_NAME));

function joined(parts: readonly DeclaredMeaning[], conjunction: string): DeclaredMeaning | undefined {
  const terms = new Set(parts.map(({ expression }) => `(${expression})`));
  const parsed = parseExpression([...terms].join(` ${conjunction} `));
  if (!parsed) return undefined;
  const alteration = parts.find((part) => part.alteration)?.alteration;
  return { expression: formatExpression(parsed), guessed: parts.flatMap(({ guessed = [] }) => guessed), alteration };
}

/** Whether a field says more than its licences' names, as "MIT-NC" and "Modified Apache-2.0" do. */
function isQualified(field: string): boolean {
  // An acronym in brackets, and the holder's name, qualify nothing.
  const sample = wordsOf(isRestrictive(field) ? field : field.replace(/\([A-Z][A-Z\d+.v-]+\)|(?:\(c\)|©).*/g, ' '));
  const mentions = mentionsIn(sample, { from: 0, to: sample.words.length });
  const isAccountedFor = (word: string, at: number): boolean =>
    IS_BESIDE_A_NAME.test(word) ||
    Boolean((sample.marks[at] ?? 0) & FREE) ||
    mentions.some(({ from, to }) => from <= at && at < to);
  return /\bsee licen[sc]e in\b|commons.clause/i.test(field) || !sample.words.every(isAccountedFor);
}

/** A field holds an expression or, in older packages, a name, an address or even the whole text. */
function meaningOf(field: string): DeclaredMeaning | undefined {
  const parsed = parseExpression(field);
  if (parsed) return { expression: formatExpression(parsed) };
  if (field.length <= LONGEST_NAME) return meaningOfName(field);
  const found = detect(field, 'section');
  const isUnclear = ({ expression, changes }: Statement): boolean => expression === UNKNOWN || changes.length > 0;
  return found.some(isUnclear) ? undefined : joined(found, 'AND');
}

/**
 * The field is read as a notice with a label. More words make a permissive licence unknown, as they may restrict it.
 * A copyleft one stays, as no words make it safe to pass over.
 */
function meaningOfName(field: string): DeclaredMeaning | undefined {
  const special = DECLARED_NAMES.find(([pattern]) => pattern.test(field));
  // Boost's licence and the Business Source License share this acronym.
  if (/^bsl$/i.test(field)) return undefined;
  if (special) return { expression: special[1] };
  // R writes "GPL (>= 2)".
  const plain = field.replace(/\(>= *([\d.]+)\)/g, '$1 or later').replace(/\s+/g, ' ');
  const found = detect(`License: ${plain}`, 'section').filter(({ expression }) => expression !== UNKNOWN);
  const meaning = joined(found, 'AND');
  if (!meaning || !isQualified(plain)) return meaning;
  if (!namesCopyleft(meaning.expression)) return undefined;
  // "GPL or commercial" offers more, and takes nothing away.
  const added = plain.replace(/\bor (?:an? )?(?:commercial|proprietary)|commercial licen[sc]\w+ available/i, '');
  const isAltered = isRestrictive(added) || ALTERS.test(wordsOf(added).words.join(' '));
  return isAltered ? { ...meaning, alteration: field } : meaning;
}

function isLoose(field: string): boolean {
  if (isRestrictive(field)) return false;
  const isOwnName = /^(?:[A-Z]\w+ )+Licen[sc]e$/.test(field) && !/BSD|Dual/.test(field);
  return field.length > LONGEST_NAME || !isQualified(field) || (LOOSE.test(field) && !isOwnName);
}

function declarationOf(alternatives: readonly string[], line: number): Statement {
  const given = alternatives.slice(0, MOST_ALTERNATIVES);
  const meanings = given.flatMap((field) => meaningOf(field) ?? []);
  const known = joined(meanings, 'OR');
  if (!known) return { ...statement('declaration', UNKNOWN, line), guessed: given.every(isLoose) ? [UNKNOWN] : [] };
  const found = { ...statement('declaration', known.expression, line), guessed: known.guessed };
  if (known.alteration)
    return { ...found, confidence: VAGUE_CONFIDENCE, changes: [{ line, added: known.alteration, removed: '' }] };
  return known.guessed?.every(gnuFamily) ? found : { ...found, confidence: VAGUE_CONFIDENCE };
}

export function declarationsOf({ declared, line }: PackageManifest): Statement[] {
  const all = declared.filter((alternatives) => alternatives.length > 0).map((each) => declarationOf(each, line));
  const telling = all.filter(({ guessed }) => !guessed?.includes(UNKNOWN));
  return telling.length > 0 ? telling : all;
}

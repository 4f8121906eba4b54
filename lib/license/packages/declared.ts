// What the licence fields of a manifest mean.
import { gnuFamily, seriesOf } from '../catalog';
import { detect } from '../detect';
import { formatExpression, parseExpression } from '../expression';
import { statement, UNKNOWN, VAGUE_CONFIDENCE, type Statement } from '../findings';
import { mentionsIn } from '../text/names';
import { FREE, wordsOf } from '../text/words';
import type { Manifest } from './manifest';

const MOST_ALTERNATIVES = 100;
/** A longer field holds a licence's text, in which any word may occur. */
const LONGEST_NAME = 200;

const RESTRICTIVE = /unlicensed|proprietary|commercial|private|restrict|commons.clause|\beula\b|\bnc\b/i;

/** These fail to say which licence it is, and the licence file beside them does. */
const LOOSE =
  /bsd|\bsee\b|licen[sc]e(?:\.\w+|s? file)?\W*$|^\W*licen[sc]e|copying|copyright|public.domain|dual|open.?source|^free|^none$|^unknown$/i;

/** What may stand beside a licence's name without changing it. */
const HARMLESS = new Set(
  `the a an license licenses licensed version ver v or and only later any dual either under of terms open source software public
  see file txt md in at your option gnu osi approved with w exception classpath cpe llvm style like x revised simplified`.split(
    /\s+/,
  ),
);

type Meaning = Pick<Statement, 'expression' | 'guessed'>;

export const isRestrictive = (field: string): boolean => RESTRICTIVE.test(field.slice(0, LONGEST_NAME));

export const callsItselfClosed = (field: string): boolean =>
  /unlicensed|proprietary|commercial|^private$|closed.source|all rights reserved/i.test(field.slice(0, LONGEST_NAME));

function joined(parts: readonly Meaning[], conjunction: string): Meaning | undefined {
  const terms = new Set(parts.map(({ expression }) => `(${expression})`));
  const parsed = parseExpression([...terms].join(` ${conjunction} `));
  if (!parsed) return undefined;
  return { expression: formatExpression(parsed), guessed: parts.flatMap(({ guessed = [] }) => guessed) };
}

/** Whether a field says more than its licences' names, as "MIT-NC" and "Modified Apache-2.0" do. */
function isQualified(field: string): boolean {
  // An acronym in brackets, and the holder's name, qualify nothing.
  const sample = wordsOf(isRestrictive(field) ? field : field.replace(/\([A-Z][A-Z\d+.v-]+\)|(?:\(c\)|©).*/g, ' '));
  const mentions = mentionsIn(sample, { from: 0, to: sample.words.length });
  const isAccountedFor = (word: string, at: number): boolean =>
    HARMLESS.has(word) ||
    /^\d/.test(word) ||
    Boolean((sample.marks[at] ?? 0) & FREE) ||
    mentions.some(({ from, to }) => from <= at && at < to);
  return /\bsee licen[sc]e in\b/i.test(field) || !sample.words.every(isAccountedFor);
}

/** A field holds an expression or, in older packages, a name, an address or even the whole text. */
function meaningOf(field: string): Meaning | undefined {
  const parsed = parseExpression(field);
  if (parsed) return { expression: formatExpression(parsed) };
  if (field.length <= LONGEST_NAME && isQualified(field)) return undefined;
  const found = detect(field, 'section');
  const isUnclear = ({ expression, changes, guessed = [] }: Statement): boolean =>
    expression === UNKNOWN || changes.length > 0 || guessed.some((id) => seriesOf(id) === 'BSD');
  return found.some(isUnclear) ? undefined : joined(found, 'AND');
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
  return known.guessed?.every(gnuFamily) ? found : { ...found, confidence: VAGUE_CONFIDENCE };
}

export function declarationsOf({ declared, line }: Manifest): Statement[] {
  const all = declared.filter((alternatives) => alternatives.length > 0).map((each) => declarationOf(each, line));
  const telling = all.filter(({ guessed }) => !guessed?.includes(UNKNOWN));
  return telling.length > 0 ? telling : all;
}

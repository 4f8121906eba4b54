// What a manifest says about its package, whatever the ecosystem.
import { lineAt } from '../../system/encoding';
import { gnuFamily, seriesOf } from '../catalog';
import { detect } from '../detect';
import { formatExpression, parseExpression } from '../expression';
import { statement, UNKNOWN, VAGUE_CONFIDENCE, type Statement } from '../findings';

export interface Manifest {
  /** The type in its package URL. */
  type: 'npm' | 'golang' | 'pypi' | 'cargo' | 'maven' | 'composer' | 'gem';
  /** With its scope, group or vendor before a slash. */
  name?: string;
  version?: string;
  /** The package's folder, or its file where it has no folder. */
  home: string;
  /** Other files that belong to it. */
  owns?: string[];
  /** Whether a package manager installed it. Where the manifest cannot tell, the folders above it decide. */
  isInstalled?: boolean;
  /** It comes from a list of packages, and counts only if its folder is scanned. */
  isListed?: boolean;
  /** Each field that declares a licence, as the alternatives that it gives. */
  declared: string[][];
  line: number;
  /** Files that it names as its licence, relative to its home. */
  licenseFiles?: string[];
  /** Why it may declare no licence, although it has one. */
  hint?: string;
}

const MOST_ALTERNATIVES = 100;
/** Further on, a field holds a licence's text, in which any word may occur. */
const LONGEST_NAME = 200;
const CLOSED = /unlicensed|proprietary|commercial|private/i;

export const lineOf = (text: string, pattern: RegExp): number => lineAt(text, Math.max(0, text.search(pattern)));

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

type Meaning = Pick<Statement, 'expression' | 'guessed'>;

function joined(parts: readonly Meaning[], conjunction: string): Meaning | undefined {
  const parsed = parseExpression(
    [...new Set(parts.map(({ expression }) => `(${expression})`))].join(` ${conjunction} `),
  );
  return parsed
    ? { expression: formatExpression(parsed), guessed: parts.flatMap(({ guessed = [] }) => guessed) }
    : undefined;
}

/** A field holds an expression or, in older packages, a name, an address or even the whole text. */
function meaningOf(field: string): Meaning | undefined {
  const parsed = parseExpression(field);
  if (parsed) return { expression: formatExpression(parsed) };
  const found = detect(field, 'section');
  const isUnclear = ({ expression, changes, guessed = [] }: Statement): boolean =>
    expression === UNKNOWN || changes.length > 0 || guessed.some((id) => seriesOf(id) === 'BSD');
  // "MIT for hobby use, else commercial" names a licence without granting it.
  const isOnlyNamed = found.every(({ kind, expression }) => kind !== 'text' && !expression.includes('-NC-'));
  if (found.some(isUnclear) || (isOnlyNamed && CLOSED.test(field))) return undefined;
  return joined(found, 'AND');
}

function declarationOf(alternatives: readonly string[], line: number): Statement {
  const given = alternatives.slice(0, MOST_ALTERNATIVES);
  const known = joined(
    given.flatMap((field) => meaningOf(field) ?? []),
    'OR',
  );
  if (known) {
    const found = { ...statement('declaration', known.expression, line), guessed: known.guessed };
    return known.guessed?.every(gnuFamily) ? found : { ...found, confidence: VAGUE_CONFIDENCE };
  }
  // "BSD" only fails to say which, and the licence file beside it does; "UNLICENSED" means what it says.
  const isClosed = given.some((field) => CLOSED.test(field.slice(0, LONGEST_NAME)));
  return { ...statement('declaration', UNKNOWN, line), guessed: isClosed ? [] : [UNKNOWN] };
}

export function declarationsOf({ declared, line }: Manifest): Statement[] {
  const all = declared.filter((alternatives) => alternatives.length > 0).map((each) => declarationOf(each, line));
  const telling = all.filter(({ guessed }) => !guessed?.includes(UNKNOWN));
  return telling.length > 0 ? telling : all;
}

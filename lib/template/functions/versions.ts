// Sprig's version constraints. They look like npm's, but treat pre-releases and partial versions differently.
import { fn, STRING, type Functions } from '../model/callable';
import { cite, fail } from '../model/errors';
import { comparePrereleases, IDENTIFIERS, SprigVersion } from './sprig-version';

/** A version in a constraint. `given` counts its numbers up to the first that is left out or is a wildcard. */
interface Bound {
  version: SprigVersion;
  given: number;
}

type Test = (version: SprigVersion, bound: Bound) => boolean;

const MAX_LENGTH = 4096;
const NUMBER = String.raw`[\dxX*|]+`;
const VERSION = String.raw`v?${NUMBER}(?:\.${NUMBER}){0,2}(?:-${IDENTIFIERS})?(?:\+${IDENTIFIERS})?`;
const RANGE = new RegExp(String.raw`\s*(${VERSION})\s+-\s+(${VERSION})\s*`, 'g');
const TERM = new RegExp(String.raw`(?:^\s*|\s*,\s*|\s+)(!=|[<>]=?|=[<>]?|~>?|\^|)\s*(${VERSION})(?:\s+$)?`, 'gy');

/** A bare wildcard behaves much as 0.0.0 does. */
const exactParts = ({ given }: Bound): number => given || 3;

const shares = (version: SprigVersion, bound: Bound, parts: number): boolean =>
  version.compare(bound.version) >= 0 && version.compareNumbers(bound.version, parts) === 0;

const tilde: Test = (version, bound) => {
  const isAny = exactParts(bound) === 3 && bound.version.numbers.every((number) => number === 0n);
  return shares(version, bound, isAny ? 0 : Math.min(exactParts(bound), 2));
};

const caret: Test = (version, bound) => {
  const leading = bound.version.numbers.findIndex((number) => number > 0n) + 1 || 3;
  return shares(version, bound, Math.min(leading, exactParts(bound)));
};

const same: Test = (version, bound) => (bound.given < 3 ? tilde(version, bound) : version.compare(bound.version) === 0);

const differs: Test = (version, bound) => {
  if (exactParts(bound) === 3) return version.compare(bound.version) !== 0;
  if (version.compareNumbers(bound.version, bound.given) !== 0) return true;
  return bound.given === 2 && comparePrereleases(version.prerelease, bound.version.prerelease) !== 0;
};

const above: Test = (version, bound) =>
  (exactParts(bound) === 3 ? version.compare(bound.version) : version.compareNumbers(bound.version, bound.given)) > 0;

const atMost: Test = (version, bound) =>
  (bound.given === 3 ? version.compare(bound.version) : version.compareNumbers(bound.version, bound.given || 2)) <= 0;

const atLeast: Test = (version, bound) => version.compare(bound.version) >= 0;

const TESTS: Record<string, Test> = {
  '': same,
  '=': same,
  '!=': differs,
  '>': above,
  '<': (version, bound) => !atLeast(version, bound),
  '>=': atLeast,
  '=>': atLeast,
  '<=': atMost,
  '=<': atMost,
  '~': tilde,
  '~>': tilde,
  '^': caret,
};

function parseBound(text: string): Bound {
  const [, core = '', prerelease = ''] = /^v?([^+-]*)(-[^+]*)?/.exec(text) ?? [];
  const numbers = [...core.split('.'), '*'];
  const given = numbers.findIndex((number) => /^[xX*]$/.test(number));
  return {
    given,
    version: SprigVersion.parse([...numbers.slice(0, given), 0, 0, 0].slice(0, 3).join('.') + prerelease),
  };
}

/** Terms that must all hold. A pre-release passes only a term that has one itself, or an exact `!=`. */
function parseTerms(text: string, whole: string): ((version: SprigVersion) => boolean)[] {
  const terms = [...text.matchAll(TERM)];
  if (!/^\s*[^\s,]/.test(text) || terms.map(([term]) => term).join('') !== text)
    fail(`${cite(whole)} is not a version constraint`);
  return terms.map(([, operator = '', spelled = '']) => {
    const bound = parseBound(spelled);
    const admitsPrerelease = bound.version.prerelease !== '' || (operator === '!=' && bound.given === 3);
    return (version) => (admitsPrerelease || !version.prerelease) && (TESTS[operator] as Test)(version, bound);
  });
}

function satisfies(constraint: string, text: string): boolean {
  if (constraint.length > MAX_LENGTH) fail(`a version constraint exceeds the limit of ${MAX_LENGTH} bytes`);
  const choices = constraint
    .replace(RANGE, '>= $1, <= $2')
    .split('||')
    .map((choice) => parseTerms(choice, constraint));
  const version = SprigVersion.parse(text);
  return choices.some((terms) => terms.every((holds) => holds(version)));
}

export const versions: Functions = {
  semver: fn([STRING], (text) => SprigVersion.parse(text)),
  semverCompare: fn([STRING, STRING], satisfies),
};

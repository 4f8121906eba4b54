// Every function that a template can call.
import { own } from '../../system/collections';
import { lazy } from '../../system/lazy';
import { type Functions } from '../model/callable';
import type { Callable } from '../model/value';
import { builtins } from './builtins';
import { comparisons } from './comparisons';
import { defaults } from './defaults';
import { strings } from './strings';

/** Searched in order, and each loaded when the search first reaches it: the costly ones come last. */
export const GROUPS: readonly (readonly [title: string, load: () => Functions])[] = [
  ['Control and printing', () => builtins],
  ['Comparisons and types', () => comparisons],
  ['Defaults', () => defaults],
  ['Strings', () => strings],
  [
    'Environment, files and DNS',
    lazy(() => (require('./surroundings') as typeof import('./surroundings')).surroundings),
  ],
  ['Numbers', lazy(() => (require('./numbers/arithmetic') as typeof import('./numbers/arithmetic')).arithmetic)],
  ['Lists', lazy(() => (require('./lists') as typeof import('./lists')).lists)],
  ['Dicts', lazy(() => (require('./dicts') as typeof import('./dicts')).dicts)],
  ['Encodings and hashes', lazy(() => (require('./text/encodings') as typeof import('./text/encodings')).encodings)],
  ['JSON, YAML and TOML', lazy(() => (require('./text/formats') as typeof import('./text/formats')).formats)],
  ['Paths', lazy(() => (require('./text/paths') as typeof import('./text/paths')).paths)],
  ['URLs', lazy(() => (require('./text/urls') as typeof import('./text/urls')).urls)],
  ['Regular expressions (RE2)', lazy(() => (require('./text/regexes') as typeof import('./text/regexes')).regexes)],
  ['Versions', lazy(() => (require('./versions') as typeof import('./versions')).versions)],
  ['Dates', lazy(() => (require('./dates') as typeof import('./dates')).dates)],
  ['Words', lazy(() => (require('./text/words') as typeof import('./text/words')).words)],
  ['Randomness and passwords', lazy(() => (require('./crypto/secrets') as typeof import('./crypto/secrets')).secrets)],
  [
    'Keys and certificates',
    lazy(() => (require('./crypto/certificates') as typeof import('./crypto/certificates')).certificates),
  ],
];

export function findFunction(name: string): Callable | undefined {
  for (const [, group] of GROUPS) {
    const found = own(group(), name);
    if (found) return found;
  }
  return undefined;
}

/** What follows "not defined" in an error, for another tool's function. */
export function foreignFunctionHint(name: string, member?: string): string | undefined {
  const { describeForeignFunction } = require('./other-tools') as typeof import('./other-tools');
  return describeForeignFunction(name, member, (ours) => findFunction(ours) !== undefined);
}

export const functionNames = (): string[] => GROUPS.flatMap(([, group]) => Object.keys(group()));

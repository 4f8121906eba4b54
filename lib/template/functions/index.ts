// Every function that a template can call.
import { lazy } from '../../system/lazy';
import { own, type Functions } from '../model/callable';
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
  ['Numbers', lazy(() => (require('./arithmetic') as typeof import('./arithmetic')).arithmetic)],
  ['Lists', lazy(() => (require('./lists') as typeof import('./lists')).lists)],
  ['Dicts', lazy(() => (require('./dicts') as typeof import('./dicts')).dicts)],
  ['Encodings and hashes', lazy(() => (require('./encodings') as typeof import('./encodings')).encodings)],
  ['JSON, YAML and TOML', lazy(() => (require('./formats') as typeof import('./formats')).formats)],
  ['Paths', lazy(() => (require('./paths') as typeof import('./paths')).paths)],
  ['URLs', lazy(() => (require('./urls') as typeof import('./urls')).urls)],
  ['Regular expressions (RE2)', lazy(() => (require('./regexes') as typeof import('./regexes')).regexes)],
  ['Versions', lazy(() => (require('./versions') as typeof import('./versions')).versions)],
  ['Dates', lazy(() => (require('./dates') as typeof import('./dates')).dates)],
  ['Words', lazy(() => (require('./words') as typeof import('./words')).words)],
  ['Randomness and passwords', lazy(() => (require('./secrets') as typeof import('./secrets')).secrets)],
  ['Keys and certificates', lazy(() => (require('./certificates') as typeof import('./certificates')).certificates)],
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
  return (require('./other-tools') as typeof import('./other-tools')).describeForeignFunction(name, member);
}

export const functionNames = (): string[] => GROUPS.flatMap(([, group]) => Object.keys(group()));

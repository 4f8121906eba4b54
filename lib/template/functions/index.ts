// Every function that a template can call.
import { lazy } from '../../system/lazy';
import { own, type Functions } from '../model/callable';
import type { Callable } from '../model/value';
import { builtins } from './builtins';
import { comparisons } from './comparisons';
import { defaults } from './defaults';
import { strings } from './strings';

/** Searched in order, and each loaded when the search first reaches it: the costly ones come last. */
const GROUPS: readonly (() => Functions)[] = [
  () => builtins,
  () => comparisons,
  () => defaults,
  () => strings,
  lazy(() => (require('./surroundings') as typeof import('./surroundings')).surroundings),
  lazy(() => (require('./arithmetic') as typeof import('./arithmetic')).arithmetic),
  lazy(() => (require('./lists') as typeof import('./lists')).lists),
  lazy(() => (require('./dicts') as typeof import('./dicts')).dicts),
  lazy(() => (require('./encodings') as typeof import('./encodings')).encodings),
  lazy(() => (require('./formats') as typeof import('./formats')).formats),
  lazy(() => (require('./paths') as typeof import('./paths')).paths),
  lazy(() => (require('./urls') as typeof import('./urls')).urls),
  lazy(() => (require('./regexes') as typeof import('./regexes')).regexes),
  lazy(() => (require('./versions') as typeof import('./versions')).versions),
  lazy(() => (require('./dates') as typeof import('./dates')).dates),
  lazy(() => (require('./words') as typeof import('./words')).words),
  lazy(() => (require('./secrets') as typeof import('./secrets')).secrets),
  lazy(() => (require('./certificates') as typeof import('./certificates')).certificates),
];

export function findFunction(name: string): Callable | undefined {
  for (const group of GROUPS) {
    const found = own(group(), name);
    if (found) return found;
  }
  return undefined;
}

/** What follows "not defined" in an error, for another tool's function. */
export function foreignFunctionHint(name: string, member?: string): string | undefined {
  return (require('./other-tools') as typeof import('./other-tools')).describeForeignFunction(name, member);
}

export const functionNames = (): string[] => GROUPS.flatMap((group) => Object.keys(group()));

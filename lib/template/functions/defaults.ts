import { allTolerant, ANY, BOOL, fn, variadic, type Functions } from '../model/callable';
import { isTrue, switchOf, type Value } from '../model/value';

/** A text that is no word for on or off is true unless it is empty, as an address that switches a feature on is. */
function toBool(value: Value): boolean {
  if (typeof value !== 'string') return isTrue(value);
  // Docker's --env-file leaves the quotes in a value.
  const text = value.replace(/["']/g, '').trim();
  return switchOf(text) ?? text !== '';
}

const forMissingValues: Functions = allTolerant({
  default: variadic([ANY], ANY, (fallback, [given = null]) => (isTrue(given) ? given : fallback)),
  empty: fn([ANY], (value) => !isTrue(value)),
  coalesce: variadic([], ANY, (values) => values.find(isTrue) ?? null),
  all: variadic([], ANY, (values) => values.every(isTrue)),
  any: variadic([], ANY, (values) => values.some(isTrue)),
  ternary: fn([ANY, ANY, BOOL], (yes, no, condition) => (condition ? yes : no)),
});

export const defaults: Functions = { ...forMissingValues, toBool: fn([ANY], toBool) };

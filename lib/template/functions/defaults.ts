import { allTolerant, ANY, BOOL, fn, variadic, type Functions } from '../model/callable';
import { isTrue } from '../model/value';

export const defaults: Functions = allTolerant({
  default: variadic([ANY], ANY, (fallback, [given = null]) => (isTrue(given) ? given : fallback)),
  empty: fn([ANY], (value) => !isTrue(value)),
  coalesce: variadic([], ANY, (values) => values.find(isTrue) ?? null),
  all: variadic([], ANY, (values) => values.every(isTrue)),
  any: variadic([], ANY, (values) => values.some(isTrue)),
  ternary: fn([ANY, ANY, BOOL], (yes, no, condition) => (condition ? yes : no)),
});

// Equality and order, with Go's refusal to compare different types.
import { allTolerant, ANY, fn, STRING, variadic, type Functions } from '../model/callable';
import { fail } from '../model/errors';
import { checkTree } from '../model/limits';
import { Complex, Float, GoObject, isDict, isInt, isList, isNil, kindOf, typeOf, type Value } from '../model/value';

const unnamed = (value: Value): Value => (value instanceof GoObject ? (value.int ?? value) : value);

const incomparable = (a: Value, b: Value): never => fail(`cannot compare ${typeOf(a)} with ${typeOf(b)}`);

function sameScalar(a: Value, b: Value): boolean {
  if (a instanceof Float && b instanceof Float) return a.value === b.value;
  if (a instanceof Complex && b instanceof Complex) return a.real === b.real && a.imaginary === b.imaginary;
  return a === b;
}

function equal(first: Value, second: Value): boolean {
  if (typeof first === typeof second && typeof first !== 'object') return first === second;
  const a = unnamed(first);
  const b = unnamed(second);
  if (a !== null && b !== null && kindOf(a) !== kindOf(b)) incomparable(first, second);
  if (isNil(a) || isNil(b)) return isNil(a) === isNil(b);
  if (isList(a) || isDict(a)) fail('lists and maps cannot be compared this way; use deepEqual');
  return a instanceof GoObject && b instanceof GoObject ? a.equals(b) : sameScalar(a, b);
}

function less(first: Value, second: Value): boolean {
  const a = unnamed(first);
  const b = unnamed(second);
  if ((isInt(a) && isInt(b)) || (typeof a === 'string' && typeof b === 'string')) return a < b;
  return a instanceof Float && b instanceof Float ? a.value < b.value : incomparable(first, second);
}

const atMost = (a: Value, b: Value): boolean => less(a, b) || equal(a, b);

/** Both values must have passed `checkTree`. */
export function deepEqual(a: Value, b: Value): boolean {
  if (typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (typeOf(a) !== typeOf(b) || isNil(a) !== isNil(b)) return false;
  if (isList(a) && isList(b))
    return a === b || (a.length === b.length && a.every((item, i) => deepEqual(item, b[i] as Value)));
  if (isDict(a) && isDict(b)) {
    return (
      a === b ||
      (a.size === b.size && [...a].every(([key, item]) => b.has(key) && deepEqual(item, b.get(key) as Value)))
    );
  }
  return a instanceof GoObject && b instanceof GoObject ? a.deepEquals(b) : sameScalar(a, b);
}

export const comparisons: Functions = allTolerant({
  eq: variadic([ANY, ANY], ANY, (a, b, others) => equal(a, b) || others.some((other) => equal(a, other))),
  ne: fn([ANY, ANY], (a, b) => !equal(a, b)),
  lt: fn([ANY, ANY], less),
  le: fn([ANY, ANY], atMost),
  gt: fn([ANY, ANY], (a, b) => !atMost(a, b)),
  ge: fn([ANY, ANY], (a, b) => !less(a, b)),
  deepEqual: fn([ANY, ANY], (a, b) => deepEqual(checkTree(a), checkTree(b))),
  typeOf: fn([ANY], typeOf),
  typeIs: fn([STRING, ANY], (type, value) => type === typeOf(value)),
  typeIsLike: fn([STRING, ANY], (type, value) => type === typeOf(value) || `*${type}` === typeOf(value)),
  kindOf: fn([ANY], kindOf),
  kindIs: fn([STRING, ANY], (kind, value) => kind === kindOf(value)),
});

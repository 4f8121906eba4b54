// Lists. None of these changes the list that it is given.
import { ANY, fn, INT, tolerant, variadic, withMustNames, type Functions } from '../model/callable';
import { fail } from '../model/errors';
import { checkItems, checkTree } from '../model/limits';
import { ANY_TYPE, isList, isTrue, listOf, nilList, typeOf, type List, type Value } from '../model/value';
import { asInt } from './numbers/arithmetic';
import { deepEqual } from './comparisons';

const items = (value: Value): List => (isList(value) ? value : fail(`a list is needed, not ${typeOf(value)}`));

const holds = (list: readonly Value[], wanted: Value): boolean => list.some((item) => deepEqual(item, wanted));

function unique(list: List): List {
  const simple = new Set<Value>();
  const complex: Value[] = [];
  return checkTree(list).filter((item) => {
    if (typeof item !== 'object') return !simple.has(item) && simple.add(item);
    return !holds(complex, item) && complex.push(item);
  });
}

function slice(list: List, bounds: Value[]): Value {
  if (list.length === 0) return null;
  const [start = 0, end = list.length] = bounds.map((bound) => Number(asInt(bound)));
  if (start < 0 || end < start || end > list.length)
    fail(`slice: ${start} to ${end} is out of range; the length is ${list.length}`);
  return list.element ? listOf(list.element, list.slice(start, end)) : list.slice(start, end);
}

function chunk(size: number, list: List): List {
  const count = Math.floor((list.length - 1) / size) + 1;
  if (size < -1 && list.length === 1) return listOf(`[]${ANY_TYPE}`, [[...list]]);
  if (size === 0 || count < 0 || (size < 0 && count > 0)) fail(`chunk: the size ${size} is not positive`);
  return listOf(
    `[]${ANY_TYPE}`,
    Array.from({ length: count }, (_, i) => list.slice(i * size, (i + 1) * size)),
  );
}

function concat(values: Value[]): List {
  const parts = values.map(items);
  checkItems(parts.reduce((count, part) => count + part.length, 0));
  return parts.some(isTrue) ? ([] as Value[]).concat(...parts) : nilList();
}

const append = fn([ANY, ANY], (list, item) => [...items(list), item]);
const list = variadic([], ANY, (values) => values);

export const lists: Functions = {
  list,
  tuple: list,
  concat: variadic([], ANY, concat),
  ...withMustNames({
    append,
    push: append,
    prepend: fn([ANY, ANY], (list, item) => [item, ...items(list)]),
    first: fn([ANY], (list) => items(list)[0] ?? null),
    last: fn([ANY], (list) => items(list).at(-1) ?? null),
    rest: fn([ANY], (list) => (isTrue(items(list)) ? items(list).slice(1) : nilList())),
    initial: fn([ANY], (list) => (isTrue(items(list)) ? items(list).slice(0, -1) : nilList())),
    reverse: fn([ANY], (list) => items(list).toReversed()),
    compact: tolerant(fn([ANY], (list) => items(list).filter(isTrue))),
    uniq: fn([ANY], (list) => unique(items(list))),
    without: variadic([ANY], ANY, (list, unwanted) => items(checkTree(list)).filter((item) => !holds(unwanted, item))),
    has: tolerant(fn([ANY, ANY], (wanted, list) => list !== null && holds(items(list), checkTree(wanted)))),
    slice: variadic([ANY], ANY, (list, bounds) => slice(items(list), bounds)),
    chunk: fn([INT, ANY], (size, list) => chunk(size, items(list))),
  }),
};

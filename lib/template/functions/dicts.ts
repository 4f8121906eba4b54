// Dicts. `set`, `unset` and the merges change the dict that they are given.
import { ANY, DICT, fn, STRING, tolerant, variadic, withMustNames, type Functions } from '../model/callable';
import { cite, fail } from '../model/errors';
import { checkTree, MAX_DEPTH, tooDeep } from '../model/limits';
import { copyOf, isDict, isTrue, listOf, sortedEntries, sortedKeys, typeOf } from '../model/value';
import type { Callable, Dict, Value } from '../model/value';
import { toText } from './strings';

function fromPairs(values: Value[]): Dict {
  const dict: Dict = new Map();
  for (let i = 0; i < values.length; i += 2)
    dict.set(toText(values[i] as Value), i + 1 < values.length ? (values[i + 1] as Value) : '');
  return dict;
}

function put(dict: Dict, key: string, value: Value): Dict {
  if (dict.isNil) fail(`cannot set ${cite(key)}: the map is missing`);
  if (dict.element && typeOf(value) !== dict.element) fail(`${typeOf(dict)} cannot hold ${typeOf(value)}`);
  return dict.set(key, value);
}

/** An empty value is always overwritten, and a dict never replaces a value that is not empty. */
function mergeInto(target: Dict, source: Dict, overwrites: boolean, depth = 0): Dict {
  if (depth >= MAX_DEPTH) throw tooDeep('the merged maps are');
  const merged = target.isNil && !source.isNil ? new Map<string, Value>() : target;
  for (const [key, value] of [...source]) {
    const held = merged.get(key) ?? null;
    if (isDict(value) && isDict(held) && !held.isNil) mergeInto(held, value, overwrites, depth + 1);
    const gives = !isTrue(held) && value !== null;
    if (gives || (overwrites && !isDict(value))) put(merged, key, value);
  }
  return merged;
}

const merging = (overwrites: boolean): Callable =>
  variadic([DICT], DICT, function (target, sources) {
    this.willChangeData();
    return sources.reduce((merged, source) => mergeInto(merged, checkTree(source), overwrites), target);
  });

/** The arguments are keys, a default, and the dict. */
function dig(args: Value[]): Value {
  let value = args.at(-1);
  const keys = args
    .slice(0, -2)
    .map((key) => STRING.accept(key) ?? fail(`dig: a key must be a string, not ${typeOf(key)}`));
  for (const key of keys) {
    const dict = DICT.accept(value as Value) ?? fail(`dig: cannot look for ${cite(key)} in ${typeOf(value as Value)}`);
    value = dict.get(key);
    if (value === undefined) return args.at(-2) as Value;
  }
  return value as Value;
}

const held = (dict: Dict, key: string): Value[] => (dict.has(key) ? [dict.get(key) as Value] : []);

export const dicts: Functions = {
  dict: variadic([], ANY, fromPairs),
  get: fn([DICT, STRING], (dict, key) => (dict.has(key) ? (dict.get(key) as Value) : '')),
  hasKey: tolerant(fn([DICT, STRING], (dict, key) => dict.has(key))),
  set: fn([DICT, STRING, ANY], function (dict, key, value) {
    this.willChangeData();
    return put(dict, key, value);
  }),
  unset: fn([DICT, STRING], function (dict, key) {
    this.willChangeData();
    dict.delete(key);
    return dict;
  }),
  keys: variadic([], DICT, (all) => listOf('string', all.flatMap(sortedKeys))),
  values: fn([DICT], (dict) => sortedEntries(dict).map(([, value]) => value)),
  pluck: tolerant(variadic([STRING], DICT, (key, all) => all.flatMap((dict) => held(dict, key)))),
  pick: variadic(
    [DICT],
    STRING,
    (dict, keys) => new Map(keys.flatMap((key) => held(dict, key).map((value) => [key, value] as const))),
  ),
  omit: variadic(
    [DICT],
    STRING,
    (dict, keys) =>
      new Map([...dict.keys()].filter((key) => !keys.includes(key)).map((key) => [key, dict.get(key) as Value])),
  ),
  dig: tolerant(
    variadic([ANY, ANY, ANY], ANY, (first, second, third, others) => dig([first, second, third, ...others])),
  ),
  ...withMustNames({
    merge: tolerant(merging(false)),
    mergeOverwrite: tolerant(merging(true)),
    deepCopy: fn([ANY], (value) =>
      value === null ? fail('deepCopy: the value is missing or nil') : copyOf(checkTree(value)),
    ),
  }),
};

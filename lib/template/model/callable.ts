// Functions and methods with Go's typed parameters.
import { didYouMean } from '../../system/suggest';
import { decodeLossy } from './bytes';
import { cite, fail } from './errors';
import { checkResult } from './limits';
import { ANY_TYPE, Float, isDict, isInt, isList, Missing, nilDict, nilList, typeOf } from './value';
import type { Callable, Dict, Int, List, Param, CallScope, Value } from './value';

export type Functions = Readonly<Record<string, Callable>>;

export function wholeConstant(number: Int | Float): Int | undefined {
  if (isInt(number)) return number;
  return Number.isSafeInteger(number.value) ? number.value + 0 : undefined;
}

export const ANY: Param<Value> = { type: ANY_TYPE, accept: (value) => value, nil: () => null };
export const STRING: Param<string> = { type: 'string', accept: (v) => (typeof v === 'string' ? v : undefined) };
export const BOOL: Param<boolean> = { type: 'bool', accept: (v) => (typeof v === 'boolean' ? v : undefined) };
export const INT64: Param<Int> = { type: 'int', accept: (v) => (isInt(v) ? v : undefined), constant: wholeConstant };

/** For counts and indexes, where a value too large to be exact is out of range anyway. */
export const INT: Param<number> = { ...INT64, nil: undefined, accept: (v) => (isInt(v) ? Number(v) : undefined) };

export const FLOAT: Param<number> = {
  type: 'float64',
  accept: (value) => (value instanceof Float ? value.value : undefined),
  constant: (number) => (isInt(number) ? new Float(Number(number)) : number),
};

export const LIST: Param<List> = {
  type: `[]${ANY_TYPE}`,
  accept: (value) => (isList(value) && !value.element ? value : undefined),
  nil: nilList,
};

export const DICT: Param<Dict> = {
  type: `map[string]${ANY_TYPE}`,
  accept: (value) => (isDict(value) && !value.element ? value : undefined),
  nil: nilDict,
};

type Params<A extends unknown[]> = { [I in keyof A]: Param<A[I]> };

export function fn<A extends unknown[]>(
  params: readonly [...Params<A>],
  run: (this: CallScope, ...args: NoInfer<A>) => Value | Missing,
): Callable {
  return { params, rest: undefined, prints: undefined, toleratesMissing: undefined, run };
}

/** A function whose further arguments arrive as one list. */
export function variadic<A extends unknown[], R>(
  params: readonly [...Params<A>],
  rest: Param<R>,
  run: (this: CallScope, ...args: NoInfer<[...A, R[]]>) => Value | Missing,
): Callable {
  return { params, rest, prints: undefined, toleratesMissing: undefined, run };
}

export const printing = (callable: Callable): Callable => ({ ...callable, prints: true });

export const tolerant = (callable: Callable): Callable => ({ ...callable, toleratesMissing: true });

export const allTolerant = (functions: Functions): Functions =>
  Object.fromEntries(Object.entries(functions).map(([name, callable]) => [name, tolerant(callable)]));

export function describeMissing({ key, owner }: Missing): string {
  if (key === undefined) return 'the value is nil';
  // A lazy dict's names are known without looking their values up.
  const names = owner && 'names' in owner ? (owner.names as string[]) : [...(owner?.keys() ?? [])];
  const others = names.filter((name) => name !== key).map(decodeLossy);
  return `no value for ${cite(key)}${didYouMean(decodeLossy(key), others)}`;
}

/** The parameter that takes the argument at `index`. */
export const paramAt = ({ params, rest }: Callable, index: number): Param<unknown> | undefined => params[index] ?? rest;

function refuseArgument(name: string, index: number, param: Param<unknown>, value: Value | Missing): never {
  const argument = `${name}: argument ${index + 1}`;
  if (!(value instanceof Missing)) fail(`${argument} must be ${param.type}, not ${typeOf(value)}`);
  fail(`${argument} needs ${param.nil ? 'a value' : `a ${param.type}`}, but ${describeMissing(value)}`);
}

function refuseCount(name: string, { params, rest }: Callable, count: number): never {
  fail(
    `${name} takes ${rest ? 'at least ' : ''}${params.length} argument${params.length === 1 ? '' : 's'}, not ${count}`,
  );
}

/** Checks the arguments against the parameters, and calls the function. `args` is overwritten, to save a copy. */
export function invoke(name: string, callable: Callable, args: (Value | Missing)[], scope: CallScope): Value | Missing {
  const { params, rest } = callable;
  const fixed = params.length;
  if (args.length < fixed || (!rest && args.length > fixed)) refuseCount(name, callable, args.length);
  let typed = args as unknown[];
  for (let i = 0; i < args.length; i++) {
    const value = args[i] as Value | Missing;
    const param = (i < fixed ? params[i] : rest) as Param<unknown>;
    if (typeof value !== 'object' || !(value instanceof Missing)) typed[i] = param.accept(value);
    else typed[i] = scope.strict && callable.prints && value.key !== undefined ? undefined : param.nil?.();
    if (typed[i] === undefined) refuseArgument(name, i, param, value);
  }
  // The two common shapes are spelled out, as spreading is slow on this hot path.
  if (rest && fixed === 0) typed = [typed];
  else if (rest && fixed === 1) typed = [typed[0], typed.slice(1)];
  else if (rest) typed = [...typed.slice(0, fixed), typed.slice(fixed)];
  const result = Reflect.apply(callable.run, scope, typed) as Value | Missing;
  checkResult(result);
  return result;
}

/** Adds `mustFirst` as another name for `first`, and so on. In a template, Sprig's two forms behave the same. */
export function withMustNames(functions: Functions): Functions {
  const renamed = Object.entries(functions).map(([name, callable]) => [
    `must${name.replace(/./, (first) => first.toUpperCase())}`,
    callable,
  ]);
  return { ...functions, ...(Object.fromEntries(renamed) as Functions) };
}

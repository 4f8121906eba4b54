// Arithmetic, conversions and sequences. As in Sprig, what is not a number counts as zero.
import { show } from '../../format/print';
import { ANY, FLOAT, fn, INT, INT64, STRING, variadic, type Functions } from '../../model/callable';
import { fail } from '../../model/errors';
import { checkItems } from '../../model/limits';
import { parseFloat64, parseInt64, truncate } from '../../model/numbers';
import {
  clampToInt,
  Float,
  GoObject,
  isInt,
  listOf,
  toInt,
  type Callable,
  type Int,
  type Value,
} from '../../model/value';
import { difference, fromDecimal, product, quotient, sum, toDecimal, type Decimal } from './decimal';

export function asInt(value: Value): Int {
  if (isInt(value)) return value;
  if (typeof value === 'string') return parseInt64(value.replace(/\.0+$/, '')) ?? 0;
  if (value instanceof Float) return truncate(value.value);
  return value instanceof GoObject && value.kind === 'int' ? (value.int ?? 0) : Number(value === true);
}

function asFloat(value: Value): number {
  if (typeof value === 'string') return parseFloat64(value) ?? 0;
  return value instanceof Float ? value.value : Number(asInt(value));
}

/** `quick` serves while its result is exact. */
function operator(
  quick: (a: number, b: number) => number,
  exact: (a: bigint, b: bigint) => bigint,
): (a: Value, b: Value) => Int {
  return (first, second) => {
    const a = asInt(first);
    const b = asInt(second);
    const result = typeof a === 'number' && typeof b === 'number' ? quick(a, b) : NaN;
    return Number.isSafeInteger(result) ? result + 0 : toInt(exact(BigInt(a), BigInt(b)));
  };
}

const divisor = (b: bigint): bigint => (b === 0n ? fail('division by zero') : b);

const add = operator(
  (a, b) => a + b,
  (a, b) => a + b,
);
const multiply = operator(
  (a, b) => a * b,
  (a, b) => a * b,
);
const larger = operator(Math.max, (a, b) => (a > b ? a : b));
const smaller = operator(Math.min, (a, b) => (a < b ? a : b));

const folding = (step: (a: Value, b: Value) => Int): Callable =>
  variadic([ANY], ANY, (first, others) => others.reduce<Int>(step, asInt(first)));

function decimals(step: (a: Decimal, b: Decimal) => Decimal, values: Value[]): Float {
  return new Float(fromDecimal(values.map((value) => toDecimal(asFloat(value))).reduce((a, b) => step(a, b))));
}

const foldingDecimals = (step: (a: Decimal, b: Decimal) => Decimal): Callable =>
  variadic([ANY], ANY, (first, others) => decimals(step, [first, ...others]));

/** In Go an infinity beats NaN. */
const extreme = (pick: (a: number, b: number) => number, bound: number): Callable =>
  variadic([ANY], ANY, (first, others) => {
    const numbers = [first, ...others].map(asFloat);
    return new Float(numbers.includes(bound) ? bound : numbers.reduce((a, b) => pick(a, b)));
  });

/** By repeated squaring, which gives the same last digits as Go. */
function powerOfTen(exponent: number): number {
  let result = 1;
  let base = 10;
  for (let rest = Math.abs(exponent); rest > 0; rest = Math.floor(rest / 2)) {
    if (rest % 2) result *= base;
    base *= base;
  }
  return exponent < 0 ? 1 / result : result;
}

function round(value: Value, places: number, [half = 0.5]: number[]): Float {
  const scale = powerOfTen(places);
  const shifted = scale * asFloat(value);
  return new Float((shifted % 1 >= half ? Math.ceil(shifted) : Math.floor(shifted)) / scale);
}

/** From `start` up to, but without, `stop`; empty when the step leads away from it. */
function steps(start: Int, stop: Int, step: Int): Int[] {
  const span = BigInt(stop) - BigInt(start);
  const stride = BigInt(step);
  const count = span * stride > 0n ? Number((span + stride - (stride > 0n ? 1n : -1n)) / stride) : 0;
  checkItems(count);
  const numbers: Int[] = [];
  for (let next = start; numbers.length < count; next = add(next, step)) numbers.push(next);
  return numbers;
}

/** Like the `seq` command: LAST, FIRST LAST, or FIRST STEP LAST. */
function sequence(args: Int[]): string {
  const first = args.length > 1 ? (args[0] ?? 1) : 1;
  const last = args.at(-1);
  if (last === undefined || args.length > 3) return '';
  const direction = last < first ? -1 : 1;
  return steps(first, add(last, direction), args.length === 3 ? (args[1] as Int) : direction).join(' ');
}

function atoi(text: string): Int {
  const [, sign = '', digits] = /^(?:\+|(-))?0*(\d+)$/.exec(text.slice(0, 2000)) ?? [];
  const big = BigInt(sign + (digits ?? 0));
  return toInt(clampToInt(big));
}

export const arithmetic: Functions = {
  add: variadic([], ANY, (values) => values.reduce<Int>(add, 0)),
  add1: fn([ANY], (value) => add(value, 1)),
  sub: fn(
    [ANY, ANY],
    operator(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
  ),
  mul: folding(multiply),
  div: fn(
    [ANY, ANY],
    operator(
      (a, b) => (a - (a % b)) / b,
      (a, b) => a / divisor(b),
    ),
  ),
  mod: fn(
    [ANY, ANY],
    operator(
      (a, b) => a % b,
      (a, b) => a % divisor(b),
    ),
  ),
  max: folding(larger),
  biggest: folding(larger),
  min: folding(smaller),
  addf: variadic([], ANY, (values) => decimals(sum, [0, ...values])),
  add1f: fn([ANY], (value) => decimals(sum, [value, 1])),
  subf: foldingDecimals(difference),
  mulf: foldingDecimals(product),
  divf: foldingDecimals(quotient),
  maxf: extreme(Math.max, Infinity),
  minf: extreme(Math.min, -Infinity),
  floor: fn([ANY], (value) => new Float(Math.floor(asFloat(value)))),
  ceil: fn([ANY], (value) => new Float(Math.ceil(asFloat(value)))),
  round: variadic([ANY, INT], FLOAT, round),
  int: fn([ANY], asInt),
  int64: fn([ANY], asInt),
  float64: fn([ANY], (value) => new Float(asFloat(value))),
  atoi: fn([STRING], atoi),
  toDecimal: fn([ANY], (value) => (/^[+-]?[0-7]+$/.test(show(value)) ? asInt(show(value).replace(/\d/, '0$&')) : 0)),
  until: fn([INT64], (count) => listOf('int', steps(0, count, count < 0 ? -1 : 1))),
  untilStep: fn([INT64, INT64, INT64], (start, stop, step) => listOf('int', steps(start, stop, step))),
  seq: variadic([], INT64, sequence),
};

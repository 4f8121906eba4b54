import { own } from '../../system/collections';
import { fn, wholeConstant } from '../model/callable';
import { cite, fail } from '../model/errors';
import { clampToInt, Float, GoObject, isInt, toInt, type Callable, type Int, type Param } from '../model/value';

export const SECOND = 1_000_000_000n;
export const MINUTE = 60n * SECOND;
export const HOUR = 60n * MINUTE;

const MICRO = '\xc2\xb5';
const UNITS = new Map([
  ['ns', 1n],
  ['us', 1000n],
  [`${MICRO}s`, 1000n],
  ['\xce\xbcs', 1000n],
  ['ms', 1_000_000n],
  ['s', SECOND],
  ['m', MINUTE],
  ['h', HOUR],
]);

export const magnitude = (number: bigint): bigint => (number < 0n ? -number : number);

/** Nanoseconds, from a text such as `-1h30.5m`. */
export function parseDuration(text: string): bigint {
  const invalid = (): never => fail(`${cite(text)} is not a duration; write it like 1h30m or -90s`);
  const body = text.replace(/^[+-]/, '');
  if (body === '0') return 0n;
  let total = 0n;
  let length = 0;
  for (const [part, whole = '', fraction = '', name = ''] of body.matchAll(
    /(?=\.?\d)0*(\d{0,19})(?:\.(\d*))?([^\d.]+)/gy,
  )) {
    const unit = UNITS.get(name) ?? invalid();
    const digits = fraction.slice(0, 18);
    total += BigInt(whole) * unit + BigInt(Math.trunc(Number(digits) * (Number(unit) / 10 ** digits.length)));
    length += part.length;
  }
  const nanos = text.startsWith('-') ? -total : total;
  return length > 0 && length === body.length && nanos === clampToInt(nanos) ? nanos : invalid();
}

function inUnit(nanos: bigint, unit: bigint): string {
  const fraction = String(unit + (nanos % unit))
    .slice(1)
    .replace(/0+$/, '');
  return `${nanos / unit}${fraction && '.'}${fraction}`;
}

export function formatDuration(nanos: bigint): string {
  if (nanos <= 0n) return nanos === 0n ? '0s' : `-${formatDuration(-nanos)}`;
  if (nanos < 1000n) return `${nanos}ns`;
  if (nanos < SECOND) return nanos < 1_000_000n ? `${inUnit(nanos, 1000n)}${MICRO}s` : `${inUnit(nanos, 1_000_000n)}ms`;
  const hours = nanos >= HOUR ? `${nanos / HOUR}h` : '';
  const minutes = nanos >= MINUTE ? `${(nanos % HOUR) / MINUTE}m` : '';
  return `${hours}${minutes}${inUnit(nanos % MINUTE, SECOND)}s`;
}

/** To the nearest multiple, halves away from zero. */
export function roundDuration(nanos: bigint, unit: bigint): bigint {
  if (unit <= 0n) return nanos;
  return clampToInt(((magnitude(nanos) * 2n + unit) / (unit * 2n)) * (nanos < 0n ? -unit : unit));
}

export class Duration extends GoObject {
  readonly type = 'time.Duration';
  override readonly kind = 'int64';
  override readonly int: Int;

  constructor(readonly nanos: bigint) {
    super();
    this.int = toInt(nanos);
  }

  text(): string {
    return formatDuration(this.nanos);
  }

  member(name: string): Callable | undefined {
    const { nanos } = this;
    const measure = (unit: bigint): Callable =>
      fn([], () => new Float(Number(nanos / unit) + Number(nanos % unit) / Number(unit)));
    const methods = {
      Hours: measure(HOUR),
      Minutes: measure(MINUTE),
      Seconds: measure(SECOND),
      Milliseconds: fn([], () => toInt(nanos / 1_000_000n)),
      Microseconds: fn([], () => toInt(nanos / 1000n)),
      Nanoseconds: fn([], () => this.int),
      String: fn([], () => this.text()),
      Abs: fn([], () => new Duration(clampToInt(magnitude(nanos)))),
      Round: fn([DURATION], (unit) => new Duration(roundDuration(nanos, unit))),
      Truncate: fn([DURATION], (unit) => new Duration(unit > 0n ? nanos - (nanos % unit) : nanos)),
    };
    return own(methods, name);
  }
}

export const DURATION: Param<bigint> = {
  type: 'time.Duration',
  accept: (value) => (value instanceof Duration ? value.nanos : undefined),
  constant(number) {
    const whole = wholeConstant(number);
    return isInt(whole) ? new Duration(BigInt(whole)) : undefined;
  },
};

// Decimal arithmetic, so that 0.1 plus 0.2 is 0.3.
import { shortestDecimal, showFloat } from '../../format/float';
import { fail } from '../../model/errors';

/** `digits` × 10^`power`. */
export interface Decimal {
  digits: bigint;
  power: number;
}

/** A quotient is rounded to this many places. */
const PLACES = 16;

export function toDecimal(number: number): Decimal {
  if (!Number.isFinite(number)) fail(`${showFloat(number)} is not a decimal number`);
  const { digits, point } = shortestDecimal(Math.abs(number));
  return { digits: BigInt(digits) * (number < 0 ? -1n : 1n), power: point - digits.length };
}

export const fromDecimal = ({ digits, power }: Decimal): number => Number(`${digits}e${power}`);

const scaled = (digits: bigint, by: number): bigint => digits * 10n ** BigInt(Math.max(by, 0));

export function sum(a: Decimal, b: Decimal): Decimal {
  const power = Math.min(a.power, b.power);
  return { digits: scaled(a.digits, a.power - power) + scaled(b.digits, b.power - power), power };
}

export const difference = (a: Decimal, b: Decimal): Decimal => sum(a, { ...b, digits: -b.digits });

export const product = (a: Decimal, b: Decimal): Decimal => ({ digits: a.digits * b.digits, power: a.power + b.power });

export function quotient(a: Decimal, b: Decimal): Decimal {
  if (b.digits === 0n) fail('division by zero');
  const shift = a.power - b.power + PLACES;
  const doubled = scaled(a.digits * 2n, shift) / scaled(b.digits, -shift);
  return { digits: (doubled + (doubled < 0n ? -1n : 1n)) / 2n, power: -PLACES };
}

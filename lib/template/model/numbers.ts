// Numbers read from text by Go's rules.
import { fitsInt, Float, toInt, type Int } from './value';

const DIGITS = (digit: string): string => `${digit}+(?:_${digit}+)*`;
const DECIMAL = DIGITS('\\d');
const HEX = DIGITS('[\\da-f]');

const INTEGER = new RegExp(
  `^([+-]?)(0x_?${HEX}|0b_?${DIGITS('[01]')}|0o?_?${DIGITS('[0-7]')}|0|(?!0)${DECIMAL})$`,
  'i',
);
const DECIMAL_FLOAT = new RegExp(
  `^[+-]?(?:${DECIMAL}(?:\\.(?:${DECIMAL})?)?|\\.${DECIMAL})(?:e[+-]?${DECIMAL})?$`,
  'i',
);
const HEX_FLOAT = new RegExp(
  `^([+-]?)0x(?=_?[\\da-f]|\\.[\\da-f])(?:_?(${HEX}))?(?:\\.(${HEX})?)?p([+-]?${DECIMAL})$`,
  'i',
);

/** No number that a template can hold needs more characters, and longer ones would be slow to read. */
const MAX_LENGTH = 2000;

/** An integer of any size in Go's syntax: a sign, a base prefix and underscores are allowed. */
export function parseBigInt(text: string): bigint | undefined {
  // Most numbers are plain, and need no pattern to be compiled.
  if (Number.isSafeInteger(Number(text)) && String(Number(text)) === text) return BigInt(text);
  const [, sign, digits] = (text.length <= MAX_LENGTH && INTEGER.exec(text)) || [];
  if (digits === undefined) return undefined;
  const size = BigInt(digits.replaceAll('_', '').replace(/^0(?=\d)/, '0o'));
  return sign === '-' ? -size : size;
}

export function parseInt64(text: string): Int | undefined {
  const big = parseBigInt(text);
  return big !== undefined && fitsInt(big) ? toInt(big) : undefined;
}

function hexFloat(text: string): number | undefined {
  const [, sign, whole = '', fraction = '', power] =
    HEX_FLOAT.exec(text)?.map((part) => part?.replaceAll('_', '')) ?? [];
  if (power === undefined) return undefined;
  const mantissa = Number(BigInt(`0x${whole}${fraction}`));
  const exponent = Number(power) - 4 * fraction.length;
  // In two steps, as the power alone may be out of range where the product is not.
  const size = mantissa && mantissa * 2 ** Math.trunc(exponent / 2) * 2 ** (exponent - Math.trunc(exponent / 2));
  return sign === '-' ? -size : size;
}

/** Undefined for bad syntax, and for a number too large for a float. */
export function parseFloat64(text: string): number | undefined {
  if (/^[+-]?inf(?:inity)?$/i.test(text)) return text.startsWith('-') ? -Infinity : Infinity;
  if (/^nan$/i.test(text)) return NaN;
  if (text.length > MAX_LENGTH) return undefined;
  const number = DECIMAL_FLOAT.test(text) ? Number(text.replaceAll('_', '')) : hexFloat(text);
  return Number.isFinite(number) ? number : undefined;
}

/** Go's conversion, which on amd64 gives the lowest integer for whatever does not fit. */
export function truncate(number: number): Int {
  if (Math.abs(number) <= Number.MAX_SAFE_INTEGER) return Math.trunc(number) + 0;
  return Math.abs(number) < 2 ** 63 ? BigInt(number) : -(2n ** 63n);
}

/** A whole number stays whole and exact while it fits 64 bits. As a spelling, `1.0` is a float. */
export function exactNumber(number: string | number): Int | Float {
  if (typeof number === 'number') return Number.isSafeInteger(number) ? number + 0 : new Float(number);
  const big = /^-?\d{1,19}$/.test(number) ? BigInt(number) : undefined;
  return big !== undefined && fitsInt(big) ? toInt(big) : new Float(Number(number));
}

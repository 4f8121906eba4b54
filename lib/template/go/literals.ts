// The values of the strings, characters and numbers written in a template.
import { decodeLossy, encode, encodeRune, isRune } from '../model/bytes';
import { cite, fail } from '../model/errors';
import { parseBigInt, parseFloat64 } from '../model/numbers';
import { Complex, fitsInt, Float, toInt, type Value } from '../model/value';

const ESCAPE = /\\(?:x[\da-fA-F]{2}|[0-3][0-7]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|[^])/g;
const NAMED: Record<string, number> = { a: 7, b: 8, t: 9, n: 10, v: 11, f: 12, r: 13, '\\': 92 };

function escapedCode(escape: string, quote: string): number {
  const letter = escape.charAt(1);
  if (letter === quote) return quote.charCodeAt(0);
  const digits = /\d/.test(letter) ? parseInt(escape.slice(1), 8) : parseInt(escape.slice(2), 16);
  const code = escape.length > 2 ? digits : NAMED[letter];
  return code !== undefined && isRune(code)
    ? code
    : fail(`unknown escape ${decodeLossy(escape)}; write \\\\ for a backslash`);
}

export function readString(literal: string): string {
  const body = literal.slice(1, -1);
  if (literal.startsWith('`')) return body.replaceAll('\r', '');
  return encode(decodeLossy(body)).replace(ESCAPE, (escape) => {
    const code = escapedCode(escape, '"');
    return /^\\u/i.test(escape) ? encodeRune(code) : String.fromCharCode(code);
  });
}

export function readCharacter(literal: string): number {
  const body = literal.slice(1, -1);
  if (body.match(ESCAPE)?.[0] === body) return escapedCode(body, "'");
  const [only, extra] = decodeLossy(body);
  if (only === undefined || extra) fail(`${cite(body)} is not one character; strings take double quotes`);
  return only.codePointAt(0) ?? 0;
}

function readComplex(text: string): Complex | undefined {
  const [, real = '0', imaginary = ''] = /^(?:(.+?(?<![ep]))(?=[+-]))?(.*)i$/i.exec(text) ?? [];
  const a = parseFloat64(real);
  const b = parseFloat64(imaginary);
  return a === undefined || b === undefined ? undefined : new Complex(a, b);
}

/** Undefined for a number that fits only an unsigned integer. */
export function readNumber(text: string): Value | undefined {
  const illegal = (): never => fail(`illegal number: ${cite(text)}`);
  if (text.endsWith('i')) return readComplex(text) ?? illegal();
  const big = parseBigInt(text);
  if (big === undefined) return new Float((/[.ep]/i.test(text) ? parseFloat64(text) : undefined) ?? illegal());
  // Go takes the e of a signed hexadecimal for an exponent.
  if (fitsInt(big)) return /^[+-]0x.*e/i.test(text) ? new Float(Number(big)) : toInt(big);
  return /^\d/.test(text) && big < 2n ** 64n ? undefined : fail(`${text} does not fit a 64-bit integer`);
}

// Base64, Base32 and checksums.
import { fromBuffer, toBuffer } from '../../model/bytes';
import { fn, STRING, type Functions } from '../../model/callable';
import type { Callable } from '../../model/value';
import { fail, Failure } from '../../model/errors';
import { checkBytes } from '../../model/limits';

const BASE_32 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ234567';

function encodeBase64(bytes: string): string {
  checkBytes((bytes.length * 4) / 3);
  return btoa(bytes);
}

/** Where Go finds fault with a Base64 text, if it does. It skips line breaks, and insists on padding. */
function base64Fault(text: string): number | undefined {
  const stop = text.search(/[^A-Za-z\d+/\r\n]|$/);
  const partial = text.slice(0, stop).replace(/[\r\n]/g, '').length % 4;
  if (stop === text.length) return partial ? stop - partial : undefined;
  if (text[stop] !== '=' || partial < 2) return stop;
  const [padding = '', second] = (partial === 2 ? /^=[\r\n]*(=[\r\n]*)?/ : /^=([\r\n]*)/).exec(text.slice(stop)) ?? [];
  const end = stop + padding.length;
  if (second === undefined) return end === text.length ? end : end - 1;
  return end < text.length ? end : undefined;
}

export function decodeBase64(text: string): Buffer {
  const fault = base64Fault(text);
  return fault === undefined ? Buffer.from(text, 'base64') : fail(`illegal base64 data at input byte ${fault}`);
}

/** Regroups digits of `from` bits into digits of `to` bits. Bits left over make a last digit only when encoding. */
function regroup(digits: Uint8Array, from: number, to: number): Buffer {
  const result = Buffer.alloc((to < from ? Math.ceil : Math.floor)((digits.length * from) / to));
  for (let i = 0, next = 0, held = 0, bits = 0; i < result.length; i++) {
    for (; bits < to; bits += from) held = (held << from) | (digits[next++] ?? 0);
    bits -= to;
    result[i] = (held >> bits) & ((1 << to) - 1);
  }
  return result;
}

function encodeBase32(bytes: string): string {
  checkBytes((bytes.length * 8) / 5);
  const letters = Buffer.from(regroup(toBuffer(bytes), 8, 5).map((digit) => BASE_32.charCodeAt(digit)));
  return fromBuffer(letters).padEnd(Math.ceil(letters.length / 8) * 8, '=');
}

function base32Fault(text: string, stop: number): number | undefined {
  const partial = stop % 8;
  const after = text.length - stop - 1;
  if (stop === text.length) return partial ? stop - partial : undefined;
  if (text[stop] !== '=' || partial < 2 || after >= 8) return stop;
  if (after + partial < 7) return text.length;
  const stray = text.slice(stop + 1, stop + 8 - partial).search(/[^=]/);
  if (stray >= 0) return stop + stray;
  return partial === 3 || partial === 6 ? stop : undefined;
}

function decodeBase32(lines: string): Buffer {
  const text = lines.replace(/[\r\n]/g, '');
  const stop = text.search(/[^A-Z2-7]|$/);
  const fault = base32Fault(text, stop);
  if (fault !== undefined) fail(`illegal base32 data at input byte ${fault}`);
  return regroup(
    toBuffer(text.slice(0, stop)).map((code) => BASE_32.indexOf(String.fromCharCode(code))),
    5,
    8,
  );
}

/** Sprig prints the error in place of the result. */
const decoder = (decode: (text: string) => Buffer): Callable =>
  fn([STRING], (text) => {
    try {
      return fromBuffer(decode(text));
    } catch (error) {
      if (error instanceof Failure) return error.message;
      throw error;
    }
  });

const digest = (algorithm: string): Callable =>
  fn([STRING], (bytes) =>
    (require('node:crypto') as typeof import('node:crypto'))
      .createHash(algorithm)
      .update(bytes, 'latin1')
      .digest('hex'),
  );

function adler32(bytes: string): string {
  let low = 1;
  let high = 0;
  for (let i = 0; i < bytes.length; i++) {
    low = (low + bytes.charCodeAt(i)) % 65521;
    high = (high + low) % 65521;
  }
  return String(high * 65536 + low);
}

export const encodings: Functions = {
  b64enc: fn([STRING], encodeBase64),
  b64dec: decoder(decodeBase64),
  b32enc: fn([STRING], encodeBase32),
  b32dec: decoder(decodeBase32),
  sha1sum: digest('sha1'),
  sha256sum: digest('sha256'),
  sha512sum: digest('sha512'),
  adler32sum: fn([STRING], adler32),
};

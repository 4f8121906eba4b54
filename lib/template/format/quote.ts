// Strings and characters in Go's quoted syntax.
import { decode, encode, hex, isRune, isUtf8 } from '../model/bytes';

const PLAIN = /^[ !#-[\]-~]*$/;
const NAMED: Record<string, string> = { '\x07': 'a', '\b': 'b', '\t': 't', '\n': 'n', '\v': 'v', '\f': 'f', '\r': 'r' };

export const isPrintable = (character: string): boolean => /^[\p{L}\p{M}\p{N}\p{P}\p{S} ]$/u.test(character);

function escape(character: string, mark: string, asciiOnly: boolean): string {
  const code = character.codePointAt(0) ?? 0;
  if (character === mark || character === '\\') return `\\${character}`;
  if (isPrintable(character) && !(asciiOnly && code > 0x7f)) return character;
  if (code < 0x80) return `\\${NAMED[character] ?? `x${hex(code, 2)}`}`;
  if (!isRune(code)) return `\\x${hex(code - 0xdc00, 2)}`;
  return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
}

export function quote(bytes: string, asciiOnly = false, mark = '"'): string {
  if (mark === '"' && PLAIN.test(bytes)) return `"${bytes}"`;
  return mark + encode(decode(bytes).replace(/[^ !#-&(-[\]-~]/gu, (found) => escape(found, mark, asciiOnly))) + mark;
}

/** Whether a string reads the same between backquotes. */
export const fitsBackquotes = (bytes: string): boolean =>
  isUtf8(bytes) && !/[\0-\b\n-\x1f`\x7f]|\xef\xbb\xbf/.test(bytes);

// A template's strings are bytes, as in Go: each character of the JavaScript string stands for one byte.

const NON_ASCII = /[^\0-\x7f]/;

/** A well-formed UTF-8 sequence of several bytes. */
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|[\xe1-\xec\xee\xef][\x80-\xbf]|\xed[\x80-\x9f])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}/;
const RUNE = new RegExp(`${SEQUENCE.source}|[^]`, 'g');
const WIDE_RUNE = new RegExp(`(?:${SEQUENCE.source}){1,1024}|[\\x80-\\xff]`, 'g');

/** Matches the stand-ins that `decode` leaves for bytes that are not UTF-8. */
export const STRAY_BYTE = /[\udc80-\udcff]/gu;

/** The class of what Go counts as white space, for use inside a regular expression. */
export const SPACE = String.raw`\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;

export const isAscii = (text: string): boolean => !NON_ASCII.test(text);

export const toBuffer = (bytes: string): Buffer => Buffer.from(bytes, 'latin1');

export const fromBuffer = (buffer: Buffer): string => buffer.toString('latin1');

/** Bytes as text. One that is not UTF-8 becomes a lone surrogate, which `encode` turns back. */
export function decode(bytes: string): string {
  if (isAscii(bytes)) return bytes;
  return bytes.replace(WIDE_RUNE, (run) =>
    run.length > 1 ? toBuffer(run).toString() : String.fromCharCode(0xdc00 + run.charCodeAt(0)),
  );
}

/** Bytes as text, with U+FFFD for each one that is not UTF-8, as when Go ranges over a string. */
export const decodeLossy = (bytes: string): string =>
  isAscii(bytes) ? bytes : decode(bytes).replace(STRAY_BYTE, '\ufffd');

export function encode(text: string): string {
  if (isAscii(text)) return text;
  const parts = text.split(/([\udc80-\udcff])/u);
  return parts.map((part, i) => (i % 2 ? strayByte(part) : fromBuffer(Buffer.from(part)))).join('');
}

const strayByte = (standIn: string): string => String.fromCharCode(standIn.charCodeAt(0) - 0xdc00);

export const isUtf8 = (bytes: string): boolean => isAscii(bytes) || decode(bytes).search(STRAY_BYTE) < 0;

/** The bytes of each character. A byte that is not UTF-8 counts as one. */
export const runesOf = (bytes: string): string[] => (isAscii(bytes) ? bytes.split('') : (bytes.match(RUNE) ?? []));

export const runeCount = (bytes: string): number => (isAscii(bytes) ? bytes.length : runesOf(bytes).length);

export const isRune = (code: number): boolean => code >= 0 && code <= 0x10ffff && (code < 0xd800 || code > 0xdfff);

export const encodeRune = (code: number): string => encode(String.fromCodePoint(isRune(code) ? code : 0xfffd));

export const hex = (code: number, digits: number): string => code.toString(16).padStart(digits, '0');

/** Byte order, for `sort`. */
export function compareBytes(a: string, b: string): number {
  if (a < b) return -1;
  return a > b ? 1 : 0;
}

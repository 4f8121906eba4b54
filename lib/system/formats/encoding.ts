import { isUtf8 } from 'node:buffer';
import { FileError } from '../errors';

/** How a file stores its text. `width` 1 covers UTF-8 and every code page that extends ASCII. */
export interface Encoding {
  width: 1 | 2 | 4;
  bigEndian: boolean;
  /** Bytes taken by the byte-order mark. */
  mark: number;
}

const MARKS: [string, Encoding['width'], boolean][] = [
  ['efbbbf', 1, false],
  ['fffe0000', 4, false],
  ['0000feff', 4, true],
  ['fffe', 2, false],
  ['feff', 2, true],
];

/** Goes by the byte-order mark. Without one, UTF-16 shows as ASCII with a zero in every other byte. */
export function detectEncoding(bytes: Buffer): Encoding {
  const start = bytes.toString('hex', 0, 4);
  for (const [mark, width, bigEndian] of MARKS) {
    if (start.startsWith(mark)) return { width, bigEndian, mark: mark.length / 2 };
  }
  const sample = bytes.subarray(0, 512);
  if (bytes.length % 2 === 0 && sample.includes(0)) {
    for (const bigEndian of [false, true]) {
      const text = readUnits(sample, { width: 2, bigEndian, mark: 0 });
      const ascii = text.replace(/[^\t\n\r -~]/g, '').length;
      if (ascii > text.length * 0.6 && !text.includes('\0')) return { width: 2, bigEndian, mark: 0 };
    }
  }
  return { width: 1, bigEndian: false, mark: 0 };
}

function readWide(body: Buffer, bigEndian: boolean, character: (code: number) => string): string {
  let text = '';
  for (let at = 0; at + 4 <= body.length; at += 4) {
    text += character(bigEndian ? body.readUInt32BE(at) : body.readUInt32LE(at));
  }
  return text;
}

/** One character for each code unit after the mark, so that an index in the text is a place in the file. */
export function readUnits(bytes: Buffer, { width, bigEndian, mark }: Encoding): string {
  const body = bytes.subarray(mark);
  if (width === 1) return body.toString('latin1');
  if (width === 4) return readWide(body, bigEndian, (code) => String.fromCharCode(Math.min(code, 0xfffd)));
  return (bigEndian ? Buffer.from(body.subarray(0, body.length & ~1)).swap16() : body).toString('utf16le');
}

export function encodeAscii(text: string, { width, bigEndian }: Encoding): Buffer {
  const bytes = Buffer.alloc(text.length * width);
  for (let i = 0; i < text.length; i++) bytes[i * width + (bigEndian ? width - 1 : 0)] = text.charCodeAt(i);
  return bytes;
}

/** The text of a file in any Unicode encoding; undefined for other bytes, whose code page cannot be known. */
export function decodeUnicode(bytes: Buffer): string | undefined {
  const encoding = detectEncoding(bytes);
  const body = bytes.subarray(encoding.mark);
  if (encoding.width === 1) return isUtf8(body) ? body.toString() : undefined;
  if (encoding.width === 2) return readUnits(bytes, encoding);
  return readWide(body, encoding.bigEndian, (code) => String.fromCodePoint(code > 0x10ffff ? 0xfffd : code));
}

/** The reverse of `decodeUnicode`. */
export function encodeUnicode(text: string, { width, bigEndian, mark }: Encoding): Buffer {
  const marked = mark > 0 ? `\ufeff${text}` : text;
  if (width === 1) return Buffer.from(marked);
  if (width === 2) return bigEndian ? Buffer.from(marked, 'utf16le').swap16() : Buffer.from(marked, 'utf16le');
  const wide = Buffer.from(Uint32Array.from(marked, (character) => character.codePointAt(0) ?? 0).buffer);
  return bigEndian ? wide.swap32() : wide;
}

/** The line, from 1, that holds an index. Any of LF, CRLF and CR ends a line. */
export function lineAt(text: string, index: number): number {
  return (text.slice(0, index).match(/\r\n?|\n/g)?.length ?? 0) + 1;
}

/** The text of a file whose characters matter, and which therefore must not be in a legacy code page. */
export function requireUnicode(bytes: Buffer, name: string): string {
  const text = decodeUnicode(bytes);
  if (text !== undefined) return text;
  const lossy = bytes.toString();
  const line = lineAt(lossy, lossy.indexOf('\ufffd'));
  throw new FileError(`${name}:${line}: the text is in a legacy encoding, such as Windows-1252; save it as UTF-8`);
}

/** Gives the line, from 1, of any place in a text. */
export function lineFinder(text: string): (index: number) => number {
  const breaks: number[] = [];
  let next = text.indexOf('\n');
  return (index) => {
    // The text is searched only as far as it is asked about.
    for (; next >= 0 && next < index; next = text.indexOf('\n', next + 1)) breaks.push(next);
    let low = 0;
    let high = breaks.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if ((breaks[middle] as number) < index) low = middle + 1;
      else high = middle;
    }
    return low + 1;
  };
}

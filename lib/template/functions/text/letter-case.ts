// Changes of case, one character for one as in Go. JavaScript alone would make SS of ß.
import { decodeLossy, encode, isAscii } from '../../model/bytes';

const single = (character: string, changed: string): string => ([...changed].length === 1 ? changed : character);

const shifted = (character: string, by: number): string => String.fromCharCode(character.charCodeAt(0) + by);

export function upperOf(character: string): string {
  // Greek letters with an iota below have capitals of their own.
  if (/[\u1f80-\u1f87\u1f90-\u1f97\u1fa0-\u1fa7]/.test(character)) return shifted(character, 8);
  if (/[\u1fb3\u1fc3\u1ff3]/.test(character)) return shifted(character, 9);
  return single(character, character.toUpperCase());
}

export const lowerOf = (character: string): string =>
  character === 'İ' ? 'i' : single(character, character.toLowerCase());

/** Digraphs such as ǆ have a form for the start of a word, and Georgian has none. */
export function titleOf(character: string): string {
  if (/[\u01c4-\u01cc\u01f1-\u01f3]/.test(character)) return shifted(character.toUpperCase(), 1);
  return /[\u10d0-\u10ff]/.test(character) ? character : upperOf(character);
}

export const upper = (bytes: string): string =>
  isAscii(bytes) ? bytes.toUpperCase() : encode(decodeLossy(bytes).replace(/\p{CWU}/gu, upperOf));

export const lower = (bytes: string): string =>
  isAscii(bytes) ? bytes.toLowerCase() : encode(decodeLossy(bytes).replace(/\p{CWL}/gu, lowerOf));

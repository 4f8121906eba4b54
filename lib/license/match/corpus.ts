// The index of licence texts: its layout, which the build writes, and its reader.
import { readAsset } from '../../system/assets';
import { lazy } from '../../system/lazy';

/** A mark, beside those of words.ts, for a title, preamble or appendix that a copy may leave out. */
export const OPTIONAL = 8;

/** A mark for the sentences that disclaim warranty and liability. */
export const DISCLAIMER = 16;

export const BUCKET_BITS = 18;

export interface CorpusEntry {
  id: string;
  /** Its place in `words` and `marks`. */
  start: number;
  end: number;
  /** How many different triples of words its required part has. */
  triples: number;
  /** Widely used, and so preferred to a rare licence with nearly the same text. */
  common: boolean;
}

export interface Header {
  entries: CorpusEntry[];
  /**
   * Joined by spaces. Each word's number is its place here, the most widespread first; 0 stands for any unknown word.
   */
  vocabulary: string;
  /** Words from this number on occur in few licences. */
  firstRare: number;
  lengths: Record<keyof Tables, number>;
}

/** In the order of the file, widest first so that each is aligned. */
export const TABLES = {
  buckets: Uint32Array,
  checks: Uint16Array,
  owners: Uint16Array,
  words: Uint16Array,
  slots: Uint16Array,
  marks: Uint8Array,
};

/** A triple's hash picks a bucket: a range of `owners` (entries) and `checks` (the hash's other bits). */
export interface Tables {
  buckets: Uint32Array;
  checks: Uint16Array;
  owners: Uint16Array;
  words: Uint16Array;
  /** The words' numbers, as a hash table: building a Map of them would take a tenth of a short run. */
  slots: Uint16Array;
  marks: Uint8Array;
}

export interface Corpus extends Omit<Header, 'vocabulary'>, Tables {
  vocabulary: string[];
}

export const SLOTS = 0x10000;

/** The slot that holds a word's number, or else the empty one where it would go. */
export function slotOf(word: string, vocabulary: readonly string[], slots: Uint16Array): number {
  let slot = 0;
  for (let i = 0; i < word.length; i++) slot = (slot * 131 + word.charCodeAt(i)) % SLOTS;
  while (slots[slot] !== 0 && vocabulary[slots[slot] as number] !== word) slot = (slot + 257) % SLOTS;
  return slot;
}

export function tripleAt(words: Uint16Array, at: number): number {
  const mixed = Math.imul(((words[at] as number) << 16) | (words[at + 1] as number), 0x9e3779b1);
  const hash = Math.imul(mixed ^ (mixed >>> 15) ^ (words[at + 2] as number), 0x85ebca6b);
  return Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) >>> 0;
}

export const bucketOf = (triple: number): number => triple >>> (32 - BUCKET_BITS);
export const checkOf = (triple: number): number => triple & 0xffff;

export const corpus = lazy((): Corpus => {
  const header = JSON.parse(readAsset('licenses/index.json').toString()) as Header;
  const { buffer, byteOffset } = readAsset('licenses/index.bin');
  let offset = byteOffset;
  const tables = Object.entries(TABLES).map(([name, Kind]) => {
    const table = new Kind(buffer as ArrayBuffer, offset, header.lengths[name as keyof Tables]);
    offset += table.byteLength;
    return [name, table];
  });
  return { ...header, ...(Object.fromEntries(tables) as Tables), vocabulary: header.vocabulary.split(' ') };
});

// Where a tar member's bytes are. A sparse file is stored without its runs of zeros, with a map of the pieces that
// remain.

export const BLOCK = 512;

export type PaxRecord = [key: string, value: string];
export type ReadBytes = (position: number, length: number) => Buffer;

export interface Piece {
  offset: number;
  length: number;
}

interface Entry {
  /** Its header. */
  block: Buffer;
  records: readonly PaxRecord[];
  /** Where the header ends, and how many bytes it says follow. */
  start: number;
  stored: number;
}

interface Layout {
  /** Where the pieces lie in the archive. */
  start: number;
  end: number;
  pieces: Piece[];
  /** Of the unpacked file. */
  size: number;
}

/** Positions in a header of GNU's own format, and in the blocks that continue its map. */
const GNU = { type: 156, map: 386, continues: 482, size: 483, blockContinues: 504, fieldBytes: 12 };
const MAX_PIECES = 500_000;

const brokenMap = (): Error => new Error('the map of a sparse file in it is broken');

function piecesOf(numbers: readonly number[]): Piece[] {
  const pieces: Piece[] = [];
  for (let i = 0; i < numbers.length; i += 2) pieces.push({ offset: numbers[i] ?? NaN, length: numbers[i + 1] ?? NaN });
  return pieces;
}

function octalFields(bytes: Buffer): number[] {
  const numbers: number[] = [];
  for (let at = 0; at < bytes.length && bytes[at] !== 0; at += GNU.fieldBytes)
    numbers.push(Number.parseInt(bytes.toString('latin1', at, at + GNU.fieldBytes), 8));
  return numbers;
}

/** GNU's own format has the map in the header, and in as many more blocks as it takes. */
function gnuLayout({ block, start, stored }: Entry, read: ReadBytes): Layout {
  const numbers = octalFields(block.subarray(GNU.map, GNU.continues));
  let at = start;
  for (let continues = block[GNU.continues]; continues; at += BLOCK) {
    if (numbers.length > 2 * MAX_PIECES) throw brokenMap();
    const next = read(at, BLOCK);
    numbers.push(...octalFields(next.subarray(0, GNU.blockContinues)));
    continues = next[GNU.blockContinues];
  }
  const [size = NaN] = octalFields(block.subarray(GNU.size, GNU.size + GNU.fieldBytes));
  return { start: at, end: at + stored, pieces: piecesOf(numbers), size };
}

/** Version 1.0 of the pax format has the map before the data: a count, then each offset and length, a line each. */
function mapBeforeData({ start, stored }: Entry, size: number, read: ReadBytes): Layout {
  const numbers: number[] = [];
  let unfinished = '';
  let at = start;
  while (numbers.length < 1 + 2 * (numbers[0] ?? 0)) {
    if (at >= start + stored || unfinished.length > BLOCK || (numbers[0] ?? 0) > MAX_PIECES) throw brokenMap();
    const lines = (unfinished + read(at, BLOCK).toString('latin1')).split('\n');
    unfinished = lines.pop() ?? '';
    numbers.push(...lines.map(Number));
    at += BLOCK;
  }
  return { start: at, end: start + stored, pieces: piecesOf(numbers.slice(1)), size };
}

/** Versions 0.0 and 0.1 have the map in the extended header. */
function paxLayout(entry: Entry, read: ReadBytes): Layout {
  const pax = new Map(entry.records);
  const size = Number(pax.get('GNU.sparse.realsize') ?? pax.get('GNU.sparse.size'));
  if (pax.get('GNU.sparse.major') === '1') return mapBeforeData(entry, size, read);
  const numbers = entry.records
    .filter(([key]) => /^GNU\.sparse\.(?:map|offset|numbytes)$/.test(key))
    .flatMap(([, value]) => value.split(',').map(Number));
  return { start: entry.start, end: entry.start + entry.stored, pieces: piecesOf(numbers), size };
}

/** The pieces must be in order, fit the file, and be all that is stored. */
function checked(layout: Layout): Layout {
  let reached = 0;
  let total = 0;
  for (const { offset, length } of layout.pieces) {
    if (!(Number.isSafeInteger(offset + length) && offset >= reached && length >= 0)) throw brokenMap();
    reached = offset + length;
    total += length;
  }
  if (!Number.isSafeInteger(layout.size) || reached > layout.size) throw brokenMap();
  if (total !== layout.end - layout.start) throw brokenMap();
  return layout;
}

export function layoutOf(entry: Entry, read: ReadBytes): Layout {
  const { block, records, start, stored } = entry;
  if (block.toString('latin1', GNU.type, GNU.type + 1) === 'S') return checked(gnuLayout(entry, read));
  if (records.some(([key]) => key.startsWith('GNU.sparse.'))) return checked(paxLayout(entry, read));
  return { start, end: start + stored, pieces: [{ offset: 0, length: stored }], size: stored };
}

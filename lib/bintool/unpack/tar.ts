// Lists a tar file. The library decodes each header; its own reader is not used, as that misreads sparse files.
import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { Header } from 'tar';
import { MIB } from '../../system/files/read';
import { MAX_MEMBERS, tooManyMembers, type Archive, type ArchiveEntry } from './archive';
import { BLOCK, layoutOf, type PaxRecord, type Piece, type ReadBytes } from './sparse';

const TYPES: Record<string, ArchiveEntry['type']> = {
  File: 'file',
  OldFile: 'file',
  ContiguousFile: 'file',
  SparseFile: 'file',
  Directory: 'folder',
  GNUDumpDir: 'folder',
  SymbolicLink: 'symlink',
  Link: 'hardlink',
};

const MAX_EXTENDED_HEADER_BYTES = 16 * MIB;

const wholeBlocks = (bytes: number): number => Math.ceil(bytes / BLOCK) * BLOCK;

function headerIn(block: Buffer): Header | undefined {
  const { Header } = require('tar') as typeof import('tar');
  try {
    const header = new Header(block);
    return header.cksumValid ? header : undefined;
  } catch {
    return undefined;
  }
}

/** The oldest format has no mark, so a tar file is known by its first header's checksum. */
export const startsTar = (start: Buffer): boolean => headerIn(start) !== undefined;

/** Each record is "LENGTH key=value" and a line break. */
function paxRecords(bytes: Buffer): PaxRecord[] {
  const records: PaxRecord[] = [];
  for (let at = 0; at < bytes.length && bytes[at] !== 0;) {
    const length = Number.parseInt(bytes.toString('latin1', at, at + 20), 10);
    const [, key, value = ''] = /^\d+ ([^=]+)=([^]*)\n$/.exec(bytes.toString('utf8', at, at + length)) ?? [];
    if (!key) throw new Error('an extended header in it is broken');
    records.push([key, value]);
    at += length;
  }
  return records;
}

/** What a header says about the member after it, or undefined if it is itself a member's. */
function recordsOf({ type, size = 0 }: Header, start: number, read: ReadBytes): PaxRecord[] | undefined {
  if (type === 'GlobalExtendedHeader' || type === 'TapeVolumeHeader') return [];
  if (!/ExtendedHeader|Long(?:Path|Linkpath)/.test(type)) return undefined;
  if (size > MAX_EXTENDED_HEADER_BYTES) throw new Error('an extended header in it is too long');
  const bytes = read(start, size);
  if (type.endsWith('ExtendedHeader')) return paxRecords(bytes);
  return [[type.endsWith('Linkpath') ? 'linkpath' : 'path', bytes.toString().replace(/\0[^]*/, '')]];
}

/** The pieces lie one after another from `start`, and what is between them in the file is zero. */
async function* contentOf(read: ReadBytes, start: number, pieces: Piece[], size: number): AsyncGenerator<Buffer> {
  let written = 0;
  let position = start;
  for (const { offset, length } of [...pieces, { offset: size, length: 0 }]) {
    for (; written < offset; written += MIB) yield Buffer.alloc(Math.min(MIB, offset - written));
    for (let done = 0; done < length; done += MIB) yield read(position + done, Math.min(MIB, length - done));
    written = offset + length;
    position += length;
  }
}

function listMembers(read: ReadBytes, fileSize: number): ArchiveEntry[] {
  const members: ArchiveEntry[] = [];
  let records: PaxRecord[] = [];
  for (let at = 0; at < fileSize;) {
    const block = read(at, BLOCK);
    if (block.every((byte) => byte === 0)) break;
    const header = headerIn(block);
    if (!header) throw new Error('a header in it is broken');
    const extended = recordsOf(header, at + BLOCK, read);
    if (extended) {
      records = records.concat(extended);
      at += BLOCK + wholeBlocks(header.size ?? 0);
      continue;
    }

    const pax = new Map(records);
    const type = TYPES[header.type] ?? 'other';
    const stored = header.type === 'Directory' ? 0 : Number(pax.get('size') ?? header.size ?? 0);
    if (!Number.isSafeInteger(stored) || stored < 0) throw new Error('a header in it is broken');
    const { start, end, pieces, size } = layoutOf({ block, records, start: at + BLOCK, stored }, read);
    if (end > fileSize) throw new Error('it ends too soon');
    if (members.length === MAX_MEMBERS) throw tooManyMembers();
    members.push({
      name: pax.get('GNU.sparse.name') ?? pax.get('path') ?? header.path ?? '',
      type,
      size,
      executable: ((header.mode ?? 0) & 0o111) !== 0,
      target: pax.get('linkpath') ?? header.linkpath,
      read: () => contentOf(read, start, pieces, size),
    });
    records = [];
    at = wholeBlocks(end);
  }
  return members;
}

export function openTar(path: string): Archive {
  const descriptor = openSync(path, 'r');
  function read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    if (readSync(descriptor, bytes, 0, length, position) < length) throw new Error('it ends too soon');
    return bytes;
  }
  try {
    return { members: listMembers(read, fstatSync(descriptor).size), close: () => closeSync(descriptor) };
  } catch (error) {
    closeSync(descriptor);
    throw error;
  }
}

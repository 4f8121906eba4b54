// An ad hoc code signature for a Mach-O program: the hash of each of its pages, with no certificate. macOS on arm64
// kills a program that has none. The file's header is little-endian, and the signature is big-endian.
import { createHash } from 'node:crypto';

const MACH_O_64 = 0xfeedfacf;
const HEADER_BYTES = 32;
const COMMAND_COUNT_AT = 16;
const COMMANDS_SIZE_AT = 20;

const SEGMENT = 0x19;
const CODE_SIGNATURE = 0x1d;
const CODE_SIGNATURE_BYTES = 16;
/** Where these fields stand in a segment's command. */
const MEMORY_SIZE_AT = 32;
const FILE_START_AT = 40;
const FILE_SIZE_AT = 48;

const PAGE_BITS = 12;
const PAGE = 2 ** PAGE_BITS;
/** The pages of arm64's memory are larger than those that are hashed. */
const MEMORY_PAGE = 16384;
const HASH_BYTES = 32;
const INDEX_BYTES = 20;
const DIRECTORY_BYTES = 88;

const roundUp = (size: number, unit: number): number => Math.ceil(size / unit) * unit;
const sizeAt = (bytes: Buffer, at: number): number => Number(bytes.readBigUInt64LE(at));

function bigEndian(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  numbers.forEach((number, i) => bytes.writeUInt32BE(number, 4 * i));
  return bytes;
}

/** Where each load command starts. */
function commandsOf(program: Buffer): number[] {
  if (program.readUInt32LE(0) !== MACH_O_64) throw new Error('only a 64-bit Mach-O program can be signed');
  const starts: number[] = [];
  let at = HEADER_BYTES;
  for (let left = program.readUInt32LE(COMMAND_COUNT_AT); left > 0; left--) {
    starts.push(at);
    at += program.readUInt32LE(at + 4);
  }
  return starts;
}

function segmentNamed(program: Buffer, name: string): number {
  const isNamed = (at: number): boolean => program.toString('latin1', at + 8, at + 24) === name.padEnd(16, '\0');
  const found = commandsOf(program).find((at) => program.readUInt32LE(at) === SEGMENT && isNamed(at));
  if (found === undefined) throw new Error(`the program has no segment ${name}`);
  return found;
}

/** Adds the command that points to the signature, in the free space after the others. Gives its place. */
function addSignatureCommand(program: Buffer): number {
  const commandsSize = program.readUInt32LE(COMMANDS_SIZE_AT);
  const at = HEADER_BYTES + commandsSize;
  if (program.subarray(at, at + CODE_SIGNATURE_BYTES).some((byte) => byte !== 0))
    throw new Error("the program's header has no room for a signature");
  program.writeUInt32LE(program.readUInt32LE(COMMAND_COUNT_AT) + 1, COMMAND_COUNT_AT);
  program.writeUInt32LE(commandsSize + CODE_SIGNATURE_BYTES, COMMANDS_SIZE_AT);
  program.writeUInt32LE(CODE_SIGNATURE, at);
  program.writeUInt32LE(CODE_SIGNATURE_BYTES, at + 4);
  return at;
}

/** All of the signature that comes before the hashes: an index with one entry, and that entry's fields. */
function signatureHead(code: Buffer, identifier: Buffer): { head: Buffer; size: number } {
  const pages = Math.ceil(code.length / PAGE);
  const hashesAt = DIRECTORY_BYTES + identifier.length;
  const directorySize = hashesAt + pages * HASH_BYTES;
  const size = INDEX_BYTES + directorySize;
  const text = segmentNamed(code, '__TEXT');
  const head = Buffer.concat([
    // The index: its mark, its size, one entry, the kind "code directory", and where that starts.
    bigEndian(0xfade0cc0, size, 1, 0, INDEX_BYTES),
    // The directory: its mark, its size, its version, and the flags "ad hoc" and "as a linker signs".
    bigEndian(0xfade0c02, directorySize, 0x20400, 0x20002),
    // Where the hashes and the identifier start, no special hashes, the pages, and the bytes that they cover.
    bigEndian(hashesAt, DIRECTORY_BYTES, 0, pages, code.length),
    // The size of a hash, SHA-256, no platform, and the size of a page.
    Buffer.from([HASH_BYTES, 2, 0, PAGE_BITS]),
    // Fields for a team and for huge files, which are unused.
    Buffer.alloc(24),
    // In 64 bits each: where the code's segment starts, its size, and the flag "main program".
    bigEndian(0, sizeAt(code, text + FILE_START_AT), 0, sizeAt(code, text + FILE_SIZE_AT), 0, 1),
    identifier,
  ]);
  return { head, size };
}

/** The program with a new signature, in place of any that it has. */
export function signAdHoc(program: Buffer, name: string): Buffer {
  const old = commandsOf(program).find((at) => program.readUInt32LE(at) === CODE_SIGNATURE);
  const length = old === undefined ? program.length : program.readUInt32LE(old + 8);
  const code = Buffer.alloc(roundUp(length, 16));
  program.copy(code, 0, 0, length);
  const { head, size } = signatureHead(code, Buffer.from(`${name}\0`));

  // The header is hashed too, so it must be finished first. The signature is the end of the last segment.
  const command = old ?? addSignatureCommand(code);
  code.writeUInt32LE(code.length, command + 8);
  code.writeUInt32LE(size, command + 12);
  const last = segmentNamed(code, '__LINKEDIT');
  const lastSize = code.length + size - sizeAt(code, last + FILE_START_AT);
  code.writeBigUInt64LE(BigInt(lastSize), last + FILE_SIZE_AT);
  code.writeBigUInt64LE(BigInt(roundUp(lastSize, MEMORY_PAGE)), last + MEMORY_SIZE_AT);

  const hashes: Buffer[] = [];
  for (let at = 0; at < code.length; at += PAGE)
    hashes.push(
      createHash('sha256')
        .update(code.subarray(at, at + PAGE))
        .digest(),
    );
  return Buffer.concat([code, head, ...hashes]);
}

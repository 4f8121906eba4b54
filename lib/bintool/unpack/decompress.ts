// The content of a compressed file.
import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import type { Context } from '../../system/context';
import { attempt, reasonOf } from '../../system/errors';
import { MIB, withOpen } from '../../system/files/read';
import { writeChunks } from '../../system/files/write';
import { CommandError, launch } from '../../system/processes/child';
import { limited, MAX_TOOL_BYTES, tooLarge } from '../download';
import { ToolError } from '../errors';

/** How our xz decoder refuses a processor's filter or a SHA-256 check. */
const UNSUPPORTED = /error code 6\b/;

async function* throughProgram(context: Context, path: string, source: string): AsyncIterable<Uint8Array> {
  const { child, status } = launch('xz', ['-dcqq', path], { ...context, stdio: ['ignore', 'pipe', 'inherit'] });
  const outcome = status.catch((error: CommandError) => error);
  yield* child.stdout as AsyncIterable<Uint8Array>;
  if ((await outcome) instanceof CommandError)
    throw new ToolError(`${source} uses a filter or a check that only the xz program reads; install xz`);
  if ((await outcome) !== 0) throw new Error('xz cannot read it');
}

async function* unxz(context: Context, path: string, source: string): AsyncIterable<Uint8Array> {
  const { XzReadableStream } = require('xz-decompress') as typeof import('xz-decompress');
  let hasBegun = false;
  try {
    for await (const chunk of new XzReadableStream(
      Readable.toWeb(createReadStream(path)) as ReadableStream<Uint8Array>,
    )) {
      hasBegun ||= chunk.length > 0;
      yield chunk;
    }
  } catch (error) {
    if (hasBegun || !UNSUPPORTED.test(reasonOf(error))) throw error;
    yield* throughProgram(context, path, source);
  }
}

/** The decoder tells of damage only by giving nothing, again and again. */
const MAX_EMPTY_CHUNKS = 10_000;

async function* unzstd(path: string): AsyncIterable<Uint8Array> {
  const { ZSTDDecoder } = require('zstddec/stream') as typeof import('zstddec/stream');
  const decoder = new ZSTDDecoder();
  await decoder.init();
  const bytes = readFileSync(path);
  function* slices(): Generator<Buffer> {
    for (let at = 0; at < bytes.length; at += MIB) yield bytes.subarray(at, at + MIB);
  }
  let emptyChunks = 0;
  for (const chunk of decoder.decodeStreaming(slices())) {
    emptyChunks = chunk.length === 0 ? emptyChunks + 1 : 0;
    if (emptyChunks > MAX_EMPTY_CHUNKS) throw new Error('it is not zstd data with a window of at most 128 MiB');
    yield chunk;
  }
}

/** What is used of seek-bzip, which has no types. */
interface Bunzip {
  decode(
    input: { readByte(): number; read(into: Buffer): number; eof(): boolean },
    output: { writeByte(byte: number): void },
    allStreams: true,
  ): void;
}

/** The decoder cannot be paused, so it writes the file itself. */
function bunzip(path: string, target: string, what: string): void {
  const decoder = require('seek-bzip') as Bunzip;
  const input = readFileSync(path);
  const output = Buffer.allocUnsafe(MIB);
  let bytesRead = 0;
  let bytesWritten = 0;
  function readByte(): number {
    const byte = input[bytesRead++];
    if (byte === undefined) throw new Error('it ends too soon');
    return byte;
  }
  function read(into: Buffer): number {
    for (let i = 0; i < into.length; i++) into[i] = readByte();
    return into.length;
  }
  withOpen(target, 'w', (descriptor) => {
    const save = (bytes: Buffer): void => attempt(`write ${target}`, () => writeFileSync(descriptor, bytes));
    function writeByte(byte: number): void {
      if (bytesWritten === MAX_TOOL_BYTES) throw tooLarge(what);
      output[bytesWritten++ % MIB] = byte;
      if (bytesWritten % MIB === 0) save(output);
    }
    decoder.decode({ readByte, read, eof: () => bytesRead >= input.length }, { writeByte }, true);
    save(output.subarray(0, bytesWritten % MIB));
  });
}

export const COMPRESSIONS = ['gzip', 'xz', 'bzip2', 'zstd'] as const;

/** Writes the content beside the file, and gives its path. `source` names the file in messages. */
export async function decompress(
  context: Context,
  path: string,
  kind: (typeof COMPRESSIONS)[number],
  source: string,
): Promise<string> {
  const target = `${path}.unpacked`;
  const what = `${source}, unpacked,`;
  const save = (chunks: AsyncIterable<Uint8Array>): Promise<void> => writeChunks(target, limited(chunks, what));
  if (kind === 'bzip2') bunzip(path, target, what);
  else if (kind === 'zstd') await save(unzstd(path));
  else if (kind === 'xz') await save(unxz(context, path, source));
  else await save(pipeline(createReadStream(path), createGunzip(), () => undefined));
  return target;
}

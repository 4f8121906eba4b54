// The content of a gzip or xz file.
import { createReadStream } from 'node:fs';
import { pipeline, Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { CommandError, launch } from '../system/child';
import type { Context } from '../system/context';
import { reasonOf } from '../system/errors';
import { ToolError } from './errors';

/** How our xz decoder refuses a processor's filter or a SHA-256 check. */
const UNSUPPORTED = /error code 6\b/;

async function* throughProgram(context: Context, path: string, source: string): AsyncIterable<Uint8Array> {
  const { child, status } = launch('xz', ['-dcqq', path], { ...context, pipe: true });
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

/** `source` names the file in messages. */
export function decompress(
  context: Context,
  path: string,
  kind: 'gzip' | 'xz',
  source: string,
): AsyncIterable<Uint8Array> {
  return kind === 'xz'
    ? unxz(context, path, source)
    : pipeline(createReadStream(path), createGunzip(), () => undefined);
}

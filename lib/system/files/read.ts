// Reading files. Every read has a limit, which docs/limits.md states.
import { closeSync, constants, fstatSync, openSync, readSync, statSync, type Stats } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import type { Context } from '../context';
import { attempt, codeOf, FileError, tolerate } from '../errors';

export const MIB = 1024 * 1024;

/** The most that is read of a file, unless its reader gives another limit. */
export const MAX_FILE_BYTES = 128 * MIB;

/** For what programs write, such as git's list of refs. It is just under the longest string that Node can hold. */
export const MAX_GENERATED_BYTES = 500 * MIB;

/** A file is past a limit. It may well be valid, so code that passes over broken files must not pass over this one. */
export class LimitError extends FileError {}

export const ABSENT = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'];

/** Blocks briefly, for a descriptor that another process left in non-blocking mode. */
export function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

export function isInside(folder: string, path: string): boolean {
  const subpath = relative(folder, path);
  return subpath !== '..' && !subpath.startsWith(`..${sep}`) && !isAbsolute(subpath);
}

/** A path from a folder, as git and duat.json spell it: with forward slashes. */
export const slashedPath = (folder: string, path: string): string => relative(folder, path).replaceAll('\\', '/');

/** A path as a message shows it: relative when it is under the current folder. */
export function displayPath({ cwd }: Pick<Context, 'cwd'>, path: string): string {
  return isInside(cwd, path) ? relative(cwd, path) || '.' : path;
}

/** Follows links; undefined when nothing is there. */
export function statOf(path: string): Stats | undefined {
  return attempt(`read ${path}`, () => tolerate(ABSENT, () => statSync(path, { throwIfNoEntry: false })));
}

export const tooLarge = (name: string, limit: number): LimitError =>
  new LimitError(`${name} is larger than the limit of ${limit / MIB} MiB`);

export const notRegular = (name: string): LimitError =>
  new LimitError(`cannot read ${name}: it is a pipe or a device, which may never end; put a regular file there`);

/** A regular file is refused by its size, and anything else once it has given too much. */
function readToEnd(descriptor: number, name: string, limit: number, mayWait: boolean): Buffer {
  const stats = fstatSync(descriptor);
  if (stats.isFIFO() && !mayWait) throw notRegular(name);
  if (stats.size > limit) throw tooLarge(name, limit);
  let buffer = Buffer.allocUnsafe(stats.size > 0 ? stats.size + 1 : 16384);
  for (let length = 0; ;) {
    if (length > limit) throw tooLarge(name, limit);
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, limit + 1));
    try {
      const count = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
    } catch (error) {
      if (codeOf(error) === 'EOF') return buffer.subarray(0, length);
      if (codeOf(error) !== 'EAGAIN') throw error;
      if (!mayWait) throw notRegular(name);
      pause();
    }
  }
}

/** Reads a file, pipe or terminal to its end. */
export const readDescriptor = (descriptor: number, name: string): Buffer =>
  readToEnd(descriptor, name, MAX_FILE_BYTES, true);

/** Opens for reading, at once: a plain open of a pipe waits until somebody writes to it. */
export const WITHOUT_WAITING = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);

export function withOpen<T>(path: string, flags: string | number, use: (descriptor: number) => T, mode?: number): T {
  const descriptor = openSync(path, flags, mode);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

const readWithoutWaiting = (path: string, name: string, limit: number): Buffer =>
  withOpen(path, WITHOUT_WAITING, (descriptor) => readToEnd(descriptor, name, limit, false));

/** A file that must exist. A pipe is refused, as nobody may ever write to it. */
export function readBytes(path: string, name = path, limit = MAX_FILE_BYTES): Buffer {
  return attempt(`read ${name}`, () => readWithoutWaiting(path, name, limit));
}

/** A file that the user has named. It may be a pipe, such as a shell's `<(command)`. */
export function readNamed(path: string, name = path, limit = MAX_FILE_BYTES): Buffer {
  return attempt(`read ${name}`, () => withOpen(path, 'r', (descriptor) => readToEnd(descriptor, name, limit, true)));
}

/** The text of a UTF-8 file that need not exist. A file past the limit is an error, and never counts as absent. */
export function readOptional(path: string, { limit = MAX_FILE_BYTES } = {}): string | undefined {
  const read = (): string => readWithoutWaiting(path, path, limit).toString();
  return attempt(`read ${path}`, () => tolerate([...ABSENT, 'EISDIR'], read));
}

import { closeSync, fstatSync, openSync, readFileSync, readSync, statSync, type Stats } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import type { Context } from '../context';
import { attempt, codeOf, FileError, tolerate } from '../errors';

export const MIB = 1024 * 1024;

/** The most that is read of a version file, a template or a value file. */
export const MAX_FILE_BYTES = 128 * MIB;

export const ABSENT = ['ENOENT', 'ENOTDIR', 'ENAMETOOLONG'];

/** Blocks briefly, for a descriptor that another process left in non-blocking mode. */
export function pause(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** A path as a message shows it: relative when it is under the current folder. */
export function displayPath({ cwd }: Pick<Context, 'cwd'>, path: string): string {
  return isInside(cwd, path) ? relative(cwd, path) || '.' : path;
}

/** Follows links; undefined when nothing is there. */
export function statOf(path: string): Stats | undefined {
  return attempt(`read ${path}`, () => tolerate(ABSENT, () => statSync(path, { throwIfNoEntry: false })));
}

/** Reads a file, pipe or terminal to its end. */
export function readDescriptor(descriptor: number, name: string): Buffer {
  const tooLarge = (): Error => new FileError(`${name} is larger than the limit of ${MAX_FILE_BYTES / MIB} MiB`);
  const { size } = fstatSync(descriptor);
  if (size > MAX_FILE_BYTES) throw tooLarge();
  let buffer = Buffer.allocUnsafe(Math.max(size + 1, 16384));
  for (let length = 0; ;) {
    if (length > MAX_FILE_BYTES) throw tooLarge();
    if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2, MAX_FILE_BYTES + 1));
    try {
      const count = readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) return buffer.subarray(0, length);
      length += count;
    } catch (error) {
      if (codeOf(error) === 'EOF') return buffer.subarray(0, length);
      if (codeOf(error) !== 'EAGAIN') throw error;
      pause();
    }
  }
}

export function withOpen<T>(path: string, flags: string | number, use: (descriptor: number) => T, mode?: number): T {
  const descriptor = openSync(path, flags, mode);
  try {
    return use(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

export function readBytes(path: string, name = path): Buffer {
  return attempt(`read ${name}`, () => withOpen(path, 'r', (descriptor) => readDescriptor(descriptor, name)));
}

/** The text of a UTF-8 file that need not exist. */
export function readOptional(path: string): string | undefined {
  return attempt(`read ${path}`, () => tolerate([...ABSENT, 'EISDIR'], () => readFileSync(path, 'utf8')));
}

import type { Hash } from 'node:crypto';
import { fstatSync, readSync } from 'node:fs';
import { attempt } from '../errors';
import { MIB, notRegular, withOpen, WITHOUT_WAITING } from './read';

/** Node's crypto takes milliseconds to load, which most runs can save. */
export function createHash(algorithm = 'sha256'): Hash {
  return (require('node:crypto') as typeof import('node:crypto')).createHash(algorithm);
}

export const sha256 = (data: Buffer | string): string => createHash().update(data).digest('hex');

/** Reads the file piece by piece, whatever its size. */
export function sha256OfFile(path: string): string {
  const hash = createHash();
  const buffer = Buffer.allocUnsafe(MIB);
  attempt(`read ${path}`, () =>
    withOpen(path, WITHOUT_WAITING, (descriptor) => {
      const stats = fstatSync(descriptor);
      if (stats.isFIFO() || stats.isCharacterDevice()) throw notRegular(path);
      for (let count; (count = readSync(descriptor, buffer)) > 0;) hash.update(buffer.subarray(0, count));
    }),
  );
  return hash.digest('hex');
}

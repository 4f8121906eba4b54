// Reads no more of a file than a scan needs.
import { constants, fstatSync, readSync } from 'node:fs';
import { attempt } from '../../system/errors';
import { MIB, withOpen } from '../../system/read';
import { decodeText } from '../text/plain';

export const MAX_LICENSE_BYTES = 2 * MIB;

/** The first bytes of a regular file, as text unless it is binary. */
export function readStart(path: string, limit: number): { text?: string; whole: boolean } {
  // Should the file have become a pipe since it was listed, opening it must not wait.
  const flags = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);
  return attempt(`read ${path}`, () =>
    withOpen(path, flags, (descriptor) => {
      const { size } = fstatSync(descriptor);
      const buffer = Buffer.allocUnsafe(Math.min(size, limit));
      const length = readSync(descriptor, buffer, 0, buffer.length, 0);
      return { text: decodeText(buffer.subarray(0, length), size > limit), whole: size <= limit };
    }),
  );
}

// Reads no more of a file than a scan needs.
import { fstatSync, readSync } from 'node:fs';
import { attempt } from '../../system/errors';
import { MIB, withOpen, WITHOUT_WAITING } from '../../system/files/read';
import { lazy } from '../../system/lazy';
import { decodeText } from '../text/plain';

export const MAX_LICENSE_BYTES = 2 * MIB;

function readUpTo(descriptor: number, limit: number): Buffer {
  const buffer = Buffer.allocUnsafe(Math.min(fstatSync(descriptor).size, limit));
  return buffer.subarray(0, readSync(descriptor, buffer, 0, buffer.length, 0));
}

/** Most files fit into this, which saves asking for each one's size and making a buffer for it. */
const scratch = lazy(() => Buffer.allocUnsafeSlow(256 * 1024));

/** The first bytes of a regular file. They are valid only until the next call. */
export function readFirstBytes(path: string, limit: number): { bytes: Buffer; whole: boolean } {
  // Should the file have become a pipe since it was listed, opening it must not wait.
  return attempt(`read ${path}`, () =>
    withOpen(path, WITHOUT_WAITING, (descriptor) => {
      const count = readSync(descriptor, scratch(), 0, Math.min(limit + 1, scratch().length), 0);
      const bytes = count < scratch().length ? scratch().subarray(0, count) : readUpTo(descriptor, limit + 1);
      return { bytes: bytes.subarray(0, limit), whole: bytes.length <= limit };
    }),
  );
}

/** The same, as text unless it is binary. */
export function readStart(path: string, limit: number): { text?: string; whole: boolean } {
  const { bytes, whole } = readFirstBytes(path, limit);
  return { text: decodeText(bytes, !whole), whole };
}

const MAX_BUNDLE_BYTES = 32 * MIB;
const LONGEST_BANNER = 64 * 1024;

/** The comments that bundlers keep, often at the very end: those that start with `/*!` or hold `@license`. */
export function bannersAfter(path: string, start: number): { comment: string; line: number }[] {
  const bytes = attempt(`read ${path}`, () =>
    withOpen(path, WITHOUT_WAITING, (descriptor) => readUpTo(descriptor, MAX_BUNDLE_BYTES)),
  );
  const starts = new Set<number>();
  for (const mark of ['/*!', '@license']) {
    for (let at = bytes.indexOf(mark, start); at >= 0; at = bytes.indexOf(mark, at + 1)) {
      const before = Math.max(0, at - 200);
      const opening = bytes.subarray(before, at + 2).lastIndexOf('/*');
      if (opening >= 0) starts.add(before + opening);
    }
  }
  let line = 1;
  let lineEnd = bytes.indexOf(0x0a);
  return [...starts]
    .sort((a, b) => a - b)
    .map((from) => {
      for (; lineEnd >= 0 && lineEnd < from; lineEnd = bytes.indexOf(0x0a, lineEnd + 1)) line++;
      const rest = bytes.subarray(from, from + LONGEST_BANNER);
      return { comment: rest.toString('utf8', 0, Math.max(0, rest.indexOf('*/'))), line };
    });
}

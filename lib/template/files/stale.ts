// Comparing rendered files with those on disk.
import type { Context } from '../../system/context';
import { readBytes, displayPath, statOf } from '../../system/files/read';
import type { FileChange } from '../../system/files/write';
import { platform } from '../../system/host';
import { encode, fromBuffer, toBuffer } from '../model/bytes';

/** Finding the shortest diff takes time that grows with the square of this. */
const MAX_EDITED_LINES = 2000;

interface Difference {
  /** Undefined when the file is missing. */
  before?: Buffer;
  /** The permissions that it has, where they are wrong. */
  wrongMode?: number;
}

function compare({ path, bytes, mode }: FileChange): Difference | undefined {
  const stats = statOf(path);
  if (!stats?.isFile()) return {};
  const before = readBytes(path);
  const wrongMode = mode !== undefined && platform !== 'win32' && (mode ^ stats.mode) & 0o777 ? stats.mode : undefined;
  return before.equals(bytes) && wrongMode === undefined ? undefined : { before, wrongMode };
}

export const isStale = (change: FileChange): boolean => compare(change) !== undefined;

function contentDiff(name: string, before: Buffer | undefined, after: Buffer): string {
  if (before?.equals(after)) return '';
  const summary = `${name} ${before ? 'differs' : 'is missing'}\n`;
  if (before?.includes(0) || after.includes(0) || (!before && after.length === 0)) return summary;
  const { structuredPatch } = require('diff') as typeof import('diff');
  const patch = structuredPatch('', '', before ? fromBuffer(before) : '', fromBuffer(after), '', '', {
    context: 3,
    maxEditLength: MAX_EDITED_LINES,
  });
  const range = (start: number, lines: number): string => `${lines === 0 ? start - 1 : start},${lines}`;
  const hunks = patch?.hunks.map(
    (hunk) =>
      `@@ -${range(hunk.oldStart, hunk.oldLines)} +${range(hunk.newStart, hunk.newLines)} @@\n${hunk.lines.join('\n')}\n`,
  );
  return hunks ? `--- ${before ? name : '/dev/null'}\n+++ ${name}\n${hunks.join('')}` : summary;
}

/** A unified diff from what is on disk to what would be written; empty when they agree. */
export function diffOf(context: Context, change: FileChange): Buffer {
  const difference = compare(change);
  const name = encode(displayPath(context, change.path));
  const octal = (mode = 0): string => (mode & 0o777).toString(8);
  const modes =
    difference?.wrongMode === undefined
      ? ''
      : `${name} has mode ${octal(difference.wrongMode)}, not ${octal(change.mode)}\n`;
  return toBuffer(difference ? modes + contentDiff(name, difference.before, change.bytes) : '');
}

// A note beside each installed tool, by which `ensure` knows it without a request and without running it.
import { join } from 'node:path';
import { jsonOrNothing, valueAt } from '../system/data';
import { sha256OfFile } from '../system/digest';
import { platform } from '../system/host';
import { platformName } from '../system/platform';
import { readOptional, statOf } from '../system/read';
import { writeFiles } from '../system/write';
import type { Tool } from './tool';

export type ToolState = 'installed' | 'stale' | 'missing';

export const receiptPath = ({ folder, file }: Tool): string => join(folder, `.${file}.bintool`);

/** All that decides the file's content. The URL does not, once the checksum is known. */
function originOf({ definition: { version, go, member }, platform, sha256 }: Tool): string {
  return JSON.stringify([platformName(platform), version, go ?? sha256, member]);
}

/** Describes the file at `staged`, which is about to become the tool, and gives the function that records it. */
export function receiptFor(tool: Tool, staged: string): () => void {
  const { size, mtimeMs } = statOf(staged) ?? {};
  const bytes = Buffer.from(
    `${JSON.stringify({ origin: originOf(tool), size, mtimeMs, sha256: sha256OfFile(staged) })}\n`,
  );
  return () => writeFiles([{ path: receiptPath(tool), bytes }]);
}

/** A CI cache restores files with new times, so a changed time alone leads to a look at the content. */
export function stateOf(tool: Tool): ToolState {
  const stats = statOf(tool.path);
  if (!stats) return 'missing';
  const receipt = jsonOrNothing(readOptional(receiptPath(tool)) ?? '');
  const runs = platform === 'win32' || (stats.mode & 0o111) !== 0;
  if (!runs || valueAt(receipt, 'origin') !== originOf(tool) || valueAt(receipt, 'size') !== stats.size) return 'stale';
  return valueAt(receipt, 'mtimeMs') === stats.mtimeMs || valueAt(receipt, 'sha256') === sha256OfFile(tool.path)
    ? 'installed'
    : 'stale';
}

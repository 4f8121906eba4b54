// A note beside each installed tool, by which `ensure` knows it without a request and without running it.
import { lstatSync } from 'node:fs';
import { join } from 'node:path';
import { sha256OfFile } from '../system/files/digest';
import { readOptional, statOf } from '../system/files/read';
import { jsonOrNothing, textAt, valueAt } from '../system/formats/data';
import { platform } from '../system/host';
import { platformName } from '../system/platform';
import type { Tool } from './tool';

type ToolState = 'installed' | 'stale' | 'missing';

export const receiptPath = ({ folder, file }: Tool): string => join(folder, `.${file}.bintool`);

/** All that decides the file's content. The URL does not, once the checksum is known. */
function originOf({ definition: { version, go, member, whole }, platform, sha256 }: Tool): string {
  return JSON.stringify([platformName(platform), version, go ?? sha256, member, ...(whole ? ['whole'] : [])]);
}

/** Describes the program at `staged`. `inside` is its path in a whole archive. */
export function receiptFor(tool: Tool, staged: string, inside?: string): Buffer {
  const { size, mtimeMs } = statOf(staged) ?? {};
  const receipt = { origin: originOf(tool), size, mtimeMs, sha256: sha256OfFile(staged), inside };
  return Buffer.from(`${JSON.stringify(receipt)}\n`);
}

/** Whether something that bintool has not put there has the tool's name. */
export const isOthersFile = (tool: Tool): boolean =>
  lstatSync(tool.path, { throwIfNoEntry: false }) !== undefined && !statOf(receiptPath(tool));

/** Whether the tool's file has another content than bintool gave it. Someone may have written it by hand. */
export function isEdited(tool: Tool): boolean {
  const receipt = jsonOrNothing(readOptional(receiptPath(tool)) ?? '');
  // For a whole archive, the receipt describes the program inside, and not this file.
  const installed = valueAt(receipt, 'inside') === undefined && textAt(receipt, 'sha256');
  return Boolean(installed && statOf(tool.path)?.isFile() && sha256OfFile(tool.path) !== installed);
}

const isExecutable = (path: string): boolean => platform === 'win32' || ((statOf(path)?.mode ?? 0) & 0o111) !== 0;

/** A CI cache restores files with new times, so when only the time differs, the content is hashed to decide. */
export function stateOf(tool: Tool): ToolState {
  if (!statOf(tool.path)) return 'missing';
  const receipt = jsonOrNothing(readOptional(receiptPath(tool)) ?? '');
  if (valueAt(receipt, 'origin') !== originOf(tool)) return 'stale';
  const inside = textAt(receipt, 'inside');
  const program = inside === undefined ? tool.path : join(tool.wholeFolder, inside);
  const stats = statOf(program);
  if (!stats || valueAt(receipt, 'size') !== stats.size || ![tool.path, program].every(isExecutable)) return 'stale';
  const isSame = valueAt(receipt, 'mtimeMs') === stats.mtimeMs || valueAt(receipt, 'sha256') === sha256OfFile(program);
  return isSame ? 'installed' : 'stale';
}

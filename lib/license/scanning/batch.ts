// A batch of files to read. Any thread may read it: the first that claims it does.
import { DuatError } from '../../system/errors';
import type { FileKind } from '../sources/kinds';
import { passagesOf, type Passages } from '../sources/passages';

export interface Batch {
  number: number;
  files: { path: string; kind: FileKind }[];
  /** One shared cell, which is 0 until a thread has claimed the batch. */
  claim: Int32Array;
}

/** A file's passages, or why it could not be read. Most files have neither. */
export type FileReading = Passages | { problem: string } | undefined;

export const claims = ({ claim }: Batch): boolean => Atomics.compareExchange(claim, 0, 0, 1) === 0;

export function readBatch({ files }: Batch): FileReading[] {
  return files.map(({ path, kind }) => {
    try {
      const found = passagesOf(path, kind);
      return found.passages.length > 0 || found.isCutShort ? found : undefined;
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
      return { problem: error.message };
    }
  });
}

// The sources and outputs of a task.
import { basename, join, resolve } from 'node:path';
import type { Context } from '../system/context';
import { FileError } from '../system/errors';
import { statOf } from '../system/files/read';
import { expandGlob, filesUnder, selectionOf } from '../system/files/walk';
import { currentRun } from './run';

/** Files, folders and globs. One that starts with `!` leaves out what it matches. */
export type Paths = string | readonly string[];

/** Where `cached` keeps its records. */
export const STATE_FOLDER = '.wand';

interface Match {
  pattern: string;
  /** Absolute. */
  files: string[];
}

/** A file, the files under a folder, or a glob's. */
function filesOf(context: Context, pattern: string): string[] {
  const path = resolve(context.cwd, pattern);
  if (!statOf(path)?.isDirectory()) return expandGlob(context, pattern).map((file) => resolve(context.cwd, file));
  const isOwnContent = (folder: string): boolean => !['.git', STATE_FOLDER].includes(basename(folder));
  return [...filesUnder(path, isOwnContent)].map((file) => join(path, file));
}

export function outputFiles(context: Context, outputs: Paths): Match[] {
  const { patterns, isExcluded } = selectionOf(context, [outputs].flat());
  return patterns.map((pattern) => ({ pattern, files: filesOf(context, pattern).filter((file) => !isExcluded(file)) }));
}

/** A source that matches nothing is an error: if it is misspelt, the outputs would stay up to date for ever. */
export function sourceFiles(context: Context, sources: Paths): string[] {
  const { patterns, isExcluded, hasExclusions } = selectionOf(context, [sources].flat());
  if (hasExclusions && patterns.length === 0) throw new FileError('the sources name only what to leave out');
  return patterns.flatMap((pattern) => {
    const files = filesOf(context, pattern);
    if (files.length === 0 && !statOf(resolve(context.cwd, pattern)))
      throw new FileError(`no file matches the source ${pattern}`);
    return files.filter((file) => !isExcluded(file));
  });
}

const timeOf = (file: string): number => statOf(file)?.mtimeMs ?? -Infinity;

/** Whether an output is missing, or older than a source. Times cannot show that a file was deleted; `cached` can. */
export function isOutdated(outputs: Paths, sources: Paths): boolean {
  const { context } = currentRun();
  const newest = sourceFiles(context, sources).reduce((time, file) => Math.max(time, timeOf(file)), -Infinity);
  return outputFiles(context, outputs).some(
    ({ files }) => files.length === 0 || files.some((file) => timeOf(file) < newest),
  );
}

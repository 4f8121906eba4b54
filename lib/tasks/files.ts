// Outputs: whether they are out of date, and removing them.
import { rmSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import type { Context } from '../system/context';
import { attempt, FileError } from '../system/errors';
import { isInside, statOf } from '../system/read';
import { expandGlob, filesUnder } from '../system/walk';
import { realTarget } from '../system/write';
import { TaskError } from './errors';
import { currentRun } from './run';

/** The times of a file, of the files under a folder, or of a glob's. */
function timesOf(context: Context, pattern: string): number[] {
  const path = resolve(context.cwd, pattern);
  const files = statOf(path)?.isDirectory()
    ? [...filesUnder(path, (folder) => basename(folder) !== '.git')].map((file) => join(path, file))
    : expandGlob(context, pattern);
  return files.flatMap((file) => statOf(resolve(context.cwd, file))?.mtimeMs ?? []);
}

/** Whether an output is missing, or older than a source. Each is a file, a folder or a glob. */
export function isOutdated(outputs: string | readonly string[], sources: string | readonly string[]): boolean {
  const { context } = currentRun();
  const changed = [sources].flat().flatMap((source) => {
    const times = timesOf(context, source);
    // A misspelt source would leave the outputs up to date for ever.
    if (times.length === 0 && !statOf(resolve(context.cwd, source)))
      throw new FileError(`no file matches the source ${source}`);
    return times;
  });
  const newest = changed.reduce((a, b) => Math.max(a, b), -Infinity);
  return [outputs]
    .flat()
    .map((output) => timesOf(context, output))
    .some((times) => times.length === 0 || times.some((time) => time < newest));
}

/** Removes files, folders and the files of globs. It refuses all if one is not inside the folder that wand runs in. */
export function clean(...paths: string[]): void {
  const { context, root } = currentRun();
  const real = realTarget(root);
  // A link is itself removed, so only the folders that lead to it are followed.
  const located = (path: string): string =>
    attempt(`remove ${path}`, () =>
      join(realTarget(dirname(resolve(context.cwd, path))), basename(resolve(context.cwd, path))),
    );
  const doomed = paths
    .flatMap((path) => [path, ...(statOf(resolve(context.cwd, path)) ? [] : expandGlob(context, path))])
    .map(located);
  const refused = doomed.find(
    (path) => path === real || !isInside(real, path) || relative(real, path).split(/[/\\]/).includes('.git'),
  );
  if (refused !== undefined)
    throw new TaskError(
      `clean refuses ${refused}: it is outside the project ${real}, the project itself, or git's own`,
    );
  for (const path of doomed) attempt(`remove ${path}`, () => rmSync(path, { recursive: true, force: true }));
}

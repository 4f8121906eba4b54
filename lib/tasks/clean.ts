import { lstatSync, readdirSync, rmSync, type Stats } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { attempt, tolerate } from '../system/errors';
import { ABSENT, isInside } from '../system/files/read';
import { matchingEntries, selectionOf } from '../system/files/walk';
import { realTarget } from '../system/files/write';
import { TaskError } from './errors';
import { currentRun } from './run';

const entryAt = (path: string): Stats | undefined =>
  attempt(`remove ${path}`, () => tolerate(ABSENT, () => lstatSync(path)));

/** The path itself or, if something below it is excluded, all the rest. */
function withoutExcluded(path: string, isExcluded: (path: string) => boolean): string[] {
  if (isExcluded(path)) return [];
  if (!entryAt(path)?.isDirectory()) return [path];
  const children = attempt(`read ${path}`, () => readdirSync(path)).map((name) => join(path, name));
  const removable = children.flatMap((child) => withoutExcluded(child, isExcluded));
  const isWhole = removable.length === children.length && removable.every((each, i) => each === children[i]);
  return isWhole ? [path] : removable;
}

function requireInProject(root: string, path: string): void {
  const unit = realTarget(root);
  // A link is itself removed, so only the folders that lead to it are followed.
  const real = attempt(`remove ${path}`, () => join(realTarget(dirname(path)), basename(path)));
  const isGits = relative(unit, real).split(/[/\\]/).includes('.git');
  if (real === unit || !isInside(unit, real) || isGits)
    throw new TaskError(`clean refuses ${real}: it is outside the project ${unit}, the project itself, or git's own`);
}

/**
 * Removes files, folders and what globs match, except what a pattern with `!` matches, and gives what it removed.
 * It refuses all if one is not inside the folder that wand runs in.
 */
export function clean(...paths: string[]): string[] {
  const { context, root } = currentRun();
  const { patterns, hasExclusions, isExcluded } = selectionOf(context, paths);
  const named = patterns.flatMap((pattern) => {
    const path = resolve(context.cwd, pattern);
    return entryAt(path) ? [path] : [path, ...matchingEntries(context, pattern)];
  });
  for (const path of named) requireInProject(root, path);

  const removed: string[] = [];
  for (const path of hasExclusions ? named.flatMap((each) => withoutExcluded(each, isExcluded)) : named) {
    if (!entryAt(path)) continue;
    attempt(`remove ${path}`, () => rmSync(path, { recursive: true, force: true }));
    removed.push(relative(context.cwd, path));
  }
  return removed;
}

import { dirname, join } from 'node:path';
import { statOf } from '../../system/read';
import { entriesOf } from '../../system/walk';
import { TaskError } from '../errors';

const NAMES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `wandfile.${extension}`);
const FOLDER = 'wandfiles';

/** In a folder of wandfiles, declarations, tests, and helpers whose name starts with `_` hold no targets. */
const holdsTargets = (name: string): boolean =>
  /^[^._].*\.[cm]?[jt]s$/.test(name) && !/\.(?:d|test|spec)\.\w+$/.test(name);

function wandfilesIn(folder: string): string[] {
  const file = NAMES.map((name) => join(folder, name)).find((path) => statOf(path)?.isFile());
  const more = statOf(join(folder, FOLDER))?.isDirectory()
    ? entriesOf(join(folder, FOLDER)).map(({ name }) => name)
    : [];
  return [...(file ? [file] : []), ...more.filter(holdsTargets).map((name) => join(folder, FOLDER, name))];
}

/** The wandfiles of a folder or, with `upwards`, of the nearest one above that has any. */
export function locateWandfiles(start: string, upwards: boolean): { folder: string; files: string[] } {
  for (let folder = start; ; folder = dirname(folder)) {
    const files = wandfilesIn(folder);
    if (files.length > 0) return { folder, files };
    if (!upwards || folder === dirname(folder))
      throw new TaskError(`there is no wandfile.ts in ${start}${upwards ? ' or above' : ''}; "wand -init" writes one`);
  }
}

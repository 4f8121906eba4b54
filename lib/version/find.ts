import { resolve } from 'node:path';
import type { Context } from '../system/context';
import { shown, statOf } from '../system/read';
import { NoVersionError, VersionError } from './errors';
import { VersionFile } from './file';

export const DEFAULT_VERSION_FILES = ['README.md', 'README.adoc'] as const;

/** None of the listed files exists. */
export class NoVersionFileError extends VersionError {}

/** In each folder in turn, takes the first of `names` that exists; one that holds no version passes the turn on. */
export function findVersionFile(context: Context, names: readonly string[], folders: Iterable<string>): VersionFile {
  const searched = new Set<string>();
  let unmarked: NoVersionError | undefined;
  for (const folder of folders) {
    if (searched.has(folder)) continue;
    searched.add(folder);
    const path = names
      .map((name) => resolve(folder, name))
      .find((candidate) => statOf(candidate)?.isDirectory() === false);
    try {
      if (path) return new VersionFile(context, path);
    } catch (error) {
      if (!(error instanceof NoVersionError)) throw error;
      unmarked ??= error;
    }
  }
  const places = [...searched].map((folder) => (shown(context, folder) === '.' ? 'the current folder' : folder));
  throw (
    unmarked ??
    new NoVersionFileError(`no ${names.join(' or ')} in ${places.join(' or ')}; name the version file with -f`)
  );
}

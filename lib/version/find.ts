import type { Context } from '../system/context';
import { displayPath, statOf } from '../system/files/read';
import { NoVersionError, VersionError } from './errors';
import { locate, VersionFile } from './file';
import { formatOf } from './formats';

export const DEFAULT_VERSION_FILES = ['README.md', 'README.adoc'] as const;

/** None of the listed files exists. */
export class NoVersionFileError extends VersionError {}

/**
 * In each folder in turn, takes the first of `names` that exists; if that holds no version, the next folder is tried.
 */
export function findVersionFile(context: Context, names: readonly string[], folders: Iterable<string>): VersionFile {
  const searched = new Set<string>();
  let unmarked: NoVersionError | undefined;
  for (const folder of folders) {
    if (searched.has(folder)) continue;
    searched.add(folder);
    const found = names.map((name) => locate(folder, name)).find(({ path }) => statOf(path)?.isDirectory() === false);
    try {
      if (found) return new VersionFile(context, found.path, formatOf(found.path, found.key));
    } catch (error) {
      if (!(error instanceof NoVersionError)) throw error;
      unmarked ??= error;
    }
  }
  const places = [...searched].map((folder) => (displayPath(context, folder) === '.' ? 'the current folder' : folder));
  throw (
    unmarked ??
    new NoVersionFileError(`no ${names.join(' or ')} in ${places.join(' or ')}; name the version file with -f`)
  );
}

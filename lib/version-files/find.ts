// Looks for a version file by its name.
import { DuatError } from '../system/errors';
import { statOf } from '../system/files/read';
import { NoVersionError } from '../version/errors';
import { locate, VersionFile } from './file';
import { manifestKindOf } from './formats';
import type { Snapshot } from '../version/snapshot';

export const READMES = ['README.md', 'README.adoc'] as const;

/**
 * In each folder in turn, takes the first of `names` that exists. If that holds no version, the next folder is tried,
 * but never the `root` for a manifest: the root's version is another package's.
 */
export function findVersionFile(
  snapshot: Snapshot,
  names: readonly string[],
  folders: Iterable<string>,
  isRoot: (folder: string) => boolean,
): VersionFile {
  const searched = new Set<string>();
  let unmarked: NoVersionError | undefined;
  let hasMetManifest = false;
  for (const folder of folders) {
    if (searched.has(folder) || (hasMetManifest && isRoot(folder))) continue;
    searched.add(folder);
    const found = names.map((name) => locate(folder, name)).find(({ path }) => statOf(path)?.isDirectory() === false);
    if (!found) continue;
    try {
      return VersionFile.open(snapshot, found);
    } catch (error) {
      if (!(error instanceof NoVersionError)) throw error;
      unmarked ??= error;
      hasMetManifest ||= manifestKindOf(found.path) !== undefined;
    }
  }
  const places = [...searched].map((folder) => (snapshot.nameOf(folder) === '.' ? 'the current folder' : folder));
  throw (
    unmarked ??
    new NoVersionError(`no ${names.join(' or ')} in ${places.join(' or ')}`, 'name the version file with -f')
  );
}

/** All the files of one folder that hold a version. For advice, so those that are broken are passed over. */
export function versionFilesIn(snapshot: Snapshot, folder: string): VersionFile[] {
  const { readManifests } = require('./manifests') as typeof import('./manifests');
  const readme = (): VersionFile[] => [findVersionFile(snapshot, READMES, [folder], () => false)];
  return [readme, () => readManifests(snapshot, folder).files].flatMap((find) => {
    try {
      return find();
    } catch (error) {
      if (error instanceof DuatError) return [];
      throw error;
    }
  });
}

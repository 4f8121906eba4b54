// Opens the files of an entry such as {"path": "deploy/*.yaml", "find": "widget:{version}"}.
import { resolve } from 'node:path';
import { excerpt } from '../system/errors';
import { expandGlob } from '../system/files/walk';
import { isDevelopment } from '../version/development';
import { VersionError } from '../version/errors';
import { findSlots, foundBy } from '../version/formats/found';
import type { Snapshot } from '../version/snapshot';
import { VersionFile } from './file';

export interface FindEntry {
  /** A file, or a glob. */
  path: string;
  find: string | readonly string[];
}

/** A glob does not lead into what others own, unless it names that. */
const isOthers = (name: string, glob: string): boolean =>
  name.split(/[\\/]/).includes('node_modules') && !glob.includes('node_modules');

/** The files in which a text is found. Each text must be found in at least one. */
export function openFound(snapshot: Snapshot, folder: string, { path: glob, find }: FindEntry): VersionFile[] {
  const finds = [find].flat();
  const names = expandGlob({ ...snapshot.context, cwd: folder }, glob).filter((name) => !isOthers(name, glob));
  if (names.length === 0) throw new VersionError(`duat.json lists ${glob}, which does not exist; correct its "files"`);
  const unfound = new Set(finds);
  const files = names.flatMap((name) => {
    const path = resolve(folder, name);
    const found = finds.filter((each) => findSlots(snapshot.content(path).text, each).length > 0);
    for (const each of found) unfound.delete(each);
    if (found.length === 0) return [];
    const held = findSlots(snapshot.content(path).text, found[0] as string).map(({ dialect, text }) =>
      dialect.read(text),
    );
    // An install line in a README names the last release, also while the source holds a development version.
    const isReleaseOnly = !held.some((version) => version && isDevelopment(version));
    return new VersionFile(snapshot, path, foundBy(finds), { folder, isFound: true, isReleaseOnly });
  });
  const [missing] = unfound;
  if (missing === undefined) return files;
  throw new VersionError(
    `${glob} has no text like ${JSON.stringify(excerpt(missing, 200))}; correct that "find" in duat.json, or take it out`,
  );
}

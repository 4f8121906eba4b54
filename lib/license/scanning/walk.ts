// Lists the files of a folder that a scan reads.
import { realpathSync, type Dirent } from 'node:fs';
import { join, sep } from 'node:path';
import { attempt, FileError } from '../../system/errors';
import { isInside, statOf } from '../../system/files/read';
import { entriesOf } from '../../system/files/walk';
import { manifestReader } from '../packages/ecosystems';
import { kindOf } from '../sources/kinds';

export interface Visitor {
  /** False stays in the folder itself. */
  recurse: boolean;
  /** Called before a folder's entries. False leaves them out. */
  enters(folder: string, entries: readonly Dirent[]): boolean;
  /** `relative` goes from the top folder, with forward slashes. */
  skips(path: string, relative: string): boolean;
  file(path: string): void;
  /** Runs work that may fail to read something, and notes it if it does. */
  tolerantly(work: () => void): void;
}

/** npm's .bin holds only links to files that are read under their own packages. */
const NPM_LINKS = join('node_modules', '.bin');

export function walk(top: string, visitor: Visitor): void {
  // Links to folders wait until the real folders are done, so that a folder is reported under its own name.
  const links: [path: string, relative: string][] = [];
  const visited = new Set<string>();

  function visitFolder(folder: string, prefix: string, real: string): void {
    if (visited.has(real)) return;
    visited.add(real);
    const entries = entriesOf(folder);
    if (!visitor.enters(folder, entries)) return;
    const start = folder.endsWith(sep) ? folder : folder + sep;
    for (const entry of entries) {
      const path = start + entry.name;
      const relative = prefix + entry.name;
      if (entry.name === '.git' || path.endsWith(NPM_LINKS) || visitor.skips(path, relative)) continue;
      visitor.tolerantly(() => visitEntry(entry, path, relative, real));
    }
  }

  function visitEntry(entry: Dirent, path: string, relative: string, realFolder: string): void {
    const target = entry.isSymbolicLink() ? statOf(path) : entry;
    if (target?.isFile()) return visitor.file(path);
    if (!target?.isDirectory()) {
      const isManifest = target !== undefined && manifestReader(path) !== undefined;
      // Reading such a manifest fails, and its package then counts as unknown.
      if (isManifest) return visitor.file(path);
      if (kindOf(path) !== 'license' && !entry.name.includes('\ufffd')) return;
      throw new FileError(`cannot read ${path}: ${target ? 'it is not a regular file' : 'its link leads nowhere'}`);
    }
    if (!visitor.recurse) return;
    if (entry.isSymbolicLink()) links.push([path, `${relative}/`]);
    else visitFolder(path, `${relative}/`, join(realFolder, entry.name));
  }

  const realTop = realpathSync.native(top);
  visitFolder(top, '', realTop);
  for (const [path, relative] of links) {
    visitor.tolerantly(() => {
      const target = attempt(`read ${path}`, () => realpathSync.native(path));
      // A link to a folder above the input would pull in all that lies around it.
      if (!isInside(target, realTop)) visitFolder(path, relative, target);
    });
  }
}

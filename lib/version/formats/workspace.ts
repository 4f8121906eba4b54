import { dirname, join } from 'node:path';
import { statOf } from '../../system/files/read';

/** The folder of a manifest and those above it, nearest first, up to the repository's root. */
export function foldersAbove(manifest: string): string[] {
  const folders = [];
  for (let folder = dirname(manifest); ; folder = dirname(folder)) {
    folders.push(folder);
    if (folder === dirname(folder) || statOf(join(folder, '.git'))) return folders;
  }
}

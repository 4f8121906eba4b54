// Finding the manifests around one manifest.
import { type Dirent } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { statOf } from '../system/files/read';
import { entriesIn, picomatch } from '../system/files/walk';
import type { Snapshot } from '../version/snapshot';

/** A package of a workspace. */
export interface Member {
  name: string;
  manifest: string;
  /** The root's key that holds its version, where it has none of its own. */
  inheritsKey?: string;
  /** It is never published. */
  isPrivate: boolean;
}

export interface Workspace {
  /** The manifest at its root. */
  root: string;
  /** With the root's own package, if there is one. */
  members: Member[];
}

const isRepository = (folder: string): boolean => statOf(join(folder, '.git')) !== undefined;

/** The folder of a manifest and those above it, nearest first, up to the repository's root. */
export function foldersAbove(manifest: string): string[] {
  const folders = [];
  for (let folder = dirname(manifest); ; folder = dirname(folder)) {
    folders.push(folder);
    if (folder === dirname(folder) || isRepository(folder)) return folders;
  }
}

/** These hold what tools have fetched or built. */
const NOT_SOURCES = /^(?:\..*|node_modules|target|vendor|__pycache__)$/;

/** A folder, and those below it that hold the project's own files. Links and other repositories are left out. */
function* foldersBelow(folder: string, isTop = true): Generator<{ folder: string; entries: Dirent[] }> {
  const entries = entriesIn(folder);
  if (!isTop && entries.some(({ name }) => name === '.git')) return;
  yield { folder, entries };
  for (const entry of entries) {
    if (entry.isDirectory() && !NOT_SOURCES.test(entry.name)) yield* foldersBelow(join(folder, entry.name), false);
  }
}

function expand(root: string, pattern: string): string[] {
  let folders = [root];
  for (const part of pattern.split('/')) {
    if (part === '**') folders = folders.flatMap((folder) => Array.from(foldersBelow(folder), (each) => each.folder));
    else if (!/[*?[{]/.test(part)) folders = folders.map((folder) => join(folder, part));
    else {
      const matches = part === '*' ? (name: string) => !name.startsWith('.') : picomatch()(part);
      const inside = (folder: string): Dirent[] =>
        entriesIn(folder).filter(({ name }) => name !== 'node_modules' && matches(name));
      folders = folders.flatMap((folder) => inside(folder).map(({ name }) => join(folder, name)));
    }
    // Parts such as `**` and `..` reach one folder by many ways.
    folders = [...new Set(folders)];
  }
  return folders.map((folder) => resolve(folder));
}

/** The folders that a workspace's globs name, in order. A glob that starts with `!` leaves folders out. */
export function foldersMatching(root: string, patterns: readonly unknown[]): string[] {
  const globs = patterns.filter((pattern) => typeof pattern === 'string');
  const excluded = new Set(globs.flatMap((glob) => (glob.startsWith('!') ? expand(root, glob.slice(1)) : [])));
  const included = new Set(globs.flatMap((glob) => (glob.startsWith('!') ? [] : expand(root, glob))));
  return [...included].filter((folder) => !excluded.has(folder)).sort();
}

/** The folder in which other manifests may refer to this one: its repository, or else the build that it is part of. */
export function searchRoot(manifest: string, files: Snapshot): string {
  const folders = foldersAbove(manifest);
  if (isRepository(folders.at(-1) as string)) return folders.at(-1) as string;
  const end = folders.findIndex((folder) => !files.has(join(folder, basename(manifest))));
  return folders.at(end < 0 ? -1 : Math.max(0, end - 1)) as string;
}

/** Every file of this name in a folder and below it. */
export function filesNamed(name: string, top: string): string[] {
  return [...foldersBelow(top)]
    .filter(({ entries }) => entries.some((entry) => entry.name === name))
    .map(({ folder }) => join(folder, name));
}

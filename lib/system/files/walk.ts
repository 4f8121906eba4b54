// Finding files.
import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import type { Context } from '../context';
import { attempt, tolerate } from '../errors';
import { platform } from '../host';
import { ABSENT, statOf } from './read';
import { isScratch } from './scratch';

/** A folder's entries in the order of their names, whatever the locale. */
export function entriesOf(folder: string): Dirent[] {
  const entries = attempt(`read ${folder}`, () => readdirSync(folder, { withFileTypes: true }));
  return entries.filter(({ name }) => !isScratch(name)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

/** The entries of a folder that need not exist, or be readable. */
export const entriesIn = (folder: string): Dirent[] =>
  tolerate([...ABSENT, 'EACCES'], () => readdirSync(folder, { withFileTypes: true })) ?? [];

/**
 * The files under a folder, as relative paths with forward slashes. Links are followed, though never round in a
 * circle. `enters` is asked about each folder.
 */
export function* filesUnder(root: string, enters: (path: string) => boolean = () => true): Generator<string> {
  function* visit(folder: string, prefix: string, above: readonly string[]): Generator<string> {
    const real = attempt(`read ${folder}`, () => realpathSync.native(folder));
    if (above.includes(real)) return;
    for (const entry of entriesOf(folder)) {
      const kind = entry.isSymbolicLink() ? statOf(join(folder, entry.name)) : entry;
      const path = prefix + entry.name;
      if (kind?.isFile()) yield path;
      else if (kind?.isDirectory() && enters(path))
        yield* visit(join(folder, entry.name), `${path}/`, [...above, real]);
    }
  }
  yield* visit(root, '', []);
}

const withSlashes = (path: string): string => (platform === 'win32' ? path.replaceAll('\\', '/') : path);

export const picomatch = (): typeof import('picomatch') => require('picomatch') as typeof import('picomatch');

/** A glob, parted into the folder that it starts in and what must match below that. */
function splitGlob(
  cwd: string,
  pattern: string,
): { base: string; root: string; glob: string; depth: number } | undefined {
  const { prefix, base, glob } = picomatch().scan(withSlashes(pattern), { unescape: true });
  const root = resolve(cwd, base);
  if (!glob || prefix.includes('!') || !statOf(root)?.isDirectory()) return undefined;
  return { base, root, glob, depth: glob.includes('**') ? Infinity : glob.split('/').length };
}

/** The files that a glob matches, spelled as the glob is. A file's own name matches it, whatever characters it has. */
export function expandGlob({ cwd }: Context, pattern: string): string[] {
  if (statOf(resolve(cwd, pattern))?.isDirectory() === false) return [pattern];
  const parts = splitGlob(cwd, pattern);
  if (!parts) return [];
  const files = [...filesUnder(parts.root, (folder) => folder.split('/').length < parts.depth)];
  const matches = picomatch()(parts.glob);
  return files.filter((file) => matches(file)).map((file) => join(parts.base, file));
}

/** The files, links and folders that a glob matches, as absolute paths. Neither a link nor a match is entered. */
export function matchingEntries({ cwd }: Context, pattern: string): string[] {
  const parts = splitGlob(cwd, pattern);
  if (!parts) return [];
  const { root, depth } = parts;
  const matches = picomatch()(parts.glob);
  function visit(prefix: string, level: number): string[] {
    return entriesOf(join(root, prefix)).flatMap((entry) => {
      const path = prefix + entry.name;
      if (matches(path) || (entry.isDirectory() && matches(`${path}/`))) return [join(root, path)];
      return entry.isDirectory() && level < depth && entry.name !== '.git' ? visit(`${path}/`, level + 1) : [];
    });
  }
  return visit('', 1);
}

interface Selection {
  /** The patterns that are not exclusions. */
  patterns: string[];
  hasExclusions: boolean;
  /** Takes a path that is absolute, or relative to the current folder. */
  isExcluded(path: string): boolean;
}

/** A pattern that starts with `!` leaves out what it matches, and all below that, wherever it stands in the list. */
export function selectionOf({ cwd }: Context, all: readonly string[]): Selection {
  const isExclusion = (pattern: string): boolean => pattern.startsWith('!') && !statOf(resolve(cwd, pattern));
  const relativeToCwd = (path: string): string => withSlashes(relative(cwd, resolve(cwd, path)));
  const tests = all.filter(isExclusion).map((pattern) => {
    const glob = relativeToCwd(pattern.slice(1)) || '**';
    const matches = picomatch()([glob, `${glob}/**`], { dot: true });
    // A folder's own name may have characters that are special in a glob.
    return (path: string): boolean => matches(path) || `${path}/`.startsWith(`${glob}/`);
  });
  return {
    patterns: all.filter((pattern) => !isExclusion(pattern)),
    hasExclusions: tests.length > 0,
    isExcluded: (path) => tests.some((test) => test(relativeToCwd(path))),
  };
}

function anyDepthMatcher(globs: readonly string[]): (path: string) => boolean {
  if (globs.length === 0) return () => false;
  const patterns = globs
    .map((glob) => glob.replace(/(?<=.)\/+$/, ''))
    .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`));
  const matches = picomatch()(patterns.filter(Boolean), { dot: true });
  return (path) => matches(path);
}

/**
 * For relative paths with forward slashes. A glob without a slash matches a name at any depth; `!` makes an exception.
 */
export function pathMatcher(globs: readonly string[]): (path: string) => boolean {
  const isException = (glob: string): boolean => /^!(?!\()/.test(glob);
  const wanted = globs.filter((glob) => !isException(glob));
  const exceptions = globs.filter(isException).map((glob) => glob.slice(1));
  const matches = wanted.length === 0 && exceptions.length > 0 ? () => true : anyDepthMatcher(wanted);
  const isExcepted = anyDepthMatcher(exceptions);
  return (path) => matches(path) && !isExcepted(path);
}

/** The paths of a folder's entries; none where it is missing. */
export const pathsIn = (folder: string): string[] => entriesIn(folder).map(({ name }) => join(folder, name));

// Finding files.
import { readdirSync, realpathSync, type Dirent } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Context } from './context';
import { attempt } from './errors';
import { platform } from './host';
import { statOf } from './read';
import { isScratch } from './scratch';

/** A folder's entries in the order of their names, whatever the locale. */
export function entriesOf(folder: string): Dirent[] {
  const entries = attempt(`read ${folder}`, () => readdirSync(folder, { withFileTypes: true }));
  return entries.filter(({ name }) => !isScratch(name)).sort((a, b) => (a.name < b.name ? -1 : 1));
}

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

export const picomatch = (): typeof import('picomatch') => require('picomatch') as typeof import('picomatch');

/** The files that a glob matches, spelled as the glob is. A file's own name matches it, whatever characters it has. */
export function expandGlob({ cwd }: Context, pattern: string): string[] {
  if (statOf(resolve(cwd, pattern))?.isDirectory() === false) return [pattern];
  const { prefix, base, glob } = picomatch().scan(platform === 'win32' ? pattern.replaceAll('\\', '/') : pattern, {
    unescape: true,
  });
  const root = resolve(cwd, base);
  if (!glob || prefix.includes('!') || !statOf(root)?.isDirectory()) return [];
  const depth = glob.includes('**') ? Infinity : glob.split('/').length;
  const files = [...filesUnder(root, (folder) => folder.split('/').length < depth)];
  const matches = picomatch()(glob);
  return files.filter((file) => matches(file)).map((file) => join(base, file));
}

/** For relative paths with forward slashes. A glob without a slash matches a name at any depth. */
export function pathMatcher(globs: readonly string[]): (path: string) => boolean {
  if (globs.length === 0) return () => false;
  const patterns = globs
    .map((glob) => glob.replace(/(?<=.)\/+$/, ''))
    .map((glob) => (glob.includes('/') ? glob.replace(/^\.?\//, '') : `**/${glob}`));
  const matches = picomatch()(patterns.filter(Boolean), { dot: true });
  return (path) => matches(path);
}

// Renders one template, with the files around it.
import { dirname, resolve } from 'node:path';
import type { Unit } from '../../project/unit';
import { FileError } from '../../system/errors';
import { readNamed, displayPath, statOf } from '../../system/files/read';
import { expandGlob, selectionOf } from '../../system/files/walk';
import { Renderer, sourceOf, type Partial, type RenderOptions, type Sibling } from '../renderer';
import { readAllowed } from './reach';

export interface FileOptions extends RenderOptions {
  /** Globs for files of definitions. */
  partials?: readonly string[];
}

export const TEMPLATE_SUFFIX = /(?<=[^/])\.(?:tmpl|hbs)$/i;

/** Whether it holds only white space, after any byte-order mark. */
export function isBlank(bytes: Buffer): boolean {
  const start = bytes.toString('latin1', 0, 3) === '\xef\xbb\xbf' ? 3 : 0;
  return bytes.subarray(start).every((byte) => byte === 32 || (byte >= 9 && byte <= 13));
}

/** As in the Go suite, a relative path is looked for in the module's folder first. */
export function locateInput({ start: folder, context }: Unit, input: string): string {
  return statOf(resolve(folder, input)) ? resolve(folder, input) : resolve(context.cwd, input);
}

export function globbedPartials({ context }: Unit, { partials = [] }: FileOptions): Partial[] {
  const { patterns, isExcluded } = selectionOf(context, partials);
  return patterns.flatMap((glob) => {
    const names = expandGlob(context, glob);
    if (names.length === 0) throw new FileError(`no partial matches ${glob}`);
    return names
      .filter((name) => !isExcluded(name))
      .map((name) => ({
        ...sourceOf(name, readNamed(resolve(context.cwd, name), name)),
        path: name.replaceAll('\\', '/'),
      }));
  });
}

/** `name` is the template's path from the current folder. It is for messages, and its extension picks the engine. */
export function renderBytes(unit: Unit, name: string, bytes: Buffer, options: FileOptions): Promise<Buffer> {
  const { context } = unit;
  function findSibling(path: string, from: string): Sibling | undefined {
    const file = resolve(context.cwd, dirname(from), path);
    if (path.includes('\0') || !statOf(file)?.isFile()) return undefined;
    return { name: displayPath(context, file), bytes: readAllowed(unit, file) };
  }
  return new Renderer(unit, { ...options, findSibling }, globbedPartials(unit, options)).render(sourceOf(name, bytes));
}

// The library's types for an editor, in a project that has not installed the package.
import { dirname, join } from 'node:path';
import { readAsset } from '../../system/assets';
import { FileError } from '../../system/errors';
import { readOptional, statOf } from '../../system/files/read';
import { writeFiles } from '../../system/files/write';

export const TYPES_FILE = 'wand-env.d.ts';

const HEADING = '// The types of the library that is built into wand. "wand -types" renews them.';

export function hasPackage(folder: string): boolean {
  if (statOf(join(folder, 'node_modules', 'duat'))) return true;
  return dirname(folder) !== folder && hasPackage(dirname(folder));
}

/** Gives the file's path. */
export function writeEditorTypes(folder: string): string {
  const path = join(folder, TYPES_FILE);
  if (readOptional(path)?.includes(HEADING) === false) throw new FileError(`${path} is not wand's; move it away first`);
  const declarations = readAsset('types/public.d.ts')
    .toString()
    .replace(/^\/\/.*\n/, '')
    .replace(/^declare /gm, '')
    .replace(/^(?=.)/gm, '  ');
  writeFiles([{ path, bytes: Buffer.from(`${HEADING}\ndeclare module 'duat' {\n${declarations}}\n`) }]);
  return path;
}

// The files that a template may read.
import { resolve } from 'node:path';
import { Repository } from '../../git/repository';
import type { Unit } from '../../project/unit';
import { attempt, excerpt, FileError } from '../../system/errors';
import { isInside, readBytes, statOf } from '../../system/files/read';
import { realTarget } from '../../system/files/write';

/** Reads a file below the repository's root (outside one, the current folder) or `inputFolder`, links resolved. */
export function readAllowed({ context }: Unit, path: string, inputFolder?: string): Buffer {
  const name = excerpt(path, 200);
  if (path.includes('\0')) throw new FileError(`cannot read ${name}: a path cannot hold a NUL`);
  const real = attempt(`read ${name}`, () => realTarget(resolve(context.cwd, path)));
  const root = Repository.find(context, context.cwd)?.root ?? context.cwd;
  const folders = inputFolder ? [root, inputFolder] : [root];
  if (!folders.some((folder) => isInside(realTarget(folder), real)))
    throw new FileError(
      `cannot read ${name}: a template reads only below ${folders.join(' and ')}; pass it in with -values-file or -set`,
    );
  if (statOf(real)?.isFile() === false) throw new FileError(`cannot read ${name}: it is not a regular file`);
  return readBytes(real, name);
}

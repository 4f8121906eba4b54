// The local files of a release.
import { createReadStream } from 'node:fs';
import { basename, resolve } from 'node:path';
import { ReleaseError } from '../forge/errors';
import type { Upload } from '../forge/forge';
import { assetKey } from '../forge/github/forge';
import type { Context } from '../system/context';
import { FileError, listSome, reasonOf } from '../system/errors';
import { sha256OfFile } from '../system/files/digest';
import { MIB, statOf } from '../system/files/read';
import { expandGlob, selectionOf } from '../system/files/walk';

export const CHECKSUMS = 'SHA256SUMS';

/** GitHub's own limit. */
const MAX_ASSET_BYTES = 2048 * MIB;

async function* contentOf(path: string, size: number): AsyncGenerator<Buffer> {
  let length = 0;
  try {
    for await (const chunk of createReadStream(path, { end: size - 1 }) as AsyncIterable<Buffer>) {
      length += chunk.length;
      yield chunk;
    }
  } catch (error) {
    throw new FileError(`cannot read ${path}: ${reasonOf(error)}`, { cause: error });
  }
  if (length < size) throw new FileError(`${path} changed while it was being uploaded`);
}

/** Expands names and globs, and reports together all that would keep a file out of the release. */
export function findFiles(context: Context, patterns: readonly string[], reserved: readonly string[]): Upload[] {
  const problems: string[] = [];
  const selection = selectionOf(context, patterns);
  const matched = selection.patterns.flatMap((pattern) => {
    const found = expandGlob(context, pattern);
    if (found.length === 0)
      problems.push(
        statOf(resolve(context.cwd, pattern))
          ? `${pattern} is a folder; name its files, as in '${pattern}/*'`
          : `no file matches ${pattern}`,
      );
    return found.map((path) => resolve(context.cwd, path));
  });
  const paths = matched.filter((path) => !selection.isExcluded(path));
  if (selection.hasExclusions && paths.length === 0) problems.push('the patterns with "!" leave no file');
  const owners = new Map(reserved.map((name) => [assetKey(name), 'the list that -checksums makes']));
  const files = [...new Set(paths)].map((path) => {
    const name = basename(path);
    const stats = statOf(path);
    const rival = owners.get(assetKey(name));
    const size = stats?.size ?? 0;
    owners.set(assetKey(name), path);
    if (rival) problems.push(`${rival} and ${path} would have the same name in the release`);
    else if (!stats?.isFile()) problems.push(`${path} is not a regular file`);
    else if (size === 0) problems.push(`${path} is empty, and GitHub takes no empty file`);
    else if (size >= MAX_ASSET_BYTES) problems.push(`${path} exceeds GitHub's limit of ${MAX_ASSET_BYTES / MIB} MiB`);
    return { path, name, size };
  });
  if (problems.length > 0) throw new ReleaseError(listSome(problems));
  return files.map(({ path, name, size }) => ({
    name,
    size,
    sha256: sha256OfFile(path),
    read: () => contentOf(path, size),
  }));
}

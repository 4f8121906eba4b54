// The local files of a release.
import { createReadStream } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { Context } from '../system/context';
import { FileError, listSome, reasonOf } from '../system/errors';
import { sha256OfFile } from '../system/files/digest';
import { MIB, statOf } from '../system/files/read';
import { expandGlob, selectionOf } from '../system/files/walk';
import { ReleaseError } from '../forge/errors';
import type { Asset } from '../forge/forge';
import { assetKey } from '../forge/github/forge';

export interface Upload {
  name: string;
  size: number;
  sha256: string;
  /** Opens the content anew. */
  read(): AsyncIterable<Buffer>;
}

export const CHECKSUMS = 'SHA256SUMS';

/** GitHub's own limit. */
const MAX_ASSET_BYTES = 2048 * MIB;

/** The name under which a file is uploaded while the one that it replaces is still there. */
export const successorName = (name: string): string => `${name}.replacement`;

export const isSame = (asset: Asset, other: Asset | Upload): boolean =>
  asset.complete && asset.size === other.size && asset.sha256 !== undefined && asset.sha256 === other.sha256;

/** Whether an older asset has the same name and content. Gitea lets a name stand twice. */
export const isCopy = (asset: Asset, all: readonly Asset[]): boolean =>
  all.some((other) => other.id < asset.id && other.name === asset.name && isSame(asset, other));

export const differentFiles = (name: string): Error =>
  new ReleaseError(
    `the release was given different files named ${name}\nGive each file a name of its own, or give the right one with -replace.`,
  );

/** One asset for each name. It is an error if a name has two contents. */
export function withoutCopies(assets: readonly Asset[]): Asset[] {
  const distinct = assets.filter((asset) => !isCopy(asset, assets));
  const rival = distinct.find((asset) => distinct.some((other) => other !== asset && other.name === asset.name));
  if (rival) throw differentFiles(rival.name);
  return distinct;
}

/** Picks the assets that only a sum can tell from a namesake: another asset, or a file that they are not `known` to be. */
export function needsComparing(files: readonly Upload[], known?: ReadonlyMap<number, Upload>) {
  return (asset: Asset, all: readonly Asset[]): boolean =>
    all.some((other) => other !== asset && other.name === asset.name) ||
    (!known?.has(asset.id) &&
      files.some(
        ({ name, size }) => size === asset.size && (asset.isNamed(name) || asset.isNamed(successorName(name))),
      ));
}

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

export function uploadOf(path: string, name: string, size: number): Upload {
  return { name, size, sha256: sha256OfFile(path), read: () => contentOf(path, size) };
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
  return files.map(({ path, name, size }) => uploadOf(path, name, size));
}

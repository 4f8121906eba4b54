// How a release's assets compare with files and with each other, and the list of their sums.
import { Readable } from 'node:stream';
import { ReleaseError } from '../forge/errors';
import type { Asset, Upload } from '../forge/forge';
import { sha256 } from '../system/files/digest';
import { CHECKSUMS } from './files';

/** The name under which a file is uploaded while the one that it replaces is still there. */
export const successorName = (name: string): string => `${name}.replacement`;

export const named = (assets: readonly Asset[], name: string): Asset[] => assets.filter((asset) => asset.isNamed(name));

export const isSame = (asset: Asset, file: Upload): boolean =>
  asset.complete && asset.size === file.size && asset.sha256 !== undefined && asset.sha256 === file.sha256;

/** Whether an older asset has the same name and content. Gitea lets a name stand twice. */
export const isCopy = (asset: Asset, all: readonly Asset[]): boolean =>
  all.some((other) => other.id < asset.id && other.name === asset.name && isSame(asset, other));

const hasNamesake = (asset: Asset, all: readonly Asset[]): boolean =>
  all.some((other) => other !== asset && other.name === asset.name);

/** Picks the assets that only a sum can tell from another of their name, or from one of these files. */
export function needsComparing(files: readonly Upload[]): (asset: Asset, all: readonly Asset[]) => boolean {
  const isFor = (asset: Asset, { name }: Upload): boolean => asset.isNamed(name) || asset.isNamed(successorName(name));
  return (asset, all) =>
    hasNamesake(asset, all) || files.some((file) => file.size === asset.size && isFor(asset, file));
}

export const differentFiles = (name: string): Error =>
  new ReleaseError(
    `the release was given different files named ${name}\nRename one, or give the right one with -replace.`,
  );

/** One complete asset for each name. It is an error if a name has two contents. */
export function withoutCopies(assets: readonly Asset[]): Asset[] {
  const distinct = assets.filter((asset) => asset.complete && !isCopy(asset, assets));
  const rival = distinct.find((asset) => hasNamesake(asset, distinct));
  if (rival) throw differentFiles(rival.name);
  return distinct;
}

/** The SHA256SUMS of these assets, which must have their sums. It has the server's names, as downloads do. */
export function checksumsOf(assets: readonly Asset[]): Upload {
  const listed = assets.filter((asset) => !asset.isNamed(CHECKSUMS) && asset.name !== successorName(CHECKSUMS));
  const sorted = withoutCopies(listed).sort((a, b) => (a.name < b.name ? -1 : 1));
  const bytes = Buffer.from(sorted.map((asset) => `${asset.sha256}  ${asset.name}\n`).join(''));
  return { name: CHECKSUMS, size: bytes.length, sha256: sha256(bytes), read: () => Readable.from([bytes]) };
}

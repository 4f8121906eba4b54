// The SHA256SUMS of a release: the sums of what people will download, under the server's names.
import { Readable } from 'node:stream';
import type { Asset } from '../forge/forge';
import { sha256 } from '../system/files/digest';
import { CHECKSUMS, isSame, successorName, withoutCopies, type Upload } from './files';

const isList = (asset: Asset): boolean => asset.isNamed(CHECKSUMS) || asset.name === successorName(CHECKSUMS);

/** The list for these assets, which must have their sums. */
export function checksumsOf(assets: readonly Asset[]): Upload {
  const listed = assets.filter((asset) => asset.complete && !isList(asset));
  const sorted = withoutCopies(listed).sort((a, b) => (a.name < b.name ? -1 : 1));
  const bytes = Buffer.from(sorted.map((asset) => `${asset.sha256}  ${asset.name}\n`).join(''));
  return { name: CHECKSUMS, size: bytes.length, sha256: sha256(bytes), read: () => Readable.from([bytes]) };
}

/** Whether a list is exactly what -checksums makes of these assets. Any other is the user's own. */
export const isListOf = (list: Asset, assets: readonly Asset[]): boolean => isSame(list, checksumsOf(assets));

/** A new list would break a signature, such as SHA256SUMS.asc. */
export const signsChecksums = ({ name }: { name: string }): boolean =>
  name.startsWith(`${CHECKSUMS}.`) && name !== successorName(CHECKSUMS);

// The SHA256SUMS of a release: the sums of what people will download, under GitHub's names.
import type { Context } from '../system/context';
import { sha256 } from '../system/files/digest';
import { CHECKSUMS, isSame, findByName, type Upload } from './files';
import type { Asset, Forge } from '../forge/forge';

/** Where GitHub has no digest, a sum comes from the local file, or else from the list that an earlier run made. */
export async function checksumsOf(
  context: Context,
  releases: Forge,
  files: readonly Upload[],
  assets: readonly Asset[],
): Promise<Upload> {
  await releases.addSums(assets);
  const old = findByName(assets, CHECKSUMS);
  const listed = assets.filter((asset) => asset.complete && asset !== old).sort((a, b) => (a.name < b.name ? -1 : 1));
  const known = (asset: Asset): string | undefined =>
    asset.sha256 ?? files.find((file) => findByName([asset], file.name) && isSame(asset, file))?.sha256;
  const earlier = old?.complete && !listed.every(known) ? await releases.text(old) : '';
  const sums = new Map(Array.from(earlier.matchAll(/^([\da-f]{64}) [ *](.+)/gm), ([, sum, name]) => [name, sum]));
  const lines = listed.map((asset) => {
    const sum = known(asset) ?? sums.get(asset.name);
    if (!sum) context.warn(`${CHECKSUMS} leaves out ${asset.name}, whose sum GitHub does not give`);
    return sum ? `${sum}  ${asset.name}\n` : '';
  });
  const bytes = Buffer.from(lines.join(''));
  async function* read(): AsyncGenerator<Buffer> {
    yield bytes;
  }
  return { name: CHECKSUMS, size: bytes.length, sha256: sha256(bytes), read };
}

/** Whether the assets hold a list that -checksums made of them. A user's own file of that name may be signed. */
export async function hasOwnChecksums(context: Context, releases: Forge, assets: readonly Asset[]): Promise<boolean> {
  const list = assets.find(({ name, complete }) => name === CHECKSUMS && complete);
  const silent = { ...context, warn: context.debug };
  return list !== undefined && isSame(list, await checksumsOf(silent, releases, [], assets));
}

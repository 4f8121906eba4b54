import type { Context } from '../../system/context';
import { Transfers } from '../../system/network/transfer';
import { inParallel } from '../../system/parallel';
import { ImageError } from '../errors';
import type { Manifest } from '../manifest';
import type { ImageStore } from '../store';

const WIDTH = 3;
export const MAX_MANIFESTS = 1000;

/** The manifests below an index, each after those that it lists. */
export async function descendants(source: ImageStore, root: Manifest): Promise<Manifest[]> {
  const seen = new Set<string>();
  const found: Manifest[] = [];
  async function visit({ children }: Manifest): Promise<void> {
    for (const { digest } of children) {
      if (seen.has(digest)) continue;
      if (seen.add(digest).size > MAX_MANIFESTS)
        throw new ImageError(`the image in ${source.name} exceeds the limit of ${MAX_MANIFESTS} manifests`);
      const child = await source.manifest(digest);
      if (!child) throw new ImageError(`the image in ${source.name} is incomplete: its manifest ${digest} is missing`);
      await visit(child);
      found.push(child);
    }
  }
  await visit(root);
  return found;
}

/**
 * Copies all that `root` needs, but not `root` itself. `manifests` are its descendants. What an earlier run has copied
 * is not sent again.
 */
export async function copyContents(
  context: Context,
  source: ImageStore,
  target: ImageStore,
  root: Manifest,
  manifests: readonly Manifest[],
): Promise<void> {
  const blobs = [
    ...new Map([...manifests, root].flatMap((each) => each.blobs).map((blob) => [blob.digest, blob])).values(),
  ];
  const transfers = new Transfers(
    context,
    `copying to ${target.name}`,
    blobs.reduce((sum, { size }) => sum + size, 0),
  );
  const from = await source.blobs();
  const to = await target.blobs();
  await inParallel(blobs, WIDTH, (blob) => to.copyFrom(from, blob, transfers));
  for (const manifest of manifests) await target.put(manifest);
}

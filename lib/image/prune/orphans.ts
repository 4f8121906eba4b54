// What belongs to no image any more: signatures whose image is gone, and old manifests without a tag.
import type { Context } from '../../system/context';
import { inParallel } from '../../system/parallel';
import { concernsOneImage } from '../errors';
import { subjectOfTag } from '../reference';
import type { Image, ImageStore, Listing } from '../store';
import { isAttachment, PARALLEL_REQUESTS, type ImageGraph } from './graph';

/** `cutoff` is in milliseconds. A manifest without a tag that was pushed later may belong to a push under way. */
export async function findOrphans(
  context: Context,
  store: ImageStore,
  graph: ImageGraph,
  listing: Listing,
  cutoff: number,
): Promise<Image[]> {
  const listed = await store.untagged();
  const untagged = (listed ?? []).map((image) => graph.imageFor(image));
  const known = new Set([...listing.images, ...untagged].map(({ digest }) => digest));
  async function isGone(digest: string | undefined): Promise<boolean> {
    if (!digest || known.has(digest)) return false;
    try {
      return (await store.manifest(digest)) === undefined;
    } catch (error) {
      if (!concernsOneImage(error)) throw error;
      return false;
    }
  }

  const suspects = new Set(
    (listed ?? []).filter(({ pushedAt = Infinity }) => pushedAt < cutoff).map((image) => graph.imageFor(image)),
  );
  await inParallel(listing.images.filter(isAttachment), PARALLEL_REQUESTS, async (attachment) => {
    for (const tag of attachment.tags) if (!(await isGone(subjectOfTag(tag)))) return;
    suspects.add(attachment);
  });
  if (suspects.size === 0) return [];
  for (const part of (await graph.below([...suspects], { withAttachments: true })).keys()) {
    if (part.tags.length === 0 || isAttachment(part)) suspects.add(part);
  }

  // A referrer has no tag and is in no index, but its own manifest names what it belongs to.
  const subjects = new Map<Image, string | undefined>();
  const mayRefer = [...suspects].filter(({ tags }) => tags.length === 0);
  await inParallel(mayRefer, PARALLEL_REQUESTS, async (image) => subjects.set(image, await graph.subjectOf(image)));
  const staying = new Set([...listing.images, ...untagged].filter((image) => !suspects.has(image)));
  for (let roots = [...staying]; roots.length > 0;) {
    for (const image of [...roots, ...(await graph.below(roots, { withAttachments: true })).keys()]) {
      staying.add(image);
      suspects.delete(image);
    }
    const digests = new Set([...staying].map(({ digest }) => digest));
    roots = [...suspects].filter((image) => digests.has(subjects.get(image) ?? ''));
  }

  const orphans = [...suspects].sort((a, b) => (a.digest < b.digest ? -1 : 1));
  if (graph.unread.size === 0 && listing.unreadable.length === 0) return orphans;
  context.warn('no orphan is cleared, as an image that cannot be read might use it');
  return [];
}

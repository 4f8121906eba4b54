// What belongs to no image any more: signatures whose image is gone, and old manifests without a tag.
import { inParallel } from '../../system/parallel';
import { concernsOneImage } from '../errors';
import { subjectOfTag } from '../reference';
import type { Image, ImageStore } from '../store';
import { isAttachment, PARALLEL_REQUESTS, type ImageGraph } from './graph';
import type { PruningPlan } from './plan';
import type { Protection } from './protection';

/**
 * `images` are all that the registry lists, with or without a tag. `cutoff` is in milliseconds: a manifest without a
 * tag that was pushed later may belong to a push under way. The answer holds only if the `graph` has nothing unread.
 */
export async function findOrphans(
  store: ImageStore,
  graph: ImageGraph,
  images: readonly Image[],
  { doomed }: PruningPlan,
  protection: Protection,
  cutoff: number,
): Promise<Image[]> {
  const known = new Set(images.map(({ digest }) => digest));
  async function mayBeGone(digest: string | undefined): Promise<boolean> {
    if (!digest || known.has(digest)) return false;
    try {
      return await store.isGone(digest);
    } catch (error) {
      if (!concernsOneImage(error)) throw error;
      graph.unread.set(graph.imageFor({ digest }), error.message);
      return true;
    }
  }

  const suspects = new Set(images.filter(({ tags, pushedAt = Infinity }) => tags.length === 0 && pushedAt < cutoff));
  await inParallel(images.filter(isAttachment), PARALLEL_REQUESTS, async (attachment) => {
    for (const tag of attachment.tags) if (!(await mayBeGone(subjectOfTag(tag)))) return;
    suspects.add(attachment);
  });
  if (suspects.size === 0) return [];
  for (const part of (await graph.below([...suspects], { withAttachments: true })).keys()) {
    if (part.tags.length === 0 || isAttachment(part)) suspects.add(part);
  }
  const protectedOnes = [...protection.roots, ...[...suspects].filter((image) => protection.reasonFor(image))];
  for (const image of protectedOnes) suspects.delete(image);

  // A referrer has no tag and is in no index, but its own manifest names what it belongs to.
  const subjects = new Map<Image, string | undefined>();
  const mayRefer = [...suspects].filter(({ tags }) => tags.length === 0);
  await inParallel(mayRefer, PARALLEL_REQUESTS, async (image) => subjects.set(image, await graph.subjectOf(image)));
  const staying = new Set([...images.filter((image) => !suspects.has(image)), ...protectedOnes]);
  for (let roots = [...staying]; roots.length > 0;) {
    for (const image of [...roots, ...(await graph.below(roots, { withAttachments: true })).keys()]) {
      staying.add(image);
      suspects.delete(image);
    }
    const digests = new Set([...staying].map(({ digest }) => digest));
    roots = [...suspects].filter((image) => digests.has(subjects.get(image) ?? ''));
  }
  graph.expectPresent([...images, ...staying].filter((image) => !doomed.has(image)));
  return [...suspects].sort((a, b) => (a.digest < b.digest ? -1 : 1));
}

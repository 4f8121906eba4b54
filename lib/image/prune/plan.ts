// Decides which manifests can go without harm to an image that stays.
import { isIndex, isSchema1 } from '../manifest';
import { referrersTag } from '../reference';
import type { Image, ImageStore, Listing } from '../store';
import { type ImageGraph, isAttachment, nameOf } from './graph';
import type { Protection } from './protection';

export interface PruningPlan {
  /** The builds that go and, when deleting, their platforms and attachments. */
  doomed: Set<Image>;
  /** Why a tag that is due stays. */
  spared: Map<string, string>;
  /** The builds that would go, had they been read. They protect nothing that is meant to stay. */
  unreadBuilds: Set<Image>;
}

export const SCHEMA_1 = "its manifest has Docker's schema 1, which is not read";

/**
 * On ECR every read counts as a pull, and ECR itself refuses to delete what an index lists. So kept indexes are read
 * only to tell whether a single-platform build is part of one, and an index cannot list what was pushed after it.
 */
function keptImagesToRead(store: ImageStore, kept: readonly Image[], builds: readonly Image[]): Image[] {
  if (builds.length === 0) return [];
  if (!store.guardsPlatforms) return [...kept];
  let firstPush = Infinity;
  for (const { mediaType, pushedAt = 0 } of builds) if (!isIndex(mediaType)) firstPush = Math.min(firstPush, pushedAt);
  if (firstPush === Infinity) return [];
  return kept.filter(({ pushedAt = Infinity }) => pushedAt >= firstPush);
}

export async function planPruning(
  store: ImageStore,
  graph: ImageGraph,
  listing: Listing,
  { due, mayGo: mayTagGo }: { due: ReadonlySet<string>; mayGo: (tag: string) => boolean },
  protection: Protection,
  deletes: boolean,
): Promise<PruningPlan> {
  const spared = new Map<string, string>();
  function spare(image: Image, reason: string): void {
    for (const tag of image.tags) if (due.has(tag) && !spared.has(tag)) spared.set(tag, reason);
  }

  // Deleting an image removes all its tags, so each of them must be one that may go.
  const builds: Image[] = [];
  for (const image of new Set([...due].flatMap((tag) => graph.imageOf(tag) ?? []))) {
    const keptTag = image.tags.find((tag) => !mayTagGo(tag));
    const reason = keptTag ? `it is also ${keptTag}` : protection.reasonFor(image);
    if (reason) spare(image, reason);
    else if (isSchema1(image.mediaType)) spare(image, SCHEMA_1);
    else builds.push(image);
  }

  const parts = deletes ? [...(await graph.below(builds, { withAttachments: true })).keys()] : [];
  const mayGo = (part: Image): boolean => (part.tags.length === 0 || isAttachment(part)) && !protection.reasonFor(part);
  const candidates = new Set([...builds, ...parts.filter(mayGo)]);
  // One signature may be tagged for several images, and then goes only if all of them are candidates.
  const subjects = new Set([...candidates].map(({ digest }) => referrersTag(digest)));
  for (const part of parts.filter(isAttachment)) {
    if (!part.tags.every((tag) => subjects.has(tag.replace(/\..*/, '')))) candidates.delete(part);
  }

  const kept = listing.images.filter((image) => !candidates.has(image));
  const keptParts = parts.filter((part) => !candidates.has(part));
  const roots = [...keptImagesToRead(store, kept, builds), ...keptParts, ...protection.roots];
  const needed = await graph.below(roots);
  graph.expectPresent([...protection.roots, ...needed.keys()]);
  for (const [part, root] of needed) {
    spare(part, `it is part of ${nameOf(root)}`);
    candidates.delete(part);
  }

  // The platforms of a build that cannot be read could never be found again, and it may share those of any other.
  const unreadBuilds = new Set(builds.filter((build) => candidates.has(build) && graph.unread.has(build)));
  const keepsPlatforms = !store.guardsPlatforms && (unreadBuilds.size > 0 || listing.unreadable.length > 0);
  for (const image of candidates) {
    if (unreadBuilds.has(image) || (keepsPlatforms && image.tags.length === 0)) candidates.delete(image);
  }
  // What belongs to a platform that stays, stays with it.
  const staying = [...builds, ...parts].filter((image) => !candidates.has(image));
  for (const [part, root] of deletes ? await graph.below(staying) : []) {
    spare(part, `it is part of ${nameOf(root)}`);
    candidates.delete(part);
  }
  return { doomed: candidates, spared, unreadBuilds };
}

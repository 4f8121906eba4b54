// Decides which manifests can go without harm to an image that stays.
import { isIndex, isSchema1, mayBeIndex } from '../manifest';
import { isCommitTag, referrersTag } from '../reference';
import type { Image, ImageStore, Listing } from '../store';
import { type ImageGraph, isAttachment } from './graph';

export interface Plan {
  /** The builds that go and, when deleting, their platforms and attachments. */
  doomed: Set<Image>;
  /** Why a tag that is due stays. */
  spared: Map<string, string>;
  /** The tags and digests that could not be read, each with the registry's reason. */
  unreadable: Map<string, string>;
  /** Platforms stay, because something unreadable might list them. */
  keepsPlatforms: boolean;
}

const SCHEMA_1 = "its manifest has Docker's schema 1, which is not read";

/** `1.2.3` for a build of that version. */
const releaseTagOf = (buildTag: string): string => buildTag.replace(/^v|-.*/gi, '');

export const nameOf = ({ tags, digest }: Image): string => tags[0] ?? digest;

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
  due: ReadonlySet<string>,
  deletes: boolean,
): Promise<Plan> {
  const unreadable = new Map(listing.unreadable.map(({ tag, reason }) => [tag, reason]));
  const spared = new Map([...unreadable].filter(([tag]) => due.has(tag)));
  function spare(image: Image, reason: string): void {
    for (const tag of image.tags) if (due.has(tag) && !spared.has(tag)) spared.set(tag, reason);
  }

  // Deleting an image removes all its tags, so each of them must be one that may go.
  const builds: Image[] = [];
  for (const image of new Set([...due].flatMap((tag) => graph.imageOf(tag) ?? []))) {
    const keptTag = image.tags.find((tag) => !due.has(tag) && !isCommitTag(tag));
    const unreadRelease = image.tags.map(releaseTagOf).find((tag) => unreadable.has(tag));
    if (keptTag) {
      spare(image, `it is also ${keptTag}`);
    } else if (unreadRelease) {
      spare(image, `it may have been promoted to ${unreadRelease}, which cannot be read`);
    } else if (isSchema1(image.mediaType)) {
      spare(image, SCHEMA_1);
      unreadable.set(nameOf(image), SCHEMA_1);
    } else {
      builds.push(image);
    }
  }

  const parts = deletes ? [...(await graph.below(builds, { withAttachments: true })).keys()] : [];
  const candidates = new Set([...builds, ...parts.filter((part) => part.tags.length === 0 || isAttachment(part))]);
  // One signature may be tagged for several images, and then goes only if all of them are candidates.
  const subjects = new Set([...candidates].map(({ digest }) => referrersTag(digest)));
  for (const part of parts.filter(isAttachment)) {
    if (!part.tags.every((tag) => subjects.has(tag.replace(/\..*/, '')))) candidates.delete(part);
  }
  // The platforms of an index that cannot be read could never be found again.
  for (const index of graph.unread.keys()) candidates.delete(index);

  const kept = listing.images.filter((image) => !candidates.has(image));
  const keptParts = parts.filter((part) => !candidates.has(part));
  const needed = await graph.below([...keptImagesToRead(store, kept, builds), ...keptParts]);
  for (const [part, root] of needed) {
    spare(part, `it is part of ${nameOf(root)}`);
    candidates.delete(part);
  }

  for (const [index, reason] of graph.unread) {
    spare(index, reason);
    unreadable.set(nameOf(index), reason);
  }
  const [unreadIndex] = graph.unread.keys();
  const keepsPlatforms = !store.guardsPlatforms && (unreadIndex !== undefined || listing.unreadable.length > 0);
  for (const image of keepsPlatforms ? candidates : []) {
    if (image.tags.length === 0) {
      candidates.delete(image);
    } else if (unreadIndex && !mayBeIndex(image.mediaType) && !isAttachment(image)) {
      spare(image, `it may be part of ${nameOf(unreadIndex)}, which cannot be read`);
      candidates.delete(image);
    }
  }
  // What belongs to a platform that stays, stays with it.
  const staying = [...builds, ...parts].filter((image) => !candidates.has(image));
  for (const [part, root] of deletes ? await graph.below(staying) : []) {
    spare(part, `it is part of ${nameOf(root)}`);
    candidates.delete(part);
  }
  return { doomed: candidates, spared, unreadable, keepsPlatforms };
}

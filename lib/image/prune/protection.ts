// What stays though it is due or looks unused: the images that the user spares, and what ECR's archive may need.
import type { Context } from '../../system/context';
import { nameSome } from '../../system/errors';
import { inParallel } from '../../system/parallel';
import { concernsOneImage } from '../errors';
import { mayBeIndex } from '../manifest';
import type { Image, ImageStore } from '../store';
import { type ImageGraph, nameOf, PARALLEL_REQUESTS } from './graph';
import { buildIdOf } from './platform-tags';
import type { Reference } from './spare-list';

export const SPARED = '-spare names it';

export interface Protection {
  /** Why an image stays, if it does. */
  reasonFor(image: Image): string | undefined;
  /** The images that stay with all that they need, though they may have no tag. */
  roots: readonly Image[];
  /** The tags that would be due, if their builds were not spared. */
  tags: ReadonlySet<string>;
}

/** The host may be a mirror's, and a mirror may put a path of its own in front. So only the ends are compared. */
function mayName({ name }: ImageStore, { path }: Reference): boolean {
  const ownPath = name.replace(/^ECR's |^[^/]*\//, '');
  return path === undefined || `/${path}`.endsWith(`/${ownPath}`) || ownPath.endsWith(`/${path}`);
}

/** The images of this repository that the references name. `known` are those that it lists. */
async function findSpared(
  context: Context,
  store: ImageStore,
  graph: ImageGraph,
  known: readonly Image[],
  references: readonly Reference[],
): Promise<Image[]> {
  const own = references.filter((reference) => mayName(store, reference));
  const tags = [...new Set(own.flatMap(({ tag }) => tag ?? []))];
  const digests = [...new Set(own.flatMap(({ digest }) => digest ?? []))];
  const knownDigests = new Set(known.map(({ digest }) => digest));
  const absent = new Set(tags.filter((tag) => !graph.imageOf(tag)));
  await inParallel(digests, PARALLEL_REQUESTS, async (digest) => {
    try {
      if (!knownDigests.has(digest) && (await store.isGone(digest))) absent.add(digest);
    } catch (error) {
      if (!concernsOneImage(error)) throw error;
      graph.unread.set(graph.imageFor({ digest }), error.message);
    }
  });
  if (absent.size > 0) context.warn(`-spare names what is not found in ${store.name}: ${nameSome([...absent])}`);
  if (own.length === 0 && references.length > 0)
    context.warn(`-spare names only other repositories than ${store.name}`);
  return [
    ...tags.flatMap((tag) => graph.imageOf(tag) ?? []),
    ...digests.filter((digest) => !absent.has(digest)).map((digest) => graph.imageFor({ digest })),
  ];
}

/** The due tags of every build that has one of the `digests`, be it only as one platform, or one of the `tags`. */
async function sparedTags(
  graph: ImageGraph,
  due: readonly string[],
  digests: ReadonlySet<string>,
  tags: readonly string[],
): Promise<string[]> {
  const builds = new Set(tags.map(buildIdOf));
  await inParallel(digests.size > 0 ? due : [], PARALLEL_REQUESTS, async (tag) => {
    const image = graph.imageOf(tag);
    const contents = image ? [image, ...(await graph.below([image])).keys()] : [];
    if (contents.some(({ digest }) => digests.has(digest))) builds.add(buildIdOf(tag));
  });
  return due.filter((tag) => builds.has(buildIdOf(tag)));
}

/** An archived index cannot be read. All that is known is that it lists nothing which was pushed after it. */
function newestArchivedIndex(images: readonly Image[]): Image | undefined {
  const indexes = images.filter(({ isArchived, mediaType }) => isArchived && mayBeIndex(mediaType));
  return indexes.sort((a, b) => (b.pushedAt ?? Infinity) - (a.pushedAt ?? Infinity))[0];
}

/** Why the archive keeps an image, if it does. */
function archiveReason({ isArchived, pushedAt = 0 }: Image, newestIndex?: Image): string | undefined {
  if (isArchived) return 'it is archived';
  if (!newestIndex || pushedAt > (newestIndex.pushedAt ?? Infinity)) return undefined;
  return `it may be part of ${nameOf(newestIndex)}, which is archived`;
}

/** `images` are all that the registry is known to list. */
export async function findProtection(
  context: Context,
  store: ImageStore,
  graph: ImageGraph,
  images: readonly Image[],
  due: readonly string[],
  references: readonly Reference[],
): Promise<Protection> {
  const roots = await findSpared(context, store, graph, images, references);
  // A cluster may report a digest under any name by which it has pulled it, so there the name does not matter.
  const digests = new Set([...roots, ...references].flatMap(({ digest }) => digest ?? []));
  const namedTags = references.filter((reference) => mayName(store, reference)).flatMap(({ tag }) => tag ?? []);
  const archived = newestArchivedIndex(images);
  if (archived)
    context.warn(`all that was pushed before ${nameOf(archived)} stays, as that index is archived and cannot be read`);
  return {
    roots,
    tags: new Set(await sparedTags(graph, due, digests, namedTags)),
    reasonFor: (image) => (digests.has(image.digest) ? SPARED : archiveReason(image, archived)),
  };
}

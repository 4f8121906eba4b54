// What could not be read is unknown, and nothing that it might protect is deleted.
import type { Context } from '../../system/context';
import { listSome } from '../../system/errors';
import type { Image, ImageStore, Listing, Survivor } from '../store';
import { type ImageGraph, nameOf } from './graph';
import { type PruningPlan, SCHEMA_1 } from './plan';

/**
 * The manifests without a tag, from the store's inventory. That is a second opinion on the tags as well: an image that
 * has a tag there, and is not in the `listing`, is added to the listing's unreadable tags.
 */
export async function readInventory(store: ImageStore, graph: ImageGraph, listing: Listing): Promise<Image[]> {
  const listed = new Set(listing.images.map(({ digest }) => digest));
  const others = (await store.inventory()).filter(({ digest }) => !listed.has(digest));
  const reason = "the registry's list of tags lacks the image";
  for (const { tags } of others) listing.unreadable.push(...tags.map((tag) => ({ tag, reason })));
  return others.filter(({ tags }) => tags.length === 0).map((image) => graph.add(image));
}

/** What could not be read, by its tags or digest, each with the registry's reason. */
export function unreadableIn(listing: Listing, graph: ImageGraph): Map<string, string> {
  const unreadable = new Map(listing.unreadable.map(({ tag, reason }) => [tag, reason]));
  for (const [{ tags, digest }, reason] of graph.unread) {
    for (const name of tags.length > 0 ? tags : [digest]) unreadable.set(name, reason);
  }
  return unreadable;
}

export function warnOfUnreadable(
  context: Context,
  unreadable: ReadonlyMap<string, string>,
  { spared }: PruningPlan,
): void {
  const ancient = [...spared].flatMap(([tag, reason]) => (reason === SCHEMA_1 ? [`${tag} stays: ${reason}`] : []));
  if (ancient.length > 0) context.warn(listSome(ancient));
  if (unreadable.size === 0) return;
  const lines = [...unreadable].map(([name, reason]) => `${name} cannot be read: ${reason.replace(/\n[^]*/, '')}`);
  const remedy = 'Nothing that it may need is deleted. Try again, use a login that may read it, or delete it yourself.';
  context.warn(`${listSome(lines)}\n${remedy}`);
}

/** The name of something that could not be read and is meant to stay. It may be, or may list, any other image. */
export function findUnknown(
  listing: Listing,
  graph: ImageGraph,
  plan: PruningPlan,
  due: ReadonlySet<string>,
): string | undefined {
  const image = [...graph.unread.keys()].find((each) => !plan.unreadBuilds.has(each));
  return listing.unreadable.find(({ tag }) => !due.has(tag))?.tag ?? (image && nameOf(image));
}

export const mayBeNeededBy = (name: string): Survivor => ({ reason: `${name} cannot be read, and may need it` });

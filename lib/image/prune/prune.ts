// Clears away old development builds.
import type { Project } from '../../project/project';
import type { Context } from '../../system/context';
import { DuatError, listSome, UsageError } from '../../system/errors';
import { ImageError } from '../errors';
import { isDockerHub } from '../hosts';
import { namedRegistry, type ImageOptions } from '../naming';
import { openStore } from '../open';
import { tagOf } from '../reference';
import type { Image, ImageStore, Survivor } from '../store';
import { dueTags } from './due';
import { planPruning, type Plan } from './plan';

export interface PruneOptions extends ImageOptions {
  /** How many of each branch's newest builds stay. The default is 3. */
  keep?: number;
  /** Only builds stamped more than this long ago go. */
  olderThanMs?: number;
  /** All builds of a branch go when its newest is stamped more than this long ago. */
  idleMs?: number;
  /** Without it, nothing is removed. */
  delete?: boolean;
}

export interface Pruning {
  /** The builds that went or, without `delete`, would go; oldest first. */
  tags: string[];
  /** The builds that are due, but whose image is still needed or cannot be read. */
  spared: { tag: string; reason: string }[];
  /** The builds that the registry did not delete. */
  failed: { tag: string; reason: string }[];
}

export const DEFAULT_KEEP = 3;

/** The tag of the current build. Pruning also works where there is no version. */
async function currentTag(project: Project): Promise<string | undefined> {
  try {
    return project.goesByTags || project.findVersionFiles() ? tagOf(await project.buildVersion()) : undefined;
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    project.context.warn(`the current build is unknown, and is treated like any other: ${error.message}`);
    return undefined;
  }
}

/**
 * Deletes from the top down, each manifest only once all that lead to it have gone. So an index that stays keeps its
 * platforms, and no tag is ever on an incomplete image.
 */
async function deleteInOrder(store: ImageStore, { graph, doomed }: Plan): Promise<Map<Image, Survivor>> {
  const parentsLeft = new Map([...doomed].map((image) => [image, 0]));
  const doomedParts = (image: Image): Image[] => graph.partsOf(image).filter((part) => doomed.has(part));
  for (const part of [...doomed].flatMap(doomedParts)) parentsLeft.set(part, (parentsLeft.get(part) ?? 0) + 1);

  const survivors = new Map<Image, Survivor>();
  let ready = [...doomed].filter((image) => parentsLeft.get(image) === 0);
  while (ready.length > 0) {
    const refused = await store.remove(ready);
    const next: Image[] = [];
    for (const image of ready) {
      const survivor = refused.get(image.digest);
      if (survivor) survivors.set(image, survivor);
      for (const part of survivor ? [] : doomedParts(image)) {
        const left = (parentsLeft.get(part) ?? 0) - 1;
        parentsLeft.set(part, left);
        if (left === 0) next.push(part);
      }
    }
    ready = next;
  }
  for (const [image, left] of parentsLeft) {
    if (left > 0) survivors.set(image, { reason: 'it is part of an image that was not deleted', isInUse: true });
  }
  return survivors;
}

function warnOfUnreadable(context: Context, { unreadable, keepsPlatforms }: Plan, deletes: boolean): void {
  const lines = [...unreadable].map(([name, reason]) => `${name} stays: ${reason.replace(/\n[^]*/, '')}`);
  if (lines.length > 0) context.warn(listSome(lines));
  if (keepsPlatforms && deletes) context.warn('no platform is deleted, as an image that cannot be read might list it');
}

/** A platform or signature that stays does no harm, so it is no failure. */
function warnOfLeftovers(context: Context, survivors: Map<Image, Survivor>, due: ReadonlySet<string>): void {
  const leftovers = [...survivors].filter(([{ tags }, { isInUse }]) => !isInUse && !tags.some((tag) => due.has(tag)));
  const lines = leftovers.map(([{ digest }, { reason }]) => `${digest}: ${reason}`);
  if (lines.length > 0) context.warn(`some platforms or signatures of deleted builds stay:\n${listSome(lines)}`);
}

export async function pruneImages(project: Project, options: PruneOptions): Promise<Pruning> {
  const { context } = project;
  const { keep = DEFAULT_KEEP, olderThanMs, idleMs, delete: deletes = false } = options;
  if (!Number.isInteger(keep) || keep < 0) throw new UsageError('-keep takes a whole number, 0 or more');
  if (deletes && isDockerHub(namedRegistry(project, options)?.host ?? ''))
    throw new ImageError(
      'Docker Hub cannot be pruned: its registry does not allow deleting\nLeave out -delete to list the old builds, and delete them on its web site.',
    );

  const store = await openStore(project, options);
  const listing = await store.list();
  const tags = [...listing.images.flatMap((image) => image.tags), ...listing.unreadable.map(({ tag }) => tag)];
  if (tags.length === 0) context.warn(`${store.name} has no tags`);

  const secondsAgo = (milliseconds: number): number => (context.now() - milliseconds) / 1000;
  const cutoff = olderThanMs === undefined ? Infinity : secondsAgo(olderThanMs);
  const idleCutoff = idleMs === undefined ? -Infinity : secondsAgo(idleMs);
  const due = new Set(dueTags([...new Set(tags)], keep, cutoff, idleCutoff));
  due.delete((await currentTag(project)) ?? '');

  const plan = await planPruning(store, listing, due, deletes);
  warnOfUnreadable(context, plan, deletes);
  const survivors = deletes ? await deleteInOrder(store, plan) : new Map<Image, Survivor>();
  warnOfLeftovers(context, survivors, due);

  const pruning: Pruning = { tags: [], spared: [], failed: [] };
  for (const tag of due) {
    const image = plan.graph.imageOf(tag);
    const survivor = image && survivors.get(image);
    const reason = plan.spared.get(tag);
    if (reason) pruning.spared.push({ tag, reason });
    else if (survivor?.isInUse) pruning.spared.push({ tag, reason: survivor.reason });
    else if (survivor) pruning.failed.push({ tag, reason: survivor.reason });
    else pruning.tags.push(tag);
  }
  return pruning;
}

// Clears away old development builds.
import type { Project } from '../../project/project';
import type { Context } from '../../system/context';
import { DuatError, listSome, UsageError } from '../../system/errors';
import { ImageError } from '../errors';
import { isDockerHub } from '../hosts';
import { namedRegistry, type ImageOptions } from '../naming';
import { openStore } from '../open';
import { type Build, buildOfTag, tagOf } from '../reference';
import type { Image, Survivor } from '../store';
import { Deletion } from './deletion';
import { dueTags } from './due';
import { ImageGraph } from './graph';
import { findOrphans } from './orphans';
import { nameOf, type Plan, planPruning } from './plan';
import { withPlatformTags } from './platform-tags';

export interface PruneOptions extends ImageOptions {
  /** How many of each branch's newest builds stay. The default is 3. */
  keep?: number;
  /** Only builds stamped more than this long ago go. */
  olderThanMs?: number;
  /** All builds of a branch go when its newest is stamped more than this long ago. */
  idleMs?: number;
  /** Also clear signatures whose image is gone, and old manifests without a tag that nothing uses. */
  orphans?: boolean;
  /** Without it, nothing is removed. */
  delete?: boolean;
}

export interface Pruning {
  /** The builds that went or, without `delete`, would go; oldest first. */
  tags: string[];
  /** The builds that are due, but whose image is still needed or cannot be read. */
  spared: { tag: string; reason: string }[];
  /** What the registry did not delete. A manifest without a tag is named by its digest. */
  failed: { tag: string; reason: string }[];
  /** With `orphans`: those that went or would go, by their tags or digests. */
  orphans?: string[];
}

export const DEFAULT_KEEP = 3;

/** A manifest without a tag may belong to a push that is under way. */
const DEFAULT_ORPHAN_AGE_MS = 24 * 3600 * 1000;

/** Pruning also works where there is no version. */
async function currentBuild(project: Project): Promise<Build | undefined> {
  try {
    const hasVersion = project.goesByTags || project.findVersionFiles();
    return hasVersion ? buildOfTag(tagOf(await project.buildVersion())) : undefined;
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    project.context.warn(`the current build is unknown, and is treated like any other: ${error.message}`);
    return undefined;
  }
}

function warnOfUnreadable(context: Context, { unreadable, keepsPlatforms }: Plan, deletes: boolean): void {
  const lines = [...unreadable].map(([name, reason]) => `${name} stays: ${reason.replace(/\n[^]*/, '')}`);
  if (lines.length > 0) context.warn(listSome(lines));
  if (keepsPlatforms && deletes) context.warn('no platform is deleted, as an image that cannot be read might list it');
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
  const current = await currentBuild(project);
  const old = dueTags(tags, keep, cutoff, idleCutoff).filter((tag) => buildOfTag(tag)?.id !== current?.id);
  const graph = new ImageGraph(store, listing.images);
  const due = new Set(await withPlatformTags(store, graph, old, tags));

  const plan = await planPruning(store, graph, listing, due, deletes);
  warnOfUnreadable(context, plan, deletes);
  const orphanCutoff = context.now() - (olderThanMs ?? DEFAULT_ORPHAN_AGE_MS);
  const orphans = options.orphans ? await findOrphans(context, store, graph, listing, orphanCutoff) : [];
  const doomed = new Set([...plan.doomed, ...orphans]);
  const survivors = deletes ? await new Deletion(store, graph, doomed).run() : new Map<Image, Survivor>();

  const pruning: Pruning = { tags: [], spared: [], failed: [] };
  for (const tag of due) {
    const image = graph.imageOf(tag);
    const survivor = image && survivors.get(image);
    const reason = plan.spared.get(tag);
    if (reason) pruning.spared.push({ tag, reason });
    else if (survivor?.isInUse) pruning.spared.push({ tag, reason: survivor.reason });
    else if (survivor) pruning.failed.push({ tag, reason: survivor.reason });
    else pruning.tags.push(tag);
  }
  for (const [image, { reason, isInUse }] of survivors) {
    if (isInUse || image.tags.some((tag) => due.has(tag))) continue;
    const remedy = orphans.includes(image) ? '' : ' (its build is gone, so only -orphans can find it again)';
    pruning.failed.push({ tag: nameOf(image), reason: reason.replace(/$/m, remedy) });
  }
  if (options.orphans) pruning.orphans = orphans.filter((image) => !survivors.has(image)).map(nameOf);
  return pruning;
}

// Clears away old development builds.
import { buildVersion } from '../../project/current';
import type { Unit } from '../../project/unit';
import { groupBy } from '../../system/collections';
import { DuatError, nameSome, UsageError } from '../../system/errors';
import { lazy } from '../../system/lazy';
import { withoutVariant } from '../endings';
import { ImageError } from '../errors';
import { isDockerHub } from '../hosts';
import { isDigest } from '../manifest';
import { nameOfPlace, placesOf } from '../naming/places';
import { goesByOccasion, stampedVersion } from '../naming/tags';
import { openStore, registryToReach } from '../open';
import { type Build, buildOfTag, isCommitTag, tagOf } from '../reference';
import type { Image, Listing, Survivor } from '../store';
import { Deletion } from './deletion';
import { dueTags, tagsOfOtherShapes } from './due';
import { ImageGraph, nameOf } from './graph';
import { findOrphans } from './orphans';
import { planPruning } from './plan';
import { withPlatformTags } from './platform-tags';
import { findProtection, SPARED } from './protection';
import { referencesIn } from './spare-list';
import { findUnknown, mayBeNeededBy, readInventory, unreadableIn, warnOfUnreadable } from './unknown';
import type { ImagePlace } from '../options';

export interface PruneOptions extends ImagePlace {
  /** How many of each branch's newest builds stay. The default is 3. */
  keep?: number;
  /** Only builds stamped more than this long ago go. */
  olderThanMs?: number;
  /** All builds of a branch go when its newest is stamped more than this long ago. */
  idleMs?: number;
  /** Also clear signatures whose image is gone, and old manifests without a tag that nothing uses. */
  orphans?: boolean;
  /** References, tags or digests, such as the images that a cluster runs. Those builds stay. */
  spare?: readonly string[];
  /** Without it, nothing is removed. */
  delete?: boolean;
}

export interface Pruning {
  /** The builds that went or, without `delete`, would go; oldest first. */
  tags: string[];
  /** The builds that are due, but whose image is still needed. */
  spared: { tag: string; reason: string }[];
  /**
   * What the registry did not delete, and what stays because something could not be read. A manifest without a tag is
   * named by its digest.
   */
  failed: { tag: string; reason: string }[];
  /** With `orphans`: those that went or would go, by their tags or digests. */
  orphans?: string[];
}

export const DEFAULT_KEEP = 3;

/** A manifest without a tag may belong to a push that is under way. */
const DEFAULT_ORPHAN_AGE_MS = 24 * 3600 * 1000;

/** Pruning also works where there is no version. */
async function currentBuild(unit: Unit): Promise<Build | undefined> {
  try {
    const hasVersion = unit.goesByTags() || unit.findVersionFiles();
    const find = goesByOccasion(unit, {}) ? stampedVersion : buildVersion;
    return hasVersion ? buildOfTag(tagOf(await find(unit))) : undefined;
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    unit.context.warn(`the current build is unknown, and is treated like any other: ${error.message}`);
    return undefined;
  }
}

/** The tags that are old enough to go, oldest first. An archived build is not among them, and counts for nothing. */
async function oldTags(unit: Unit, tags: readonly string[], options: PruneOptions): Promise<string[]> {
  const { keep = DEFAULT_KEEP, olderThanMs, idleMs } = options;
  const secondsAgo = (milliseconds: number): number => (unit.context.now() - milliseconds) / 1000;
  const cutoff = olderThanMs === undefined ? Infinity : secondsAgo(olderThanMs);
  const idleCutoff = idleMs === undefined ? -Infinity : secondsAgo(idleMs);
  const current = await currentBuild(unit);
  const byPlainTag = groupBy(tags, (tag) => withoutVariant(tag, unit.settings().image?.variants));
  const due = dueTags([...byPlainTag.keys()], keep, cutoff, idleCutoff).filter(
    (tag) => buildOfTag(tag)?.id !== current?.id,
  );
  return due.flatMap((tag) => byPlainTag.get(tag)?.sort() ?? []);
}

function warnOfOtherShapes({ context, settings }: Unit, { images }: Listing): void {
  const others = tagsOfOtherShapes(images, settings().image?.variants).sort();
  if (others.length === 0) return;
  const count = others.length === 1 ? '1 tag' : `${others.length} tags`;
  context.warn(`passed over ${count}: ${nameSome(others)}\nOnly builds tagged like 1.2.3-main-aaaahecxdcs are pruned.`);
}

/** Why an old tag stays all the same: -spare names its build, or it is a variant of a build that has another tag. */
function reasonsToHold(
  graph: ImageGraph,
  old: readonly string[],
  spared: ReadonlySet<string>,
  variants?: readonly string[],
): Map<string, string> {
  const reasons = new Map([...spared].map((tag) => [tag, SPARED]));
  const isOld = new Set(old);
  for (const tag of old) {
    const plain = withoutVariant(tag, variants);
    const kept = plain !== tag && graph.imageOf(plain)?.tags.find((each) => !isOld.has(each) && !isCommitTag(each));
    if (kept) reasons.set(tag, `its build is also ${kept}`);
  }
  return reasons;
}

async function prunePlace(unit: Unit, place: ImagePlace, options: PruneOptions): Promise<Pruning> {
  const { context } = unit;
  const { delete: deletes = false } = options;
  const variants = unit.settings().image?.variants;
  if (deletes && isDockerHub(registryToReach(unit, place)?.host ?? ''))
    throw new ImageError(
      'Docker Hub cannot be pruned: its registry does not allow deleting\nLeave out -delete to list the old builds, and delete them on its web site.',
    );
  const references = (options.spare ?? []).flatMap((line) => referencesIn(line, 'spare'));

  const store = await openStore(unit, place);
  const listing = await store.list();
  if (listing.lacksTagList)
    throw new ImageError(`${store.name} does not give its list of tags; check the registry's address, or try again`);
  const active = listing.images.filter(({ isArchived }) => !isArchived);
  const tags = [...active.flatMap((image) => image.tags), ...listing.unreadable.map(({ tag }) => tag)];
  if (tags.length === 0) context.warn(`${store.name} has no tags`);
  warnOfOtherShapes(unit, listing);

  const graph = new ImageGraph(store, listing.images);
  const old = await withPlatformTags(store, graph, await oldTags(unit, tags, options), tags);
  const untagged = lazy(() => readInventory(store, graph, listing));
  const needsAges = options.orphans || active.length < listing.images.length;
  const images = [...listing.images, ...(needsAges ? await untagged() : [])];
  const protection = await findProtection(context, store, graph, images, old, references);
  const held = reasonsToHold(graph, old, protection.tags, variants);
  const due = new Set(old.filter((tag) => !held.has(tag)));
  const mayGo = (tag: string): boolean => due.has(tag) || isCommitTag(withoutVariant(tag, variants));

  const plan = await planPruning(store, graph, listing, { due, mayGo }, protection, deletes);
  const orphanCutoff = context.now() - (options.olderThanMs ?? DEFAULT_ORPHAN_AGE_MS);
  const orphans = options.orphans ? await findOrphans(store, graph, images, plan, protection, orphanCutoff) : [];
  // Where nothing else guards the platforms, a list of tags that lacks a release must be noticed first.
  if (deletes && plan.doomed.size > 0 && !store.guardsPlatforms) await untagged();

  const unreadable = unreadableIn(listing, graph);
  warnOfUnreadable(context, unreadable, plan);
  const [firstUnreadable] = unreadable.keys();
  // Even a build that is due may be the one that has a spared platform.
  const unknown = references.length > 0 ? firstUnreadable : findUnknown(listing, graph, plan, due);
  const doomed = new Set([...(unknown ? [] : plan.doomed), ...(firstUnreadable ? [] : orphans)]);
  const survivors = deletes ? await new Deletion(store, graph, doomed).run() : new Map<Image, Survivor>();
  if (firstUnreadable) for (const orphan of orphans) survivors.set(orphan, mayBeNeededBy(firstUnreadable));

  const pruning: Pruning = { tags: [], spared: [], failed: [] };
  for (const tag of old) {
    const image = graph.imageOf(tag);
    const survivor = unknown ? mayBeNeededBy(unknown) : image && survivors.get(image);
    const reason = held.get(tag) ?? plan.spared.get(tag);
    const refusal = unreadable.get(tag);
    if (reason) pruning.spared.push({ tag, reason });
    else if (refusal) pruning.failed.push({ tag, reason: refusal });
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

/** With several names, each tag is given with its name, and a name that cannot be pruned does not stop the others. */
export async function pruneImages(unit: Unit, options: PruneOptions): Promise<Pruning> {
  const { keep = DEFAULT_KEEP } = options;
  if (!Number.isInteger(keep) || keep < 0) throw new UsageError('-keep takes a whole number, 0 or more');
  const places = placesOf(unit, options);
  if (places.length === 1) return prunePlace(unit, places[0], options);

  const all: Pruning = { tags: [], spared: [], failed: [], orphans: options.orphans ? [] : undefined };
  for (const place of places) {
    const { name } = await nameOfPlace(unit, place);
    const whole = (tag: string): string => `${name}${isDigest(tag) ? '@' : ':'}${tag}`;
    try {
      const { tags, spared, failed, orphans = [] } = await prunePlace(unit, place, options);
      all.tags = all.tags.concat(tags.map(whole));
      all.orphans = all.orphans?.concat(orphans.map(whole));
      all.spared = all.spared.concat(spared.map(({ tag, reason }) => ({ tag: whole(tag), reason })));
      all.failed = all.failed.concat(failed.map(({ tag, reason }) => ({ tag: whole(tag), reason })));
    } catch (error) {
      if (!(error instanceof DuatError) || error instanceof UsageError) throw error;
      all.failed.push({ tag: name, reason: error.message });
    }
  }
  return all;
}

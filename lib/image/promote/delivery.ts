// Brings one image of a release to one repository: the checks, the copy and the tags.
import type { Context } from '../../system/context';
import { ImageError, isRefused, unlessRefused } from '../errors';
import type { ReleaseTag } from '../naming/release-tags';
import type { ImageStore } from '../store';
import { copyAttachments } from './attachments';
import { claimRelease, confirmRelease, isReleased, requireOneSpelling } from './claim';
import { copyContents, descendants } from './copy';
import { moveTags, nameIn, tagsToMove, type Shipment } from './floating-tags';

export interface Delivery {
  store: ImageStore;
  shipment: Shipment;
  /** The tags with the whole version that the image does not have there yet. */
  unclaimed: string[];
  /** The image has such a tag there already. */
  wasReleased: boolean;
  /** A dry run cannot read the repository. */
  isHidden?: boolean;
}

const fixedNames = (shipment: Shipment): string[] =>
  shipment.tags.filter(({ isFixed }) => isFixed).map((tag) => nameIn(shipment, tag));

/** A dry run does not ask to push, since on Quay that makes the repository. Until then Quay hides whether it exists. */
async function isHiddenFromDryRun(context: Context, target: ImageStore, tag = 'latest'): Promise<boolean> {
  try {
    await target.manifest(tag);
    return false;
  } catch (error) {
    if (!isRefused(error, 401) || !error.wantsToken) throw error;
    context.warn(`${target.name} is not checked: either it does not exist yet, or this login may not read it`);
    return true;
  }
}

/** Fails if another image has the release there. Nothing is written. */
export async function checkDelivery(
  context: Context,
  store: ImageStore,
  shipment: Shipment,
  mayBeHidden: boolean,
): Promise<Delivery> {
  const names = fixedNames(shipment);
  if (mayBeHidden && (await isHiddenFromDryRun(context, store, names[0])))
    return { store, shipment, unclaimed: names, wasReleased: false, isHidden: true };
  for (const tag of shipment.withheld) await isReleased(store, nameIn(shipment, tag), shipment.image);
  const unclaimed = [];
  for (const name of names) if (!(await isReleased(store, name, shipment.image))) unclaimed.push(name);
  for (const name of unclaimed) await requireOneSpelling(store, name, shipment.image);
  return { store, shipment, unclaimed, wasReleased: unclaimed.length < names.length };
}

/** One version must not mean two images in two registries. A build that is named by hand is refused. */
export async function checkSourceRelease(
  context: Context,
  source: ImageStore,
  shipment: Shipment,
  isNamed: boolean,
): Promise<void> {
  const [tag] = fixedNames(shipment);
  const holder = tag && (await source.manifest(tag).catch(unlessRefused));
  if (!holder || holder.digest === shipment.image.digest) return;
  const problem = `${source.name}:${tag} is another image than this build`;
  if (isNamed) throw new ImageError(`${problem}, so that version is taken; raise the version`);
  context.warn(`${problem}, so the two registries will differ`);
}

/** Copies the image's contents unless the target has the release, and its attachments in any case: they may be newer. */
export async function copyImage(
  context: Context,
  source: ImageStore,
  { store, shipment, wasReleased }: Delivery,
): Promise<void> {
  if (store === source) return;
  const platforms = await descendants(source, shipment.image);
  if (!wasReleased) await copyContents(context, source, store, shipment.image, platforms);
  await copyAttachments(context, source, store, shipment.image, platforms);
}

/** Gives the image its tags, and returns those that it has in the end. */
export async function tagRelease(
  context: Context,
  delivery: Delivery,
  dryRun: boolean,
): Promise<readonly ReleaseTag[]> {
  const { store, shipment, unclaimed, isHidden } = delivery;
  const { image } = shipment;
  if (isHidden) return shipment.tags;
  let floating = await tagsToMove(context, store, shipment);
  if (!dryRun) {
    for (const name of unclaimed) await claimRelease(store, name, image);
    floating = await moveTags(context, store, shipment, floating);
    // Moving the tags takes time, in which a rival may have taken the release.
    if (shipment.tags.length > 1) for (const name of fixedNames(shipment)) await confirmRelease(store, name, image);
  }
  const tags = shipment.tags.filter((tag) => tag.isFixed || floating.includes(tag));
  const names = tags.map((tag) => nameIn(shipment, tag)).join(', ');
  context.debug(`${dryRun ? 'would tag' : 'tagged'} ${image.digest} as ${names} in ${store.name}`);
  return tags;
}

// Moves tags such as `X.Y`, `X` and `latest` to a release, and never backwards.
import type { Context } from '../../system/context';
import { compareVersions, formatVersion, type Version } from '../../version/version';
import { ImageError, RegistryRefusal } from '../errors';
import type { Manifest } from '../manifest';
import type { ReleaseTag } from '../naming/release-tags';
import { legalTag, versionOfTag, wholeVersionOfTag } from '../reference';
import type { ImageStore } from '../store';

/** Each round follows a release that was made during the last one, so few are ever needed. */
const MAX_REPAIRS = 10;

/** The plain image of a release, or one of its variants. */
export interface Shipment {
  release: Version;
  image: Manifest;
  /** A dash and the variant's name, or nothing. */
  ending: string;
  /** Without the ending. */
  tags: readonly ReleaseTag[];
  /** The tags with the whole version, where only a floating tag is given. No other image may have them. */
  withheld: readonly ReleaseTag[];
  /** Match the project's own spellings of a release's tag, and give its `version`. */
  patterns: readonly RegExp[];
}

export const nameIn = ({ ending }: Shipment, { name }: { name: string }): string => legalTag(name, ending);

/** An empty list is true of a new repository. One that has a floating tag on another image is not new. */
async function requireNewRepository(target: ImageStore, { image }: Shipment, tags: readonly string[]): Promise<void> {
  for (const tag of tags) {
    const holder = await target.manifest(tag);
    if (holder && holder.digest !== image.digest)
      throw new ImageError(
        `${target.name} does not list its tags, so ${tag} may be on a higher release; promote without -all`,
      );
  }
}

/** Highest first. An `X.Y` tag counts as a release, in case the full tag was deleted. */
function releasesAbove(
  { release, patterns }: Shipment,
  tags: readonly string[],
): (Version & { name: string; isWhole: boolean })[] {
  const higher = tags.flatMap((name) => {
    const spelled = patterns.map((pattern) => pattern.exec(name)?.groups?.version).find(Boolean) ?? name;
    const other = versionOfTag(spelled);
    const isHigher = other && !other.prerelease && compareVersions(other, release) > 0;
    return isHigher ? [{ ...other, name, isWhole: !other.build && wholeVersionOfTag(spelled) !== undefined }] : [];
  });
  return higher.sort((a, b) => compareVersions(b, a));
}

/** The floating tags that do not belong to a higher release. */
export async function tagsToMove(context: Context, target: ImageStore, shipment: Shipment): Promise<ReleaseTag[]> {
  const floating = shipment.tags.filter(({ isFixed }) => !isFixed);
  if (floating.length === 0) return [];
  const tags = await target.tags();
  if (tags.length === 0)
    await requireNewRepository(
      target,
      shipment,
      floating.map((tag) => nameIn(shipment, tag)),
    );
  const higher = releasesAbove(shipment, tags);
  return floating.filter((tag) => {
    const rival = higher.find(tag.isSharedWith);
    if (rival) context.warn(`${nameIn(shipment, tag)} stays where it is, as ${formatVersion(rival)} is higher`);
    return !rival;
  });
}

/**
 * Says whether the tag is on the image in the end. Registries have no common answer for an immutable tag, so it is known
 * by this: the tag exists, and the same manifest is accepted without it.
 */
async function moveTag(context: Context, target: ImageStore, image: Manifest, tag: string): Promise<boolean> {
  try {
    await target.put(image, tag);
    return true;
  } catch (error) {
    if (!(error instanceof RegistryRefusal)) throw error;
    const holder = await target.manifest(tag);
    if (!holder) throw error;
    if (holder.digest === image.digest) return true;
    await target.put(image);
    context.warn(`${tag} stays where it is, as it cannot be moved: ${error.reason || `status ${error.status}`}`);
    return false;
  }
}

/**
 * Moves these tags, and returns those that are on the image in the end. A promotion that runs at the same time may have
 * moved one just before, to a higher release. So the repository is read again after each write, and each tag goes to
 * the highest release that shares it.
 */
export async function moveTags(
  context: Context,
  target: ImageStore,
  shipment: Shipment,
  tags: readonly ReleaseTag[],
): Promise<ReleaseTag[]> {
  const { image } = shipment;
  const own = shipment.tags.find(({ isFixed }) => isFixed);
  const written = new Map<ReleaseTag, string>();
  for (const tag of tags)
    if (await moveTag(context, target, image, nameIn(shipment, tag))) written.set(tag, image.digest);

  for (let round = 0, isSettled = written.size === 0; !isSettled; round++) {
    if (round === MAX_REPAIRS)
      throw new ImageError(`the releases of ${target.name} keep changing, so latest may be wrong; run this again`);
    isSettled = true;
    const higher = releasesAbove(shipment, await target.tags()).filter(({ isWhole }) => isWhole);
    for (const [tag, digest] of written) {
      const owner = higher.find(tag.isSharedWith) ?? own;
      const rightful = owner && (await target.manifest(nameIn(shipment, owner)));
      if (!rightful || rightful.digest === digest) continue;
      context.warn(
        `${nameIn(shipment, tag)} goes to ${nameIn(shipment, owner)}, which another job has released meanwhile`,
      );
      await moveTag(context, target, rightful, nameIn(shipment, tag));
      written.set(tag, rightful.digest);
      isSettled = false;
    }
  }
  return tags.filter((tag) => written.get(tag) === image.digest);
}

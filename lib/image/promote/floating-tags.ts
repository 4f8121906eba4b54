// Moves `X.Y`, `X` and `latest` to a release, and never backwards.
import type { Context } from '../../system/context';
import { compareVersions, formatVersion, type Version } from '../../version/version';
import { ImageError, RegistryRefusal } from '../errors';
import type { Manifest } from '../manifest';
import { floatingTags, tagOf, versionOfTag, wholeVersionOfTag } from '../reference';
import type { ImageStore } from '../store';

/** Each round follows a release that was made during the last one, so few are ever needed. */
const MAX_REPAIRS = 10;

/** An empty list is true of a new repository. One that has a floating tag on another image is not new. */
async function requireNewRepository(target: ImageStore, release: Version, image: Manifest): Promise<void> {
  for (const [tag] of floatingTags(release)) {
    const holder = await target.manifest(tag);
    if (holder && holder.digest !== image.digest)
      throw new ImageError(
        `${target.name} does not list its tags, so ${tag} may be on a higher release; promote without -all`,
      );
  }
}

/** Highest first. An `X.Y` tag counts as a release, in case the full tag was deleted. */
function releasesAbove(release: Version, tags: readonly string[]): (Version & { tag: string })[] {
  const higher = tags.flatMap((tag) => {
    const other = versionOfTag(tag);
    return other && !other.prerelease && compareVersions(other, release) > 0 ? [{ ...other, tag }] : [];
  });
  return higher.sort((a, b) => compareVersions(b, a));
}

/** The floating tags (`X.Y`, `X`, `latest`) that do not belong to a higher release. */
export async function tagsToMove(
  context: Context,
  target: ImageStore,
  release: Version,
  image: Manifest,
): Promise<string[]> {
  const tags = await target.tags();
  if (tags.length === 0) await requireNewRepository(target, release, image);
  const higher = releasesAbove(release, tags);
  return floatingTags(release).flatMap(([tag, follows]) => {
    const rival = higher.find(follows);
    if (rival) context.warn(`${tag} stays where it is, as ${formatVersion(rival)} is higher`);
    return rival ? [] : [tag];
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
 * Moves the tags with these `names`, and returns those that are on the image in the end. A promotion that runs at the
 * same time may have moved one just before, to a higher release. So the repository is read again after each write,
 * and each tag goes to the highest release of its series.
 */
export async function moveTags(
  context: Context,
  target: ImageStore,
  release: Version,
  image: Manifest,
  names: readonly string[],
): Promise<string[]> {
  const written = new Map<string, string>();
  for (const name of names) if (await moveTag(context, target, image, name)) written.set(name, image.digest);

  for (let round = 0, isSettled = written.size === 0; !isSettled; round++) {
    if (round === MAX_REPAIRS)
      throw new ImageError(`the releases of ${target.name} keep changing, so latest may be wrong; run this again`);
    isSettled = true;
    const higher = releasesAbove(release, await target.tags()).filter(
      ({ tag, build }) => !build && wholeVersionOfTag(tag),
    );
    for (const [name, follows] of floatingTags(release).filter(([name]) => written.has(name))) {
      const owner = higher.find(follows)?.tag ?? tagOf(release);
      const rightful = await target.manifest(owner);
      if (!rightful || rightful.digest === written.get(name)) continue;
      context.warn(`${name} goes to ${owner}, which another job has released meanwhile`);
      await moveTag(context, target, rightful, name);
      written.set(name, rightful.digest);
      isSettled = false;
    }
  }
  return names.filter((name) => written.get(name) === image.digest);
}

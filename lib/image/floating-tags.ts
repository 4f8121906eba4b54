// Moves `X.Y`, `X` and `latest` to a release, and never backwards.
import type { Context } from '../system/context';
import { compareVersions, formatVersion, type Version } from '../version/version';
import { ImageError, RegistryRefusal } from './errors';
import type { Manifest } from './manifest';
import { floatingTags, versionOfTag } from './reference';
import type { ImageStore } from './store';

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

/**
 * The floating tags (`X.Y`, `X`, `latest`) that do not belong to a higher release. An `X.Y` tag counts as a release, in
 * case the full tag was deleted.
 */
export async function tagsToMove(
  context: Context,
  target: ImageStore,
  release: Version,
  image: Manifest,
): Promise<string[]> {
  const tags = await target.tags();
  if (tags.length === 0) await requireNewRepository(target, release, image);
  const versions = tags.flatMap((tag) => versionOfTag(tag) ?? []);
  const higher = versions.filter((other) => !other.prerelease && compareVersions(other, release) > 0);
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
export async function moveTag(context: Context, target: ImageStore, image: Manifest, tag: string): Promise<boolean> {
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

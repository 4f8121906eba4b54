// The tags that hold a release's whole version. Such a tag is never taken from another image.
import { clock, sleep } from '../../system/host';
import { ImageError, isRefused, RegistryRefusal, unlessRefused } from '../errors';
import type { Manifest } from '../manifest';
import { isTag } from '../reference';
import type { ImageStore } from '../store';

const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

/** Whether the release tag is on this image already. */
export async function isReleased(target: ImageStore, tag: string, { digest }: Manifest): Promise<boolean> {
  const holder = await target.manifest(tag);
  if (!holder || holder.digest === digest) return holder !== undefined;
  throw new ImageError(
    `${target.name}:${tag} exists already, as another image (${holder.digest}); a release is never replaced, so raise the version`,
  );
}

/** v1.4.0 and 1.4.0 name one release, so they must not be on two images. */
export async function requireOneSpelling(target: ImageStore, tag: string, { digest }: Manifest): Promise<void> {
  if (!/^v?\d/.test(tag)) return;
  const other = tag.startsWith('v') ? tag.slice(1) : `v${tag}`;
  const holder = isTag(other) ? await target.manifest(other).catch(unlessRefused) : undefined;
  if (holder && holder.digest !== digest)
    throw new ImageError(
      `${target.name}:${other} exists already, as another image (${holder.digest}); ${tag} would be a second one of that release, so raise the version`,
    );
}

/** Fails if another job has taken the release tag since it was written. A registry need not show it at once. */
export async function confirmRelease(target: ImageStore, tag: string, image: Manifest): Promise<void> {
  const holder = await target.manifest(tag).catch(unlessRefused);
  if (holder && holder.digest !== image.digest)
    throw new ImageError(
      `another job has released ${holder.digest} as ${target.name}:${tag} at the same time, so this build is not released; raise the version`,
    );
}

/** Few registries refuse to move a tag, so it is read just before it is written, and again afterwards. */
export async function claimRelease(target: ImageStore, tag: string, image: Manifest): Promise<void> {
  const started = clock();
  if (await isReleased(target, tag, image)) return;
  try {
    await target.put(image, tag, { ifAbsent: true });
  } catch (error) {
    if (!(error instanceof RegistryRefusal)) throw error;
    if (await isReleased(target, tag, image)) return;
    if (!isRefused(error, 412)) throw error;
    // The tag is free, so it is the condition that this registry does not accept.
    await target.put(image, tag);
  }
  // A rival that has found the tag free writes it within about the time that this took.
  await sleep(Math.min(Math.max(3 * (clock() - started), SHORTEST_PAUSE_MS), LONGEST_PAUSE_MS));
  await confirmRelease(target, tag, image);
}

// Turns a tested pre-release into the release, without a rebuild.
import type { Project } from '../project/project';
import { replaceVersion } from '../project/versioning';
import type { Context } from '../system/context';
import { formatVersion, releaseOf, type Version } from '../version/version';
import { copyAttachments } from './attachments';
import { copyContents, descendants } from './copy';
import { ImageError, isRefused } from './errors';
import { moveTag, tagsToMove } from './floating-tags';
import type { Manifest } from './manifest';
import type { ImageOptions } from './naming';
import { openStore } from './open';
import { floatingTags, tagOf } from './reference';
import type { ImageStore } from './store';

export interface PromoteOptions extends ImageOptions {
  /** Another registry to put the release in. */
  to?: string;
  /** Also move `X.Y`, `X` and `latest`, where no higher release holds them. */
  all?: boolean;
  dryRun?: boolean;
}

export interface Promotion {
  /** The release's version. */
  version: string;
  digest: string;
  /** The tags that the image has in the end: the release's, then the floating ones. */
  tags: string[];
}

/** Whether the release tag is on this image already. It is never taken from another. */
async function isReleased(target: ImageStore, tag: string, { digest }: Manifest): Promise<boolean> {
  const holder = await target.manifest(tag);
  if (!holder || holder.digest === digest) return holder !== undefined;
  throw new ImageError(
    `${target.name}:${tag} exists already, as another image (${holder.digest}); a release is never replaced, so raise the version`,
  );
}

/** Copies the image's contents unless it is `released`, and its attachments in any case: they may be newer. */
async function copyImage(
  context: Context,
  source: ImageStore,
  target: ImageStore,
  image: Manifest,
  released: boolean,
): Promise<void> {
  const platforms = await descendants(source, image);
  if (!released) await copyContents(context, source, target, image, platforms);
  await copyAttachments(context, source, target, image, platforms);
}

/** A dry run does not ask to push, since on Quay that makes the repository. Until then Quay hides whether it exists. */
async function isHiddenFromDryRun(context: Context, target: ImageStore, tag: string): Promise<boolean> {
  try {
    await target.manifest(tag);
    return false;
  } catch (error) {
    if (!isRefused(error, 401) || !error.wantsToken) throw error;
    context.warn(`${target.name} is not checked: either it does not exist yet, or this login may not read it`);
    return true;
  }
}

function missingImage(project: Project, source: ImageStore, version: Version): ImageError {
  const remedy =
    version.prerelease || project.goesByTags
      ? 'build and push it first'
      : `${project.versionFiles().source.name} holds no pre-release to promote`;
  return new ImageError(`there is no image ${source.name}:${tagOf(version)}; ${remedy}`);
}

/** Every step may be repeated, and the version file changes last, so a new run finishes an interrupted one. */
export async function promoteImage(project: Project, options: PromoteOptions): Promise<Promotion> {
  const { context } = project;
  const { to, dryRun = false } = options;
  const source = await openStore(project, options, { willPush: !to && !dryRun });
  const target = to
    ? await openStore(project, { ...options, registry: to, ecr: false }, { willPush: !dryRun })
    : source;
  const version = await project.buildVersion();
  const release = releaseOf(version);
  const tag = tagOf(release);

  const built = await source.manifest(tagOf(version));
  // After a finished promotion to another registry, the version file names a tag that only the target has.
  const mayBeFinished = to && tagOf(version) === tag;
  const image = built ?? (mayBeFinished ? await target.manifest(tag) : undefined);
  if (!image) throw missingImage(project, source, version);

  const isHidden = dryRun && to && (await isHiddenFromDryRun(context, target, tag));
  let released = !isHidden && (await isReleased(target, tag, image));
  if (to && built && !dryRun) {
    await copyImage(context, source, target, image, released);
    // The tags are read after the copy, because another job may have released while it ran.
    released = await isReleased(target, tag, image);
  }
  let floating: string[] = [];
  if (options.all)
    floating = isHidden
      ? floatingTags(release).map(([name]) => name)
      : await tagsToMove(context, target, release, image);

  const tags = [tag];
  if (!released && !dryRun) await target.put(image, tag);
  for (const name of floating) {
    if (dryRun || (await moveTag(context, target, image, name))) tags.push(name);
  }
  context.debug(`${dryRun ? 'would tag' : 'tagged'} ${image.digest} as ${tags.join(', ')} in ${target.name}`);
  if (!project.goesByTags) await replaceVersion(project, version, release, dryRun);
  return { version: formatVersion(release), digest: image.digest, tags };
}

// Turns a tested pre-release into the release, without a rebuild.
import type { Project } from '../project/project';
import { replaceVersion } from '../project/versioning';
import { compareVersions, formatVersion, parseVersion, releaseOf, type Version } from '../version/version';
import { copyContents } from './copy';
import { ImageError } from './errors';
import type { Manifest } from './manifest';
import type { ImageOptions } from './naming';
import { openStore } from './open';
import { floatingTags, tagOf, versionOfTag } from './reference';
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

/** The floating tags that no higher release has a claim to. An `X.Y` tag stands for a release whose own tag is gone. */
async function tagsToMove({ context }: Project, target: ImageStore, release: Version): Promise<string[]> {
  const versions = (await target.tags()).flatMap(
    (tag) => (/^\d+\.\d+$/.test(tag) ? parseVersion(tag) : versionOfTag(tag)) ?? [],
  );
  const higher = versions.filter((other) => !other.prerelease && compareVersions(other, release) > 0);
  return floatingTags(release).flatMap(([tag, follows]) => {
    const rival = higher.find(follows);
    if (rival) context.warn(`${tag} stays where it is, as ${formatVersion(rival)} is higher`);
    return rival ? [] : [tag];
  });
}

/** Every step may be repeated, and the version file changes last, so a new run finishes an interrupted one. */
export async function promoteImage(project: Project, options: PromoteOptions): Promise<Promotion> {
  const { context } = project;
  const source = await openStore(project, options);
  const target = options.to ? await openStore(project, { ...options, registry: options.to, ecr: false }) : source;
  const [version, release] = [project.version(), releaseOf(project.version())];
  const [built, tag] = [tagOf(version), tagOf(release)];
  const finished = built === tag && target !== source;
  const image = (await source.manifest(built)) ?? (finished ? await target.manifest(tag) : undefined);
  if (!image) {
    const remedy = version.prerelease
      ? 'build and push it first'
      : `${project.versionFile().name} holds no pre-release to promote`;
    throw new ImageError(`there is no image ${source.name}:${built}; ${remedy}`);
  }
  const released = await isReleased(target, tag, image);
  if (!options.dryRun && !released && target !== source) {
    await copyContents(context, source, target, image);
    // A copy takes long enough for someone else to release, so the tags are looked at only now.
    await isReleased(target, tag, image);
  }
  const floating = options.all ? await tagsToMove(project, target, release) : [];
  const tags = [tag, ...floating];
  context.debug(`${options.dryRun ? 'would tag' : 'tagging'} ${image.digest} as ${tags.join(', ')} in ${target.name}`);
  for (const name of options.dryRun ? [] : released ? floating : tags) await target.put(image, name);
  await replaceVersion(project, version, release, options.dryRun ?? false);
  return { version: formatVersion(release), digest: image.digest, tags };
}

// Turns a tested pre-release into the release, without a rebuild.
import type { Project } from '../project/project';
import { replaceVersion } from '../project/versioning';
import type { Context } from '../system/context';
import { clock, sleep } from '../system/host';
import { compareNumbers, formatVersion, releaseOf, type Version } from '../version/version';
import { copyAttachments } from './attachments';
import { namedCandidate, remedyForMissing, type Candidate } from './candidate';
import { copyContents, descendants } from './copy';
import { ImageError, isRefused, RegistryRefusal, unlessRefused } from './errors';
import { moveTags, tagsToMove } from './floating-tags';
import type { Manifest } from './manifest';
import type { ImageOptions } from './naming';
import { findNewerBuild } from './newer-build';
import { openStore } from './open';
import { floatingTags, tagOf } from './reference';
import type { ImageStore } from './store';

export interface PromoteOptions extends ImageOptions {
  /** The build's tag or digest. The default is the image of the project's version. */
  from?: string;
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

const SHORTEST_PAUSE_MS = 100;
const LONGEST_PAUSE_MS = 2000;

type Source = Candidate & { isInTargetOnly?: boolean };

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

/** The image of the project's own version. */
async function currentCandidate(project: Project, source: ImageStore, target: ImageStore): Promise<Source> {
  const version = await project.buildVersion();
  const tag = tagOf(version);
  const isRelease = tag === tagOf(releaseOf(version));
  const built = await source.manifest(tag);
  // After a finished promotion to another registry, the version file names a tag that only the target has.
  const image = built ?? (isRelease && target !== source ? await target.manifest(tag) : undefined);
  if (!image)
    throw new ImageError(
      `there is no image ${source.name}:${tag}; ${await remedyForMissing(project, source, version)}`,
    );
  return { image, version, isInTargetOnly: !built };
}

async function refuseOldRelease(
  project: Project,
  source: ImageStore,
  release: Version,
  image: Manifest,
): Promise<void> {
  const newer = await findNewerBuild(project, source, release, image);
  if (newer)
    throw new ImageError(
      `${tagOf(release)} is released already, but HEAD has another build, ${newer}, so nothing is promoted\n` +
        `Give -from ${newer} to release that build, or -from ${tagOf(release)} if you mean the old release.`,
    );
}

/** One version must not mean two images in two registries. A build that is named by hand is refused. */
async function checkSourceRelease(
  context: Context,
  source: ImageStore,
  tag: string,
  image: Manifest,
  isNamed: boolean,
): Promise<void> {
  const holder = await source.manifest(tag).catch(unlessRefused);
  if (!holder || holder.digest === image.digest) return;
  const problem = `${source.name}:${tag} is another image than this build`;
  if (isNamed) throw new ImageError(`${problem}, so that version is taken; raise the version`);
  context.warn(`${problem}, so the two registries will differ`);
}

/** Fails if another job has taken the release tag since it was written. A registry need not show it at once. */
async function confirmRelease(target: ImageStore, tag: string, image: Manifest): Promise<void> {
  const holder = await target.manifest(tag).catch(unlessRefused);
  if (holder && holder.digest !== image.digest)
    throw new ImageError(
      `another job has released ${holder.digest} as ${target.name}:${tag} at the same time, so this build is not released; raise the version`,
    );
}

/** Few registries refuse to move a tag, so it is read just before it is written, and again afterwards. */
async function claimRelease(target: ImageStore, tag: string, image: Manifest): Promise<void> {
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

/** A version file that is past the release stays as it is. */
async function writeRelease(project: Project, held: Version, release: Version, dryRun: boolean): Promise<void> {
  if (compareNumbers(held, release) <= 0) await replaceVersion(project, held, release, dryRun);
  else project.context.warn(`${project.versionFiles().source.name} keeps ${formatVersion(held)}, which is higher`);
}

/** Every step may be repeated, and the version file changes last, so a new run finishes an interrupted one. */
export async function promoteImage(project: Project, options: PromoteOptions): Promise<Promotion> {
  const { context } = project;
  const { from, to, dryRun = false } = options;
  const source = await openStore(project, options, { willPush: !to && !dryRun });
  const target = to
    ? await openStore(project, { ...options, registry: to, ecr: false }, { willPush: !dryRun })
    : source;
  // With -from, a job needs no version file. One that cannot be read must fail before anything is tagged.
  const hasFile = !project.goesByTags && (from === undefined || project.findVersionFiles() !== undefined);
  const held = hasFile ? project.version() : undefined;
  const { image, version, isInTargetOnly }: Source =
    from === undefined ? await currentCandidate(project, source, target) : await namedCandidate(project, source, from);
  const release = releaseOf(version);
  const tag = tagOf(release);

  const isHidden = dryRun && to && (await isHiddenFromDryRun(context, target, tag));
  const wasReleased = !isHidden && (await isReleased(target, tag, image));
  const isOld = from === undefined && (wasReleased || tagOf(version) === tag);
  if (isOld) await refuseOldRelease(project, source, release, image);
  if (to && !wasReleased) await checkSourceRelease(context, source, tag, image, from !== undefined);
  if (to && !isInTargetOnly && !dryRun) await copyImage(context, source, target, image, wasReleased);
  // The tags are read after the copy, because another job may have released while it ran.
  let floating: string[] = [];
  if (options.all)
    floating = isHidden
      ? floatingTags(release).map(([name]) => name)
      : await tagsToMove(context, target, release, image);

  if (!dryRun) {
    if (!wasReleased) await claimRelease(target, tag, image);
    floating = await moveTags(context, target, release, image, floating);
    if (options.all) await confirmRelease(target, tag, image);
  }
  const tags = [tag, ...floating];
  context.debug(`${dryRun ? 'would tag' : 'tagged'} ${image.digest} as ${tags.join(', ')} in ${target.name}`);
  if (wasReleased) context.warn(`${tag} is released already, so nothing new was promoted`);
  else if (isOld)
    context.warn(`${tag} is released already in ${source.name}, so nothing new was promoted; that release is copied`);
  if (held) await writeRelease(project, held, release, dryRun);
  return { version: formatVersion(release), digest: image.digest, tags };
}

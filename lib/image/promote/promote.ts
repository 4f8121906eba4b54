// Turns a tested pre-release into the release, without a rebuild.
import { buildVersion, versionInFile } from '../../project/current';
import type { Unit } from '../../project/unit';
import { replaceVersion } from '../../project/versioning';
import type { Context } from '../../system/context';
import { clock, sleep } from '../../system/host';
import { compareNumbers, formatVersion, releaseOf, type Version } from '../../version/version';
import { copyAttachments } from './attachments';
import { namedCandidate, remedyForMissing, type Candidate } from './candidate';
import { copyContents, descendants } from './copy';
import { ImageError, isRefused, RegistryRefusal, unlessRefused } from '../errors';
import { moveTags, tagsToMove } from './floating-tags';
import type { Manifest } from '../manifest';
import type { ImageOptions } from '../naming/name';
import { findNewerBuild } from '../newer-build';
import { openStore } from '../open';
import { floatingTags, tagOf } from '../reference';
import type { ImageStore } from '../store';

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

/** A registry that gets the release. */
interface Target {
  store: ImageStore;
  wasReleased: boolean;
  /** A dry run cannot read it. */
  isHidden: boolean;
}

/** Whether the release tag is on this image already. It is never taken from another. */
async function isReleased(target: ImageStore, tag: string, { digest }: Manifest): Promise<boolean> {
  const holder = await target.manifest(tag);
  if (!holder || holder.digest === digest) return holder !== undefined;
  throw new ImageError(
    `${target.name}:${tag} exists already, as another image (${holder.digest}); a release is never replaced, so raise the version`,
  );
}

/** Copies the image's contents unless the target has the release, and its attachments in any case: they may be newer. */
async function copyImage(context: Context, source: ImageStore, target: Target, image: Manifest): Promise<void> {
  const platforms = await descendants(source, image);
  if (!target.wasReleased) await copyContents(context, source, target.store, image, platforms);
  await copyAttachments(context, source, target.store, image, platforms);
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

/** The image of the project's own version, and the registry that has it. */
async function currentCandidate(
  project: Unit,
  source: ImageStore,
  others: readonly ImageStore[],
): Promise<Candidate & { holder: ImageStore }> {
  const version = await buildVersion(project);
  const tag = tagOf(version);
  const isRelease = tag === tagOf(releaseOf(version));
  // After a finished promotion to another registry, the version file names a tag that only that one has.
  for (const holder of isRelease ? [source, ...others] : [source]) {
    const image = await holder.manifest(tag);
    if (image) return { image, version, holder };
  }
  throw new ImageError(`there is no image ${source.name}:${tag}; ${await remedyForMissing(project, source, version)}`);
}

async function refuseOldRelease(project: Unit, source: ImageStore, release: Version, image: Manifest): Promise<void> {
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
async function writeRelease(project: Unit, held: Version, release: Version, dryRun: boolean): Promise<void> {
  if (compareNumbers(held, release) <= 0) await replaceVersion(project, held, release, dryRun);
  else project.context.warn(`${project.versionFiles().source.name} keeps ${formatVersion(held)}, which is higher`);
}

/** The project's repository in each of these registries, once. */
async function openOthers(
  project: Unit,
  options: PromoteOptions,
  registries: readonly string[],
): Promise<ImageStore[]> {
  const stores = new Map<string, ImageStore>();
  for (const registry of registries) {
    const store = await openStore(project, { ...options, registry, ecr: false }, { willPush: !options.dryRun });
    stores.set(store.name, store);
  }
  return [...stores.values()];
}

/** Gives the image its tags in one registry, and returns the floating ones. */
async function tagRelease(
  context: Context,
  { store, wasReleased, isHidden }: Target,
  release: Version,
  image: Manifest,
  { all, dryRun }: PromoteOptions,
): Promise<string[]> {
  const tag = tagOf(release);
  let floating: string[] = [];
  if (all && isHidden) floating = floatingTags(release).map(([name]) => name);
  else if (all) floating = await tagsToMove(context, store, release, image);
  if (!dryRun) {
    if (!wasReleased) await claimRelease(store, tag, image);
    floating = await moveTags(context, store, release, image, floating);
    if (all) await confirmRelease(store, tag, image);
  }
  const tags = [tag, ...floating].join(', ');
  context.debug(`${dryRun ? 'would tag' : 'tagged'} ${image.digest} as ${tags} in ${store.name}`);
  return floating;
}

/**
 * Every step may be repeated, and the version file changes last, so a new run finishes an interrupted one.
 * Each registry of `to` is checked before any gets the image, and has the image before any gets the release tag.
 */
export async function promoteImage(
  project: Unit,
  options: PromoteOptions,
  to: readonly string[] = [options.to ?? ''],
): Promise<Promotion> {
  const { context } = project;
  const { from, dryRun = false } = options;
  const registries = to.filter(Boolean);
  const isCopy = registries.length > 0;
  const source = await openStore(project, options, { willPush: !isCopy && !dryRun });
  const others = await openOthers(project, options, registries);
  // With -from, a job needs no version file. One that cannot be read must fail before anything is tagged.
  const hasFile = !project.goesByTags() && (from === undefined || project.findVersionFiles() !== undefined);
  const held = hasFile ? versionInFile(project) : undefined;
  const { image, version, holder } =
    from === undefined
      ? await currentCandidate(project, source, others)
      : { ...(await namedCandidate(project, source, from)), holder: source };
  const release = releaseOf(version);
  const tag = tagOf(release);

  const targets: Target[] = [];
  for (const store of isCopy ? others : [source]) {
    const isHidden = dryRun && isCopy && (await isHiddenFromDryRun(context, store, tag));
    targets.push({ store, isHidden, wasReleased: !isHidden && (await isReleased(store, tag, image)) });
  }
  const wasReleased = targets.every((target) => target.wasReleased);
  const isOld = from === undefined && (wasReleased || tagOf(version) === tag);
  if (isOld) await refuseOldRelease(project, source, release, image);
  if (isCopy && !wasReleased) await checkSourceRelease(context, source, tag, image, from !== undefined);
  for (const target of targets) if (target.store !== holder && !dryRun) await copyImage(context, holder, target, image);

  // The tags are read after the copy, because another job may have released while it ran.
  let floating = floatingTags(release).map(([name]) => name);
  for (const target of targets) {
    const moved = await tagRelease(context, target, release, image, options);
    floating = floating.filter((name) => moved.includes(name));
  }
  if (wasReleased) context.warn(`${tag} is released already, so nothing new was promoted`);
  else if (isOld)
    context.warn(`${tag} is released already in ${holder.name}, so nothing new was promoted; that release is copied`);
  if (held) await writeRelease(project, held, release, dryRun);
  return { version: formatVersion(release), digest: image.digest, tags: [tag, ...floating] };
}

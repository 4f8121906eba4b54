// Finds the image that a promotion means, and the version that it was built as.
import type { Unit } from '../../project/unit';
import { excerpt, nameSome, UsageError, withoutCredentials } from '../../system/errors';
import { compareNumbers, formatVersion, releaseOf, type Version } from '../../version/version';
import { plainTagOf } from '../endings';
import { ImageError, unlessRefused } from '../errors';
import { isDigest, type Manifest } from '../manifest';
import { readingsOf } from '../naming/templates';
import { buildOfTag, isTag, legalTag, wholeVersionOfTag } from '../reference';
import type { ImageStore } from '../store';

export interface Candidate {
  image: Manifest;
  version: Version;
  /** The registry that has it, and the tag that it was found by. */
  holder: ImageStore;
  tag?: string;
}

const FORMS = '-from takes a tag, a digest, or a whole reference as "image-name -digest" prints it';

/** Reads `TAG`, `DIGEST`, or `NAME:TAG@DIGEST` with any of its parts left out. */
function parseFrom(text: string): { name: string; tag?: string; digest?: string } {
  const [named = '', digest, ...extra] = isDigest(text) ? ['', text] : text.split('@');
  const hasName = /[/:]/.test(named);
  const [, name = named, tag] = hasName ? (/^(.*):([^/:]*)$/.exec(named) ?? []) : ['', '', named || undefined];
  const isLegal = (tag === undefined || isTag(tag)) && (digest === undefined || isDigest(digest));
  if (!isLegal && withoutCredentials(text) !== text) throw new UsageError(`${FORMS}, without a user or password`);
  if (!isLegal || extra.length > 0 || !(tag ?? digest)) throw new UsageError(`${FORMS}, not "${excerpt(text)}"`);
  return { name, tag, digest };
}

const tagsOfImage = async (store: ImageStore, digest: string): Promise<string[]> =>
  (await store.list()).images.find((image) => image.digest === digest)?.tags ?? [];

/** The version in a tag, also where duat.json puts other text around it. */
function versionInTag(unit: Unit, tag: string): Version | undefined {
  const [spelled = tag] = readingsOf(unit, tag).flatMap(({ version }) => version ?? []);
  return wholeVersionOfTag(spelled);
}

/** The plain build's tag, for that of a variant or a platform. An ending that a template writes out makes none. */
function plainTagFor(unit: Unit, tag: string): string | undefined {
  const variants = unit.settings().image?.variants;
  const isPlain = readingsOf(unit, tag).some(({ version }) => !version || !plainTagOf(version, variants));
  return isPlain ? undefined : plainTagOf(tag, variants);
}

/** The version that the image's own tags give it. One without such a tag gets the `usual` one. */
export async function versionOfImage(
  unit: Unit,
  store: ImageStore,
  { digest }: Manifest,
  usual: () => Promise<Version>,
): Promise<Version> {
  const tags = await tagsOfImage(store, digest);
  const versions = tags.flatMap((tag) => versionInTag(unit, tag) ?? []);
  const [first] = versions;
  const parts = tags.filter((tag) => plainTagFor(unit, tag));
  if (parts.length > 0 && parts.length === tags.length)
    unit.context.warn(`${nameSome(parts)} names a variant or a platform, but that image becomes the plain release`);
  if (!first) return usual();
  if (versions.every((version) => compareNumbers(version, first) === 0))
    return versions.find(({ prerelease }) => prerelease) ?? first;
  const names = nameSome(tags.filter((tag) => versionInTag(unit, tag)));
  throw new ImageError(`${digest} was built as several versions (${names}); give -from the tag that you mean`);
}

/** The image that `-from` names. Without a name, it is in the first of the `stores`. */
export async function namedCandidate(
  unit: Unit,
  stores: readonly [ImageStore, ...ImageStore[]],
  from: string,
  usualVersion: () => Promise<Version>,
): Promise<Candidate> {
  const { name, tag, digest } = parseFrom(from.trim());
  const holder = stores.find((store) => !name || store.isCalled(name));
  if (!holder)
    throw new UsageError(
      `-from names ${excerpt(name)}, but the image is ${stores[0].name}; give -registry or -repository`,
    );
  const plain = tag && plainTagFor(unit, tag);
  if (plain)
    throw new ImageError(
      `${tag} is one variant or platform of a build, and would become the plain release; give -from ${plain}\n` +
        'The "variants" of duat.json are promoted with it. If this image is the whole release, give -from its digest alone.',
    );
  const image = await holder.manifest(digest ?? tag ?? '');
  if (!image) throw new ImageError(`there is no image ${holder.name}${digest ? `@${digest}` : `:${tag}`}; check -from`);
  const version = (tag && versionInTag(unit, tag)) || (await versionOfImage(unit, holder, image, usualVersion));
  return { image, version, holder, tag };
}

/** A variant is tagged as its plain build is, with an ending. A tag that may have moved to another build is not used. */
export async function findVariant(unit: Unit, { holder, image, tag }: Candidate, variant: string): Promise<Manifest> {
  const isLasting = (each: string): boolean => versionInTag(unit, each) !== undefined || /[\da-f]{7}/.test(each);
  const hasTag = tag !== undefined && (await holder.manifest(tag))?.digest === image.digest;
  const plainTags = hasTag ? [tag] : (await tagsOfImage(holder, image.digest)).filter(isLasting);
  const tags = plainTags.map((each) => legalTag(each, `-${variant}`));
  for (const each of tags) {
    const found = await holder.manifest(each);
    if (found) return found;
  }
  if (tags.length === 0)
    throw new ImageError(
      `${image.digest} has no tag with its version or commit, so its variant ${variant} cannot be found; give -from a tag that is on it`,
    );
  throw new ImageError(
    `the variant ${variant} is not at ${holder.name}:${tags.join(' or ')}, so nothing is promoted; build and push it, or take it out of "variants" in duat.json`,
  );
}

/** What to do when the project's version has no image. Another job may have built it under a stamp of its own. */
export async function remedyForMissing(unit: Unit, store: ImageStore, version: Version): Promise<string> {
  const tags = (await store.tags().catch(unlessRefused)) ?? [];
  const release = formatVersion(releaseOf(version));
  const builds = tags.flatMap((tag) => {
    const build = buildOfTag(tag);
    return build?.release === release ? [{ tag, ...build }] : [];
  });
  const [newest] = builds.sort((a, b) => b.seconds - a.seconds);
  const usual =
    version.prerelease || unit.goesByTags()
      ? 'build and push it first'
      : `${unit.versionFiles().source.name} holds no pre-release to promote`;
  return newest ? `${usual}\nName the tested build with -from. The newest of ${release} is ${newest.tag}.` : usual;
}

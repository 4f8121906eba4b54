// Finds the image that a promotion means, and the version that it was built as.
import { buildVersion } from '../../project/current';
import type { Unit } from '../../project/unit';
import { excerpt, nameSome, UsageError, withoutCredentials } from '../../system/errors';
import { compareNumbers, formatVersion, releaseOf, type Version } from '../../version/version';
import { ImageError, unlessRefused } from '../errors';
import { isDigest, type Manifest } from '../manifest';
import { buildOfTag, isTag, wholeVersionOfTag } from '../reference';
import type { ImageStore } from '../store';

export interface Candidate {
  image: Manifest;
  version: Version;
}

const FORMS = '-from takes a tag, a digest, or a whole reference as "image-name -digest" prints it';

/** Reads `TAG`, `DIGEST`, or `NAME:TAG@DIGEST` with any of its parts left out. */
function parseFrom(text: string, store: ImageStore): { tag?: string; digest?: string } {
  const [named = '', digest, ...extra] = isDigest(text) ? ['', text] : text.split('@');
  const hasName = /[/:]/.test(named);
  const [, name = named, tag] = hasName ? (/^(.*):([^/:]*)$/.exec(named) ?? []) : ['', '', named || undefined];
  const isLegal = (tag === undefined || isTag(tag)) && (digest === undefined || isDigest(digest));
  if (!isLegal && withoutCredentials(text) !== text) throw new UsageError(`${FORMS}, without a user or password`);
  if (!isLegal || extra.length > 0 || !(tag ?? digest)) throw new UsageError(`${FORMS}, not "${excerpt(text)}"`);
  if (name && !store.isCalled(name))
    throw new UsageError(`-from names ${excerpt(name)}, but the image is ${store.name}; give -registry or -repository`);
  return { tag, digest };
}

/** The version that the image's own tags give it. One without such a tag gets the project's. */
async function versionOfImage(project: Unit, store: ImageStore, { digest }: Manifest): Promise<Version> {
  const tags = (await store.list()).images.find((image) => image.digest === digest)?.tags ?? [];
  const versions = tags.flatMap((tag) => wholeVersionOfTag(tag) ?? []);
  const [first] = versions;
  if (!first) return buildVersion(project);
  if (versions.every((version) => compareNumbers(version, first) === 0))
    return versions.find(({ prerelease }) => prerelease) ?? first;
  const names = nameSome(tags.filter((tag) => wholeVersionOfTag(tag)));
  throw new ImageError(`${digest} was built as several versions (${names}); give -from the tag that you mean`);
}

/** The image that `-from` names. */
export async function namedCandidate(project: Unit, store: ImageStore, from: string): Promise<Candidate> {
  const { tag, digest } = parseFrom(from.trim(), store);
  const image = await store.manifest(digest ?? tag ?? '');
  if (!image) throw new ImageError(`there is no image ${store.name}${digest ? `@${digest}` : `:${tag}`}; check -from`);
  const version = (tag && wholeVersionOfTag(tag)) || (await versionOfImage(project, store, image));
  return { image, version };
}

/** What to do when the project's version has no image. Another job may have built it under a stamp of its own. */
export async function remedyForMissing(project: Unit, store: ImageStore, version: Version): Promise<string> {
  const tags = (await store.tags().catch(unlessRefused)) ?? [];
  const release = formatVersion(releaseOf(version));
  const builds = tags.flatMap((tag) => {
    const build = buildOfTag(tag);
    return build?.release === release ? [{ tag, ...build }] : [];
  });
  const [newest] = builds.sort((a, b) => b.seconds - a.seconds);
  const usual =
    version.prerelease || project.goesByTags()
      ? 'build and push it first'
      : `${project.versionFiles().source.name} holds no pre-release to promote`;
  return newest ? `${usual}\nName the tested build with -from. The newest of ${release} is ${newest.tag}.` : usual;
}

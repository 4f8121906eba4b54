// Which tag a release has, and where that is or will be made.
import { tagFromCi } from '../git/ci';
import { releaseAtHead, tagsAtHead } from '../project/history/tags';
import { versionInFile } from '../project/current';
import type { Unit } from '../project/unit';
import { readStamp } from '../version/stamp';
import { highest, highestRelease, readTag, type VersionTag } from '../version/tags';
import { compareNumbers, compareVersions, formatVersion, type Version } from '../version/version';
import { ReleaseError } from '../forge/errors';
import type { Forge } from '../forge/forge';
import type { Target } from './target';

export interface TagFields {
  tag_name: string;
  /** Where GitHub is to make the tag. Naming it needs more rights, so it is left out when the tag is there. */
  target_commitish?: string;
}

/** What may stand before the version in a tag, whoever made it. */
const LETTERS = ['v', '', 'V'];

const spelled = (project: Unit, prefix: string, version: Version): string => project.series().spell(version, prefix);

/** The project's version tag whose push started this CI job. */
function builtTag(project: Unit, prefix = ''): VersionTag | undefined {
  const pushed = tagFromCi(project.context.env) ?? '';
  const [name] = project.series().shortNames([pushed]);
  const bare = name?.startsWith(prefix) ? readTag(name.slice(prefix.length)) : undefined;
  return readTag(name ?? '') ?? bare;
}

/** A project that goes by its tags has a release only where HEAD has one of them. */
async function headTag(project: Unit): Promise<VersionTag> {
  const built = builtTag(project);
  const isAtHead = built && (await project.checkout.repository().tagsAtHead()).includes(project.series().nameOf(built));
  const tag = isAtHead ? built : await releaseAtHead(project);
  if (tag) return tag;
  throw new ReleaseError('HEAD has no version tag to release; check one out, or make one with "semver cut"');
}

/** The first of these prefixes with which the version has a tag on GitHub, or else here, or else a draft. */
async function prefixInUse(
  project: Unit,
  releases: Forge,
  version: Version,
  prefixes: readonly string[],
): Promise<string | undefined> {
  for (const prefix of prefixes) if (await releases.commitOfTag(spelled(project, prefix, version))) return prefix;
  const local = await project.checkout.repository().tagNames();
  const among = (tags: readonly string[]): string | undefined =>
    prefixes.find((prefix) => tags.includes(spelled(project, prefix, version)));
  const wanted = prefixes.map((prefix) => spelled(project, prefix, version));
  return among(local) ?? among((await releases.drafts(...wanted)).map(({ tag }) => tag));
}

/** `given` is the value of -p. Without it, a tag that the version has already is used, with or without its `v`. */
export async function chooseTag(project: Unit, releases: Forge, given: string | undefined): Promise<Target> {
  if (project.goesByTags()) {
    const tag = await headTag(project);
    return { releases, tag: project.series().nameOf(tag), version: tag, prefix: '' };
  }
  const version = versionInFile(project);
  const series = project.series();
  const usual = series.letterAfter(highestRelease(series.read(await project.checkout.repository().tagNames())));
  const prefix = given ?? (await prefixInUse(project, releases, version, [...new Set([usual, ...LETTERS])])) ?? usual;
  return { releases, tag: spelled(project, prefix, version), version, prefix };
}

/** Someone has pushed a version tag, and forgotten the version file. Its old version must not be released again. */
export async function requireBuiltTag(project: Unit, { releases, version, prefix }: Target): Promise<void> {
  if (project.goesByTags()) return;
  const built = builtTag(project, prefix);
  let [pushed] = project.series().read(built ? [project.series().nameOf(built)] : []);
  if (!pushed) {
    // Outside CI, a version file that is past HEAD's tag has just been raised or stamped.
    const atHead = await tagsAtHead(project);
    const top = atHead.some((tag) => compareVersions(tag, version) === 0) ? undefined : highest(atHead);
    const isAhead = top && (readStamp(version) ? compareNumbers : compareVersions)(top, version) > 0;
    pushed = isAhead && (await releases.commitOfTag(project.series().nameOf(top))) ? top : undefined;
  }
  if (!pushed || compareVersions(pushed, version) === 0) return;
  throw new ReleaseError(
    `this is a build of the tag ${project.series().nameOf(pushed)}, but ${project.versionFiles().source.name} holds ${formatVersion(version)}\n` +
      'Make the two agree, or give -g to release the tag as it is.',
  );
}

/** Warns of a tag that the one which GitHub is about to make will contradict or repeat. */
async function warnOfOtherTags(project: Unit, { releases, tag, version, prefix }: Target): Promise<void> {
  const { context } = project;
  if ((await project.checkout.repository().tagsAtHead()).includes(tag)) return;
  if ((await project.checkout.repository().tagNames()).includes(tag))
    context.warn(`the local tag ${tag} is on another commit than HEAD, where GitHub will make it`);
  if (!LETTERS.includes(prefix)) return;
  const others = LETTERS.filter((letter) => letter !== prefix);
  const other = await prefixInUse(project, releases, version, others);
  if (other !== undefined)
    context.warn(
      `there is a tag or a draft ${spelled(project, other, version)}, but ${tag} will be made; to use the first, leave out -p`,
    );
}

export async function tagFields(project: Unit, target: Target, head: string): Promise<TagFields> {
  const { releases, tag } = target;
  const tagged = await releases.commitOfTag(tag);
  if (!tagged) {
    await releases.requireCommit(head);
    await warnOfOtherTags(project, target);
    return { tag_name: tag, target_commitish: head };
  }
  if (tagged !== head) {
    const places = `on another commit (${tagged.slice(0, 8)}) than HEAD (${head.slice(0, 8)})`;
    project.context.warn(
      `on GitHub the tag ${tag} is ${places}, and it is not moved; check it out, or raise the version`,
    );
  }
  return { tag_name: tag };
}

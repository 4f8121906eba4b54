// Which tag a release has, and where that is or will be made.
import { tagFromCi } from '../git/ci';
import type { Project } from '../project/project';
import { readStamp } from '../version/stamp';
import { highest, isDateOrBuild, readTags, versionsLike, type VersionTag, withoutPrefix } from '../version/tags';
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

const spelled = (project: Project, prefix: string, version: Version): string =>
  project.tagPrefix + prefix + formatVersion(version);

/** The project's version tag whose push started this CI job. */
function builtTag(project: Project, prefix = ''): VersionTag | undefined {
  const pushed = tagFromCi(project.context.env) ?? '';
  const names = [project.tagPrefix + prefix, project.tagPrefix].flatMap((each) => withoutPrefix([pushed], each));
  return readTags(names)[0];
}

const versionTagsAtHead = async (project: Project): Promise<VersionTag[]> =>
  readTags(withoutPrefix(await project.repository().tagsAtHead(), project.tagPrefix));

/** A project that goes by its tags has a release only where HEAD has one of them. */
async function headTag(project: Project): Promise<VersionTag> {
  const built = builtTag(project);
  const isAtHead = built && (await project.repository().tagsAtHead()).includes(project.tagPrefix + built.name);
  const atHead = await versionTagsAtHead(project);
  const tag = isAtHead ? built : (highest(atHead.filter((each) => !isDateOrBuild(each))) ?? highest(atHead));
  if (tag) return tag;
  throw new ReleaseError('HEAD has no version tag to release; check one out, or make one with "semver cut"');
}

/** The first of these prefixes with which the version has a tag on GitHub, or else here, or else a draft. */
async function prefixInUse(
  project: Project,
  releases: Forge,
  version: Version,
  prefixes: readonly string[],
): Promise<string | undefined> {
  for (const prefix of prefixes) if (await releases.commitOfTag(spelled(project, prefix, version))) return prefix;
  const local = await project.repository().tagNames();
  const among = (tags: readonly string[]): string | undefined =>
    prefixes.find((prefix) => tags.includes(spelled(project, prefix, version)));
  const wanted = prefixes.map((prefix) => spelled(project, prefix, version));
  return among(local) ?? among((await releases.drafts(...wanted)).map(({ tag }) => tag));
}

/** `given` is the value of -p. Without it, a tag that the version has already is used, with or without its `v`. */
export async function chooseTag(project: Project, releases: Forge, given: string | undefined): Promise<Target> {
  if (project.goesByTags) {
    const tag = await headTag(project);
    return { releases, tag: project.tagPrefix + tag.name, version: tag, prefix: '' };
  }
  const version = project.version();
  const usual = project.tagLetter ?? '';
  const prefix = given ?? (await prefixInUse(project, releases, version, [...new Set([usual, ...LETTERS])])) ?? usual;
  return { releases, tag: spelled(project, prefix, version), version, prefix };
}

/** Someone has pushed a version tag, and forgotten the version file. Its old version must not be released again. */
export async function requireBuiltTag(project: Project, { releases, version, prefix }: Target): Promise<void> {
  if (project.goesByTags) return;
  const built = builtTag(project, prefix);
  let [pushed] = versionsLike(version, built ? [built] : []);
  if (!pushed) {
    // Outside CI, a version file that is past HEAD's tag has just been raised or stamped.
    const atHead = versionsLike(version, await versionTagsAtHead(project));
    const top = atHead.some((tag) => compareVersions(tag, version) === 0) ? undefined : highest(atHead);
    const isAhead = top && (readStamp(version) ? compareNumbers : compareVersions)(top, version) > 0;
    pushed = isAhead && (await releases.commitOfTag(project.tagPrefix + top.name)) ? top : undefined;
  }
  if (!pushed || compareVersions(pushed, version) === 0) return;
  throw new ReleaseError(
    `this is a build of the tag ${project.tagPrefix}${pushed.name}, but ${project.versionFiles().source.name} holds ${formatVersion(version)}\n` +
      'Make the two agree, or give -g to release the tag as it is.',
  );
}

/** Warns of a tag that the one which GitHub is about to make will contradict or repeat. */
async function warnOfOtherTags(project: Project, { releases, tag, version, prefix }: Target): Promise<void> {
  const { context } = project;
  if ((await project.repository().tagsAtHead()).includes(tag)) return;
  if ((await project.repository().tagNames()).includes(tag))
    context.warn(`the local tag ${tag} is on another commit than HEAD, where GitHub will make it`);
  if (!LETTERS.includes(prefix)) return;
  const others = LETTERS.filter((letter) => letter !== prefix);
  const other = await prefixInUse(project, releases, version, others);
  if (other !== undefined)
    context.warn(
      `there is a tag or a draft ${spelled(project, other, version)}, but ${tag} will be made; to use the first, leave out -p`,
    );
}

export async function tagFields(project: Project, target: Target, head: string): Promise<TagFields> {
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

// Where a release's tag is, or will be made.
import type { Project } from '../project/project';
import { formatVersion } from '../version/version';
import { ReleaseError } from './errors';
import type { Releases } from './releases';

export interface TagFields {
  tag_name: string;
  /** Where GitHub is to make the tag. Naming it needs more rights, so it is left out when the tag is there. */
  target_commitish?: string;
}

/** Warns of a local tag that the one which GitHub is about to make will contradict or repeat. */
async function warnOfLocalTags(project: Project, tag: string): Promise<void> {
  const { context, tagPrefix } = project;
  const atHead = await project.repository().tagsAtHead();
  if (atHead.includes(tag)) return;
  if ((await project.repository().tagNames()).includes(tag))
    context.warn(`the local tag ${tag} is on another commit than HEAD, where GitHub will make it`);

  const version = formatVersion(await project.buildVersion());
  const prefix = ['v', 'V', ''].find((each) => atHead.includes(tagPrefix + each + version));
  if (prefix === undefined) return;
  const remedy = prefix ? `give -p ${prefix}` : 'leave out -p';
  context.warn(
    `HEAD has the tag ${tagPrefix}${prefix}${version}, but ${tag} will be made; to use the first, ${remedy}`,
  );
}

/** A last job that forgets the -p of the others would publish an empty release beside their draft. */
export async function warnOfTwinDraft(project: Project, releases: Releases, tag: string): Promise<void> {
  const version = formatVersion(await project.buildVersion());
  const plain = project.tagPrefix + version;
  const twin = tag === plain ? `${project.tagPrefix}v${version}` : plain;
  if ((await releases.drafts(twin)).length > 0)
    project.context.warn(`a draft of ${twin} is waiting, but ${tag} will be released without its files; check -p`);
}

export async function tagFields(project: Project, releases: Releases, tag: string): Promise<TagFields> {
  const { commit: head } = await project.repository().head();
  if (!head) throw new ReleaseError('there is no commit to release yet');
  const tagged = await releases.commitOfTag(tag);
  if (!tagged) {
    await warnOfLocalTags(project, tag);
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

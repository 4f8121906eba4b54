// Makes a release: a draft first, then its files, and only then is it published.
import type { Project } from '../project/project';
import { UsageError } from '../system/errors';
import { Drafts } from './drafts';
import { CHECKSUMS, findFiles } from './files';
import { isPrerelease, Publisher, type ReleaseOptions } from './publisher';
import type { Release } from './releases';
import { tagFields, warnOfTwinDraft } from './tag';
import { openReleases, tokenOf } from './target';

export interface ReleaseResult {
  tag: string;
  /** Absent in a dry run, when there is no release yet. */
  url?: string;
  /** The files that were uploaded or, in a dry run, would be. */
  uploaded: string[];
}

const nothingToRelease = (): Error =>
  new UsageError('name the files to release or give notes; with neither, a draft must be waiting');

/** With `mustExist`, no release is created: the run has neither files nor notes, and only publishes a draft. */
export async function publishRelease(
  project: Project,
  patterns: readonly string[],
  options: ReleaseOptions,
  mustExist = false,
): Promise<ReleaseResult> {
  if (mustExist && !tokenOf(project, options)) throw nothingToRelease();
  const files = findFiles(project.context, patterns, options.checksums ? [CHECKSUMS] : []);
  const { releases, tag } = await openReleases(project, options, true);
  const drafts = new Drafts(releases, tag);
  const fields = await tagFields(project, releases, tag);

  let release = await releases.find(tag);
  if (!release && mustExist) [release] = await drafts.all();
  if (!release && mustExist) throw nothingToRelease();
  if (!release && files.length === 0) await warnOfTwinDraft(project, releases, tag);
  if (release && !release.draft && options.notes && !release.notes.startsWith(options.notes.trim().slice(0, 1000)))
    project.context.warn(`${release.url} is published already, so its notes stay as they are`);
  if (!release && !options.dryRun)
    release = await drafts.create({ ...fields, name: tag, prerelease: await isPrerelease(project) });

  const publisher = new Publisher(project, releases, options);
  await publisher.upload(release, files);

  let others: Release[] = [];
  if (release?.draft && !options.draft) {
    const { id } = release;
    others = (await drafts.all()).filter((draft) => draft.id !== id);
    await publisher.gather(release, others);
  }
  if (publisher.wantsChecksums) await publisher.addChecksums(release);

  if (release?.draft && !options.dryRun) {
    const drafted = [release, ...others].find(({ notes }) => notes)?.notes ?? '';
    release = await publisher.finish(release, fields, drafted);
    for (const other of others) await releases.removeDraft(other);
  }
  return { tag, url: release?.url, uploaded: publisher.uploaded };
}

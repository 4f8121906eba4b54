// Makes a release: a draft first, then its files, and only then is it published.
import type { Project } from '../project/project';
import { UsageError } from '../system/errors';
import { lazy } from '../system/lazy';
import { AssetSync } from './asset-sync';
import { fieldsForDraft, requireOneCommit } from './draft-commit';
import { Drafts } from './drafts';
import { ReleaseError } from '../forge/errors';
import { CHECKSUMS, findFiles } from './files';
import { cutToLimit, joinNotes, notesOfDrafts, withGenerated } from './notes';
import type { ReleaseOptions } from './options';
import type { HostedRelease } from '../forge/forge';
import { isLatest, previousTag } from './series';
import { requireBuiltTag, tagFields, type TagFields } from './tag';
import { openReleases, tokenOf, type Target } from './target';

export interface ReleaseResult {
  tag: string;
  /** Absent in a dry run, when there is no release yet. */
  url?: string;
  /** The files that were uploaded or, in a dry run, would be. */
  uploaded: string[];
}

const nothingToRelease = (): Error =>
  new UsageError('name the files to release or give notes; with neither, a draft must be waiting');

function checkOptions({ context }: Project, { releases, version, tag }: Target, options: ReleaseOptions): void {
  if (options.latest && version.prerelease) throw new UsageError(`${tag} is a pre-release, which cannot be the latest`);
  if (options.generateNotes && !releases.isGitHub)
    throw new ReleaseError('Gitea and Forgejo write no notes; pipe "semver changelog" to -notes-file - instead');
  if (options.latest === undefined) return;
  if (!releases.isGitHub) context.warn('-latest has no effect, as Gitea and Forgejo choose the latest release by date');
  else if (options.draft) context.warn('-latest has no effect on a draft; give it to the run that publishes');
}

/** Writes the title and the notes and, unless it is to stay a draft, publishes it. `drafted` are earlier notes. */
async function finishDraft(
  project: Project,
  target: Target,
  options: ReleaseOptions,
  release: HostedRelease,
  fields: TagFields,
  drafted: string,
): Promise<HostedRelease> {
  const { releases, version } = target;
  const published = lazy(() => releases.published());
  let notes = options.notes ?? drafted;
  if (options.generateNotes) {
    const previous_tag_name = await previousTag(project, target, await published());
    const generated = await releases.generateNotes({ ...fields, previous_tag_name });
    notes = options.notes === undefined ? withGenerated(drafted, generated) : joinNotes(options.notes, generated);
  }
  const body = cutToLimit(project.context, notes);
  const changes = {
    ...fields,
    name: options.title || undefined,
    prerelease: version.prerelease !== '',
    body: body === release.notes ? undefined : body,
  };
  if (options.draft) {
    const moves = fields.target_commitish !== undefined && fields.target_commitish !== release.commit;
    return moves || changes.name || changes.body !== undefined ? releases.update(release, changes) : release;
  }
  const latest = options.latest ?? isLatest(project, target, await published());
  return releases.update(release, { ...changes, draft: false, make_latest: String(latest) });
}

/** With `mustExist`, no release is created: the run has neither files nor notes, and only publishes a draft. */
export async function publishRelease(
  project: Project,
  patterns: readonly string[],
  options: ReleaseOptions,
  mustExist = false,
): Promise<ReleaseResult> {
  const { context } = project;
  if (mustExist && !tokenOf(project, options)) throw nothingToRelease();
  const files = findFiles(context, patterns, options.checksums ? [CHECKSUMS] : []);
  const target = await openReleases(project, options, true);
  const { releases, tag, version } = target;
  checkOptions(project, target, options);
  const { commit: head } = await project.repository().head();
  if (!head) throw new ReleaseError('there is no commit to release yet');
  await requireBuiltTag(project, target);
  const drafts = new Drafts(releases, tag);
  let fields = await tagFields(project, target, head);

  let release = await releases.find(tag);
  if (!release && mustExist) [release] = await drafts.all();
  if (!release && mustExist) throw nothingToRelease();
  if (release && !release.draft && options.notes && !release.notes.startsWith(options.notes.trim().slice(0, 1000)))
    context.warn(`${release.url} is published already, so its notes stay as they are`);
  if (!release && !options.dryRun)
    release = await drafts.create({ ...fields, name: options.title || tag, prerelease: version.prerelease !== '' });

  const assets = new AssetSync(context, releases, options);
  const run = { context, releases, head, files };
  if (release?.draft) fields = await fieldsForDraft(run, release, fields, assets.replacesIn(release));
  await assets.upload(release, files);

  let others: HostedRelease[] = [];
  if (release?.draft && !options.draft) {
    const { id } = release;
    others = (await drafts.all()).filter((draft) => draft.id !== id);
    await requireOneCommit(run, others, fields);
    await assets.gather(release, others);
  }
  if (assets.wantsChecksums) await assets.addChecksums(release);

  if (release?.draft && !options.dryRun) {
    release = await finishDraft(project, target, options, release, fields, notesOfDrafts([release, ...others]));
    for (const other of others) await releases.removeDraft(other);
  } else if (release && !options.dryRun && (options.title || options.latest !== undefined)) {
    await releases.update(release, { name: options.title || undefined, make_latest: options.latest?.toString() });
  }
  return { tag, url: release?.url, uploaded: assets.uploaded };
}

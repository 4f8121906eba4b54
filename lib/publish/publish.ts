// Makes a release: a draft first, then its files, and only then is it published.
import { ReleaseError } from '../forge/errors';
import type { HostedRelease } from '../forge/forge';
import type { Unit } from '../project/unit';
import { UsageError } from '../system/errors';
import { lazy } from '../system/lazy';
import { AssetSync } from './asset-sync';
import { Drafts } from './drafts';
import { CHECKSUMS, findFiles } from './files';
import { cutToLimit, mergeNotes, withoutOldRange } from './notes';
import { openTarget, tokenOf, type ReleaseOptions, type Run } from './options';
import { isLatest, previousTag } from './series';
import { commitToTag, requireBuiltTag } from './tag';

export interface ReleaseResult {
  tag: string;
  /** Absent in a dry run, when there is no release yet. */
  url?: string;
  /** The files that were uploaded or, in a dry run, would be. */
  uploaded: string[];
}

const nothingToRelease = (): Error =>
  new UsageError('name the files to release or give notes; with neither, a draft must be waiting');

function checkOptions({ context, forge, options, version, tag }: Run): void {
  if (options.latest && version.prerelease) throw new UsageError(`${tag} is a pre-release, which cannot be the latest`);
  if (options.generateNotes && !forge.generateNotes)
    throw new ReleaseError('Gitea and Forgejo write no notes; pipe "semver changelog" to -notes-file - instead');
  if (options.latest === undefined) return;
  if (!forge.marksLatest) context.warn('-latest has no effect, as Gitea and Forgejo choose the latest release by date');
  else if (options.draft) context.warn('-latest has no effect on a draft; give it to the run that publishes');
}

/** Writes the title and the notes and, unless it is to stay a draft, publishes it. `drafted` are earlier notes. */
async function finishDraft(run: Run, release: HostedRelease, drafted: string, commit?: string): Promise<HostedRelease> {
  const { context, forge, tag, version, options } = run;
  const published = lazy(() => forge.published());
  let notes = options.notes ?? drafted;
  if (options.generateNotes && forge.generateNotes) {
    const generated = await forge.generateNotes({ tag, commit }, await previousTag(run, await published()));
    notes = mergeNotes(options.notes ?? withoutOldRange(drafted, generated), generated);
  }
  notes = cutToLimit(context, notes);
  const changes = {
    tag,
    commit,
    title: options.title || undefined,
    prerelease: version.prerelease !== '',
    notes: notes === release.notes ? undefined : notes,
  };
  if (options.draft) {
    const moves = commit !== undefined && commit !== release.commit;
    return moves || changes.title || changes.notes !== undefined ? forge.update(release, changes) : release;
  }
  const latest = options.latest ?? isLatest(run, await published());
  return forge.update(release, { ...changes, draft: false, latest });
}

/** With `mustExist`, no release is created: the run has neither files nor notes, and only publishes a draft. */
export async function publishRelease(
  unit: Unit,
  patterns: readonly string[],
  options: ReleaseOptions,
  mustExist = false,
): Promise<ReleaseResult> {
  const { context } = unit;
  if (mustExist && !tokenOf(unit, options)) throw nothingToRelease();
  const files = findFiles(context, patterns, options.checksums ? [CHECKSUMS] : []);
  const target = await openTarget(unit, options, true);
  const { forge, tag, version } = target;
  const { commit: head } = await unit.checkout.repository().head();
  if (!head) throw new ReleaseError('there is no commit to release yet');
  const run = { ...target, context, options, head, files };
  checkOptions(run);
  await requireBuiltTag(target);
  const drafts = new Drafts(run);
  let commit = await commitToTag(target, head);

  let release = await forge.find(tag);
  if (!release && mustExist) [release] = await drafts.all();
  if (!release && mustExist) throw nothingToRelease();
  if (release && !release.draft && options.notes && !release.notes.startsWith(options.notes.trim().slice(0, 1000)))
    context.warn(`${release.url} is published already, so its notes stay as they are`);
  const isNew = !release;
  if (!release && !options.dryRun)
    release = await drafts.create({ commit, title: options.title || tag, prerelease: version.prerelease !== '' });

  const assets = new AssetSync(run);
  if (release?.draft) commit = await drafts.commitFor(release, commit !== undefined);
  await assets.upload(release, files);
  let others: HostedRelease[] = [];
  if (release?.draft && !options.draft) {
    others = await drafts.others(release, commit);
    await assets.gather(release, others);
  }
  await assets.renewChecksums(release);

  if (release?.draft && !options.dryRun) {
    const drafted = others.map(({ notes }) => notes).reduce(mergeNotes, release.notes);
    release = await finishDraft(run, release, drafted, commit);
    for (const other of others) await forge.removeDraft(other);
  } else if (release && !options.dryRun) {
    // Gitea handles a pushed tag in the background, and may publish a new draft of that tag before it has its notes.
    const notes = isNew && !release.notes && options.notes ? cutToLimit(context, options.notes) : undefined;
    const changes = { title: options.title || undefined, latest: options.latest, notes };
    if (Object.values(changes).some((value) => value !== undefined)) await forge.update(release, changes);
  }
  return { tag, url: release?.url, uploaded: assets.uploaded };
}

// Makes a release: a draft first, then its files, and only then is it published.
import type { Project } from '../project/project';
import { ownNames } from '../project/tags';
import type { Context } from '../system/context';
import { inParallel } from '../system/parallel';
import { Transfers } from '../system/transfer';
import { compareVersions, parseVersion } from '../version/version';
import { checksumsOf } from './checksums';
import { ReleaseError } from './errors';
import { CHECKSUMS, findFiles, isSame, namesake, type Upload } from './files';
import type { Asset, Releases } from './releases';
import { openReleases, type ReleaseTarget } from './target';
import { Uploader } from './upload';

export interface ReleaseOptions extends ReleaseTarget {
  notes?: string;
  /** Let GitHub write notes from the pull requests, after any `notes`. */
  generateNotes?: boolean;
  /** Leave the release unpublished. */
  draft?: boolean;
  /** Replace released files that differ from the local ones. */
  replace?: boolean;
  /** Add a SHA256SUMS file. */
  checksums?: boolean;
  dryRun?: boolean;
}

export interface ReleaseResult {
  tag: string;
  /** Absent in a dry run, when there is no release yet. */
  url?: string;
  /** The files that were uploaded or, in a dry run, would be. */
  uploaded: string[];
}

const WIDTH = 3;

interface Step {
  file: Upload;
  /** What holds the file's name now. */
  old?: Asset;
}

/** The uploads that are needed. What an earlier build left in a draft must not be published in place of this one. */
function plan(context: Context, files: readonly Upload[], assets: readonly Asset[], replace: boolean): Step[] {
  return files.flatMap((file) => {
    const old = namesake(assets, file.name);
    if (!old?.complete || (replace && !(old.sha256 && isSame(old, file)))) return [{ file, old }];
    if (!isSame(old, file)) context.warn(`the release holds another ${old.name}, which stays; -replace replaces it`);
    return [];
  });
}

/** A fix to an old series must not take "latest" from a newer release. */
async function isLatest(project: Project, releases: Releases, prefix = ''): Promise<boolean> {
  const version = project.version();
  if (version.prerelease) return false;
  const published = (await releases.list()).filter(({ draft, prerelease }) => !draft && !prerelease);
  const names = ownNames(
    project,
    published.map(({ tag }) => tag),
  );
  return names.every((name) => {
    const other = parseVersion(name.startsWith(prefix) ? name.slice(prefix.length) : name);
    return !other || compareVersions(other, version) <= 0;
  });
}

async function commitToRelease(project: Project, tag: string): Promise<string> {
  const { commit } = await project.repository().head();
  if (!commit) throw new ReleaseError('there is no commit to release yet');
  const tagged =
    (await project.repository().tagNames()).includes(tag) && !(await project.repository().tagsAtHead()).includes(tag);
  if (tagged) project.context.warn(`the tag ${tag} is on another commit than HEAD, and GitHub does not move a tag`);
  return commit;
}

export async function publishRelease(
  project: Project,
  patterns: readonly string[],
  options: ReleaseOptions,
): Promise<ReleaseResult> {
  const { context } = project;
  const files = findFiles(context, patterns, options.checksums ? [CHECKSUMS] : []);
  const { releases, tag } = await openReleases(project, options, true);
  const identity = {
    tag_name: tag,
    target_commitish: await commitToRelease(project, tag),
    prerelease: project.version().prerelease !== '',
  };
  const existing = await releases.find(tag);
  const replace = options.replace === true || (existing?.draft === true && !options.draft);
  const held = existing ? await releases.assets(existing) : [];
  const steps = plan(context, files, held, replace);
  const uploaded = steps.map(({ file }) => file.name);
  if (existing?.immutable && !existing.draft && steps.length > 0)
    throw new ReleaseError(`${existing.url} is immutable, so it cannot take ${uploaded.join(', ')}; raise the version`);
  if (options.dryRun)
    return {
      tag,
      url: existing?.url,
      uploaded: options.checksums && steps.length > 0 ? [...uploaded, CHECKSUMS] : uploaded,
    };

  const description = { name: tag, body: options.notes, generate_release_notes: options.generateNotes || undefined };
  const release = existing ?? (await releases.createDraft(tag, { ...identity, ...description }));
  const bytes = steps.reduce((sum, { file }) => sum + file.size, 0);
  const uploader = new Uploader(context, releases, release, new Transfers(context, 'uploading', bytes));
  const placed = await inParallel(steps, WIDTH, ({ file, old }) => uploader.put(file, old));
  // A leftover that `put` has taken over keeps its id, and is now the file itself.
  const untouched = held.filter(({ id }) => !placed.some((asset) => asset.id === id));
  await uploader.tidy(files, untouched);
  if (options.checksums) {
    const assets = await releases.assets(release);
    const [sums, old] = [await checksumsOf(context, releases, files, assets), namesake(assets, CHECKSUMS)];
    const isCurrent = old?.complete && isSame(old, sums) && (old.sha256 !== undefined || steps.length === 0);
    if (sums.size > 0 && !isCurrent) uploaded.push((await uploader.put(sums, old)).name);
  }
  if (!release.draft) return { tag, url: release.url, uploaded };
  // Notes that GitHub generated for the draft must not be overwritten.
  const notes = existing && !options.generateNotes && options.notes !== undefined ? { body: options.notes } : undefined;
  const publishing = options.draft
    ? undefined
    : { draft: false, make_latest: String(await isLatest(project, releases, options.prefix)) };
  const { url } =
    publishing || notes ? await releases.update(release, { ...identity, ...notes, ...publishing }) : release;
  return { tag, url, uploaded };
}

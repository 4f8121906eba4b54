// The steps that fill a release and publish it.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Project } from '../project/project';
import { ownNames } from '../project/tags';
import type { Context } from '../system/context';
import { attempt } from '../system/errors';
import { discard } from '../system/files/scratch';
import { temporaryFolder } from '../system/host';
import { Transfers } from '../system/network/transfer';
import { inParallel } from '../system/parallel';
import { readTag } from '../version/tags';
import { compareVersions } from '../version/version';
import { checksumsOf, hasOwnChecksums } from './checksums';
import { ReleaseError } from './errors';
import { CHECKSUMS, isSame, namesake, type Upload } from './files';
import { Gatherer } from './gather';
import { cutToLimit, joinNotes, withGenerated } from './notes';
import type { Asset, Release, Releases } from './releases';
import type { TagFields } from './tag';
import type { ReleaseTarget } from './target';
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

const UPLOADS_AT_ONCE = 3;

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
  const version = await project.buildVersion();
  if (version.prerelease) return false;
  const published = (await releases.published()).filter(({ prerelease }) => !prerelease);
  const names = ownNames(
    project,
    published.map(({ tag }) => tag),
  );
  return names.every((name) => {
    const other = readTag(name.startsWith(prefix) ? name.slice(prefix.length) : name);
    return !other || compareVersions(other, version) <= 0;
  });
}

export class Publisher {
  /** The names of the files that were uploaded or, in a dry run, would be. */
  readonly uploaded: string[] = [];
  /** The files whose sums this run knows. */
  private readonly known: Upload[] = [];
  private readonly context: Context;
  /** Asked for, or made by an earlier run and now out of date. */
  wantsChecksums: boolean;

  constructor(
    private readonly project: Project,
    private readonly releases: Releases,
    private readonly options: ReleaseOptions,
  ) {
    this.context = project.context;
    this.wantsChecksums = options.checksums === true;
  }

  /** Gives a release the files that it lacks. Only a dry run may have no release. */
  async upload(release: Release | undefined, files: readonly Upload[]): Promise<void> {
    const { context, options } = this;
    const replace = options.replace === true || (release?.draft === true && !options.draft);
    const held = release ? await this.releases.assets(release) : [];
    const steps = plan(context, files, held, replace);
    const names = steps.map(({ file }) => file.name);
    if (release?.immutable && !release.draft && steps.length > 0)
      throw new ReleaseError(`${release.url} is immutable, so it cannot take ${names.join(', ')}; raise the version`);
    this.uploaded.push(...names);
    this.known.push(...files);
    if (steps.length > 0 && !namesake(this.known, CHECKSUMS))
      this.wantsChecksums ||= await hasOwnChecksums(context, this.releases, held);
    if (!release || options.dryRun) return;

    const uploader = this.uploader(release, steps);
    const placed = await inParallel(steps, UPLOADS_AT_ONCE, ({ file, old }) => uploader.put(file, old));
    // A leftover that `put` has taken over keeps its id, and is now the file itself.
    const untouched = held.filter(({ id }) => !placed.some((asset) => asset.id === id));
    await uploader.tidy(files, untouched);
  }

  /** Copies in the files of the tag's other drafts. */
  async gather(release: Release, others: readonly Release[]): Promise<void> {
    const folder = attempt('make a temporary folder', () => mkdtempSync(join(temporaryFolder(), 'duat-release-')));
    try {
      const replaced = this.wantsChecksums ? [...this.known, { name: CHECKSUMS }] : this.known;
      const gatherer = new Gatherer(this.context, this.releases, folder);
      const { files, hasChecksums } = await gatherer.gather(release, others, replaced);
      if (files.length > 0) await this.upload(release, files);
      this.wantsChecksums ||= hasChecksums && others.length > 0;
    } finally {
      discard(folder);
    }
  }

  async addChecksums(release: Release | undefined): Promise<void> {
    if (!release || this.options.dryRun) {
      if (this.uploaded.length > 0) this.uploaded.push(CHECKSUMS);
      return;
    }
    const assets = await this.releases.assets(release);
    const file = await checksumsOf(this.context, this.releases, this.known, assets);
    const old = namesake(assets, CHECKSUMS);
    const isCurrent = old?.complete && isSame(old, file) && (old.sha256 !== undefined || this.uploaded.length === 0);
    if (file.size === 0 || isCurrent) return;
    await this.uploader(release, [{ file }]).put(file, old);
    this.uploaded.push(CHECKSUMS);
  }

  /** Writes the notes and, unless it is to stay a draft, publishes it. `drafted` are the notes of earlier runs. */
  async finish(release: Release, fields: TagFields, drafted: string): Promise<Release> {
    const { project, releases, options } = this;
    const body = cutToLimit(this.context, await this.notes(fields, drafted));
    const changes = {
      ...fields,
      prerelease: await isPrerelease(project),
      body: body === release.notes ? undefined : body,
    };
    if (options.draft) return changes.body === undefined ? release : releases.update(release, changes);
    const makeLatest = await isLatest(project, releases, options.prefix);
    return releases.update(release, { ...changes, draft: false, make_latest: String(makeLatest) });
  }

  private async notes(fields: TagFields, drafted: string): Promise<string> {
    const { notes, generateNotes } = this.options;
    if (!generateNotes) return notes ?? drafted;
    const generated = await this.releases.generateNotes(fields);
    return notes === undefined ? withGenerated(drafted, generated) : joinNotes(notes, generated);
  }

  private uploader(release: Release, steps: readonly Step[]): Uploader {
    const bytes = steps.reduce((sum, { file }) => sum + file.size, 0);
    return new Uploader(this.context, this.releases, release, new Transfers(this.context, 'uploading', bytes));
  }
}

export const isPrerelease = async (project: Project): Promise<boolean> =>
  (await project.buildVersion()).prerelease !== '';

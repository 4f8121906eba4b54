// Brings a release's assets in line with the local files and with the tag's other drafts.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import type { Context } from '../system/context';
import { attempt } from '../system/errors';
import { discard } from '../system/files/scratch';
import { temporaryFolder } from '../system/host';
import { Transfers } from '../system/network/transfer';
import { inParallel } from '../system/parallel';
import { checksumsOf, hasOwnChecksums } from './checksums';
import { ReleaseError } from '../forge/errors';
import { CHECKSUMS, findByName, isSame, sameSized, type Upload } from './files';
import { Gatherer } from './gather';
import type { ReleaseOptions } from './options';
import type { Asset, HostedRelease, Forge } from '../forge/forge';
import { Uploader } from './upload';

const UPLOADS_AT_ONCE = 3;

interface Step {
  file: Upload;
  /** What holds the file's name now. */
  old?: Asset;
}

/** The uploads that are needed. What an earlier build left in a draft must not be published in place of this one. */
function plan(context: Context, files: readonly Upload[], assets: readonly Asset[], replace: boolean): Step[] {
  return files.flatMap((file) => {
    const old = findByName(assets, file.name);
    if (!old?.complete || (replace && !(old.sha256 && isSame(old, file)))) return [{ file, old }];
    if (!isSame(old, file)) context.warn(`the release holds another ${old.name}, which stays; -replace replaces it`);
    return [];
  });
}

export class AssetSync {
  /** The names of the files that were uploaded or, in a dry run, would be. */
  readonly uploaded: string[] = [];
  /** The files whose sums this run knows. */
  private readonly known: Upload[] = [];
  /** Asked for, or made by an earlier run and now out of date. */
  wantsChecksums: boolean;

  constructor(
    private readonly context: Context,
    private readonly releases: Forge,
    private readonly options: ReleaseOptions,
  ) {
    this.wantsChecksums = options.checksums === true;
  }

  /** Whether files of the same names are overwritten. Those of a draft that is being published are an earlier build's. */
  replacesIn(release: HostedRelease | undefined): boolean {
    return this.options.replace === true || (release?.draft === true && !this.options.draft);
  }

  /** Gives a release the files that it lacks. Only a dry run may have no release. */
  async upload(release: HostedRelease | undefined, files: readonly Upload[]): Promise<void> {
    const { context, options } = this;
    const held = release ? await this.releases.assets(release) : [];
    await this.releases.addSums(sameSized(held, files));
    const steps = plan(context, files, held, this.replacesIn(release));
    const names = steps.map(({ file }) => file.name);
    if (release?.immutable && !release.draft && steps.length > 0)
      throw new ReleaseError(`${release.url} is immutable, so it cannot take ${names.join(', ')}; raise the version`);
    this.uploaded.push(...names);
    this.known.push(...files);
    if (steps.length > 0 && !findByName(this.known, CHECKSUMS))
      this.wantsChecksums ||= await hasOwnChecksums(context, this.releases, held);
    if (!release || options.dryRun) return;

    const uploader = this.uploader(release, steps);
    const placed = await inParallel(steps, UPLOADS_AT_ONCE, ({ file, old }) => uploader.put(file, old));
    // A leftover that `put` has taken over keeps its id, and is now the file itself.
    const untouched = held.filter(({ id }) => !placed.some((asset) => asset.id === id));
    await uploader.tidy(files, untouched);
  }

  /** Copies in the files of the tag's other drafts. */
  async gather(release: HostedRelease, others: readonly HostedRelease[]): Promise<void> {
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

  async addChecksums(release: HostedRelease | undefined): Promise<void> {
    if (!release || this.options.dryRun) {
      if (this.uploaded.length > 0) this.uploaded.push(CHECKSUMS);
      return;
    }
    const assets = await this.releases.assets(release);
    const file = await checksumsOf(this.context, this.releases, this.known, assets);
    const old = findByName(assets, CHECKSUMS);
    const isCurrent = old?.complete && isSame(old, file) && (old.sha256 !== undefined || this.uploaded.length === 0);
    if (file.size === 0 || isCurrent) return;
    await this.uploader(release, [{ file }]).put(file, old);
    this.uploaded.push(CHECKSUMS);
  }

  private uploader(release: HostedRelease, steps: readonly Step[]): Uploader {
    const bytes = steps.reduce((sum, { file }) => sum + file.size, 0);
    return new Uploader(this.context, this.releases, release, new Transfers(this.context, 'uploading', bytes));
  }
}

// Gets files into a release, whatever a broken try has left there and whatever parallel jobs do meanwhile.
import { ReleaseError } from '../forge/errors';
import type { Asset, HostedRelease, Upload } from '../forge/forge';
import { sleep } from '../system/host';
import { retrying, TransientError } from '../system/network/retry';
import { Transfers } from '../system/network/transfer';
import { inParallel } from '../system/parallel';
import { differentFiles, isCopy, isSame, named, successorName } from './assets';
import type { Run } from './options';

const UPLOADS_AT_ONCE = 3;
const MAX_ROUNDS = 30;
const PAUSE_MS = 200;

export class Uploader {
  hasSent = false;
  /** Names that the server has changed in a manner that `isNamed` does not foresee. They cannot be looked for. */
  private readonly untraceable = new Set<string>();

  constructor(
    private readonly run: Run,
    private readonly release: HostedRelease,
    private readonly mayReplace: (asset: Asset) => boolean,
  ) {}

  /**
   * No server locks a release for one job. So each job looks again after every change of its own, and ends only when
   * the release holds its files. Whichever job makes the final change thus leaves the release right.
   */
  async settle(look: () => Promise<{ assets: readonly Asset[]; files: readonly Upload[] }>): Promise<void> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const { assets, files } = await look();
      if (!(await this.mend(assets, files))) return;
      // Jobs that undo each other's work get out of step.
      await sleep(Math.random() * PAUSE_MS * round);
    }
    throw new ReleaseError(`other jobs keep changing the files of ${this.release.url}; run this again when they end`);
  }

  /** Tells whether anything had to be changed. */
  private async mend(assets: readonly Asset[], files: readonly Upload[]): Promise<boolean> {
    // In a published release a job removes copies only of its own files, which it can put back if another job interferes.
    const surplus = new Set(assets.filter((asset) => this.release.draft && isCopy(asset, assets)));
    const uploads: ((transfers: Transfers) => Promise<void>)[] = [];
    let bytes = 0;
    for (const file of files.filter(({ name }) => !this.untraceable.has(name))) {
      const holders = named(assets, file.name);
      const stale = holders.filter((asset) => !asset.complete || (this.mayReplace(asset) && !isSame(asset, file)));
      const [oldest, ...later] = holders.filter((asset) => !stale.includes(asset));
      const copies = later.filter((asset) => isSame(asset, file));
      if (oldest && !isSame(oldest, file)) {
        // Of different files that parallel jobs bring under one name, the first to arrive stays.
        await this.remove(copies);
        throw differentFiles(file.name);
      }
      const spare = successorName(file.name);
      const leftovers = files.some(({ name }) => name === spare) ? [] : named(assets, spare);
      const successor = oldest ? undefined : leftovers.find((asset) => isSame(asset, file));
      for (const asset of oldest ? [...stale, ...copies, ...leftovers] : leftovers)
        if (asset !== successor) surplus.add(asset);
      if (oldest) continue;
      uploads.push((transfers) => this.put(transfers, file, stale, successor));
      bytes += file.size;
    }
    await this.remove([...surplus]);
    const transfers = new Transfers(this.run.context, 'uploading', bytes);
    await inParallel(uploads, UPLOADS_AT_ONCE, (upload) => upload(transfers));
    this.hasSent ||= uploads.length > 0;
    return surplus.size > 0 || uploads.length > 0;
  }

  /** People may be downloading a published file, so it goes only once its successor has arrived. */
  private async put(transfers: Transfers, file: Upload, stale: Asset[], successor?: Asset): Promise<void> {
    if (successor || (!this.release.draft && stale.some(({ complete }) => complete))) {
      successor ??= await this.send(transfers, file, successorName(file.name));
      if (!successor) return;
      await this.remove(stale);
      return this.run.forge.rename(this.release, successor, file.name);
    }
    await this.remove(stale);
    const asset = await this.send(transfers, file, file.name);
    if (asset && !asset.isNamed(file.name)) this.untraceable.add(file.name);
  }

  /** Uploads with retries. It gives undefined when the name turns out to be taken, which the next round looks into. */
  private send(transfers: Transfers, file: Upload, name: string): Promise<Asset | undefined> {
    const { context, forge } = this.run;
    let hasTried = false;
    return retrying(context, async () => {
      const left = hasTried ? named(await forge.assets(this.release), name) : [];
      if (left.some(({ complete }) => complete)) return undefined;
      await this.remove(left);
      hasTried = true;
      const asset = await forge.upload(this.release, name, file.size, transfers.watch(file.read()));
      if (!asset) throw new TransientError(`the release refuses ${name}, as it has a file of that name`);
      if (isSame(asset, file)) return asset;
      await this.remove([asset]);
      throw new TransientError(`${name} arrived at GitHub damaged, or changed while it was being uploaded`);
    });
  }

  private async remove(assets: readonly Asset[]): Promise<void> {
    for (const asset of assets) await this.run.forge.remove(this.release, asset);
  }
}

// Gets files into a release, whatever a broken try has left there and whatever parallel jobs do meanwhile.
import { ReleaseError } from '../forge/errors';
import type { Asset, Forge, HostedRelease } from '../forge/forge';
import type { Context } from '../system/context';
import { sleep } from '../system/host';
import { retrying, TransientError } from '../system/network/retry';
import { Transfers } from '../system/network/transfer';
import { inParallel } from '../system/parallel';
import { differentFiles, isCopy, isSame, successorName, type Upload } from './files';

const UPLOADS_AT_ONCE = 3;
const MAX_ROUNDS = 30;
const PAUSE_MS = 200;

/** What a release holds, and the files that it should hold. */
interface Survey {
  assets: readonly Asset[];
  files: readonly Upload[];
}

export class Uploader {
  /** The names of the files that were sent. */
  readonly sent = new Set<string>();
  /** The assets that they became, by id. These need no download to be compared. */
  private readonly own = new Map<number, Upload>();

  constructor(
    private readonly context: Context,
    private readonly forge: Forge,
    private readonly release: HostedRelease,
    private readonly mayReplace: (asset: Asset) => boolean,
  ) {}

  /**
   * No server locks a release for one job. So each job looks again after every change of its own, and ends only when
   * it finds nothing to do. Whichever job makes the final change thus leaves the release right.
   */
  async settle(survey: (own: ReadonlyMap<number, Upload>) => Promise<Survey>): Promise<void> {
    for (let round = 0; round < MAX_ROUNDS; round++) {
      if (!(await this.mend(await survey(this.own)))) return;
      // Jobs that undo each other's work get out of step.
      await sleep(Math.random() * PAUSE_MS * round);
    }
    throw new ReleaseError(`other jobs keep changing the files of ${this.release.url}; run this again when they end`);
  }

  /** Whether anything had to be changed. */
  private async mend({ assets, files }: Survey): Promise<boolean> {
    const surplus = new Set(assets.filter((asset) => isCopy(asset, assets)));
    const missing: { file: Upload; stale: Asset[]; successor?: Asset }[] = [];
    for (const file of files) {
      const named = assets.filter((asset) => asset.isNamed(file.name) || this.isOwnRenamed(asset, file));
      const stale = named.filter((asset) => !asset.complete || (this.mayReplace(asset) && !this.holds(asset, file)));
      const kept = named.filter((asset) => !stale.includes(asset));
      await this.yieldToOlder(file, kept);
      const spare = successorName(file.name);
      const leftovers = files.some(({ name }) => name === spare) ? [] : assets.filter((asset) => asset.isNamed(spare));
      const successor = kept.length === 0 ? leftovers.find((asset) => this.holds(asset, file)) : undefined;
      for (const asset of leftovers) if (asset !== successor) surplus.add(asset);
      if (kept.length === 0) missing.push({ file, stale, successor });
      else for (const asset of stale) surplus.add(asset);
    }
    await this.remove([...surplus]);
    const bytes = missing.reduce((sum, { file }) => sum + file.size, 0);
    const transfers = new Transfers(this.context, 'uploading', bytes);
    await inParallel(missing, UPLOADS_AT_ONCE, ({ file, stale, successor }) =>
      this.put(transfers, file, stale, successor),
    );
    return surplus.size > 0 || missing.length > 0;
  }

  private holds(asset: Asset, file: Upload): boolean {
    return asset.complete && (this.own.get(asset.id)?.sha256 === file.sha256 || isSame(asset, file));
  }

  /** A server may change a name in a manner that `isNamed` does not foresee. */
  private isOwnRenamed(asset: Asset, file: Upload): boolean {
    return this.own.get(asset.id) === file && !asset.isNamed(successorName(file.name));
  }

  /** Of different files that parallel jobs bring under one name, the first to arrive stays. */
  private async yieldToOlder(file: Upload, kept: readonly Asset[]): Promise<void> {
    if (!kept[0] || this.holds(kept[0], file)) return;
    await this.remove(kept.filter(({ id }) => this.own.has(id)));
    throw differentFiles(file.name);
  }

  /** People may be downloading a published file, so it goes only once its successor has arrived. */
  private async put(transfers: Transfers, file: Upload, stale: Asset[], successor?: Asset): Promise<void> {
    this.sent.add(file.name);
    if (!successor && (this.release.draft || !stale.some(({ complete }) => complete))) {
      await this.remove(stale);
      await this.send(transfers, file, file.name);
      return;
    }
    successor ??= await this.send(transfers, file, successorName(file.name));
    if (!successor) return;
    await this.remove(stale);
    await this.forge.rename(this.release, successor, file.name);
  }

  /** Uploads with retries. It gives undefined when the name turns out to be taken, which the next round looks into. */
  private send(transfers: Transfers, file: Upload, name: string): Promise<Asset | undefined> {
    let hasTried = false;
    return retrying(this.context, async () => {
      const left = hasTried ? (await this.forge.assets(this.release)).filter((asset) => asset.isNamed(name)) : [];
      if (left.some(({ complete }) => complete)) return undefined;
      await this.remove(left);
      hasTried = true;
      const asset = await this.forge.upload(this.release, name, file.size, transfers.watch(file.read()));
      if (!asset) throw new TransientError(`the release refuses ${name}, as it has a file of that name`);
      if (asset.complete && isSame({ ...asset, sha256: asset.sha256 ?? file.sha256 }, file)) {
        this.own.set(asset.id, file);
        return asset;
      }
      await this.remove([asset]);
      throw new TransientError(`${name} arrived at GitHub damaged, or changed while it was being uploaded`);
    });
  }

  private async remove(assets: readonly Asset[]): Promise<void> {
    for (const asset of assets) await this.forge.remove(this.release, asset);
  }
}

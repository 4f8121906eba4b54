// Gets one file into a release, whatever a broken try has left there.
import type { Context } from '../system/context';
import { retrying, TransientError } from '../system/network/retry';
import type { Transfers } from '../system/network/transfer';
import { GitHubRefusal, unlessMissing } from '../forge/errors';
import { isSame, findByName, type Upload } from './files';
import type { Asset, HostedRelease, Forge } from '../forge/forge';

const successorName = ({ name }: Upload): string => `${name}.replacement`;

export class Uploader {
  constructor(
    private readonly context: Context,
    private readonly releases: Forge,
    private readonly release: HostedRelease,
    private readonly transfers: Transfers,
  ) {}

  /** People may be downloading a published file, so `old` goes only once its successor has arrived. */
  async put(file: Upload, old?: Asset): Promise<Asset> {
    if (old?.complete && !this.release.draft) {
      const successor = await this.send(file, successorName(file), true);
      await this.releases.remove(old);
      const renamed = await this.releases.rename(successor, old.name).catch(unlessMissing);
      if (renamed) return renamed;
      // A parallel run has deleted the new file, taking it for the remains of an interrupted one.
      const asset = await this.send(file, file.name, false);
      await this.releases.remove(successor);
      return asset;
    }
    if (old) await this.releases.remove(old);
    return this.send(file, file.name, false);
  }

  /** Removes what interrupted runs have left of these files among the `assets`. Gitea lets a name stand twice. */
  async tidy(files: readonly Upload[], assets: readonly Asset[]): Promise<void> {
    for (const { name } of files) {
      for (const copy of assets.filter((asset) => asset.name === name).slice(1)) await this.releases.remove(copy);
    }
    for (const name of files.map(successorName)) {
      const left = !files.some((file) => file.name === name) && findByName(assets, name);
      if (left) await this.releases.remove(left);
    }
  }

  /**
   * Uploads with retries. An asset that has the name is deleted if it is broken, came from an earlier try, or is
   * `disposable`.
   */
  private send(file: Upload, name: string, disposable: boolean): Promise<Asset> {
    let tried = false;
    let refused: GitHubRefusal | undefined;
    return retrying(this.context, async () => {
      const left = tried && findByName(await this.releases.assets(this.release), name);
      if (left && left.complete && isSame(left, file) && (left.sha256 || !disposable)) return left;
      if (left && left.complete && refused && !disposable) throw refused;
      if (left) await this.releases.remove(left);
      tried = true;
      try {
        const asset = await this.releases.upload(this.release, name, file.size, this.transfers.watch(file.read()));
        if (asset.complete && isSame(asset, file)) return asset;
        await this.releases.remove(asset);
        throw new TransientError(`${name} arrived at GitHub damaged, or changed while it was being uploaded`);
      } catch (error) {
        if (!(error instanceof GitHubRefusal) || !error.codes.includes('already_exists')) throw error;
        refused = error;
        throw new TransientError(error.message);
      }
    });
  }
}

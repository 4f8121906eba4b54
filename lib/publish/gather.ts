// Collects the files of a tag's other drafts, so that the one which is published holds them all.
import { join } from 'node:path';
import type { Context } from '../system/context';
import { statOf } from '../system/files/read';
import { hasOwnChecksums } from './checksums';
import { ReleaseError, unlessMissing } from '../forge/errors';
import { CHECKSUMS, isSame, findByName, uploadOf, type Upload } from './files';
import type { Asset, HostedRelease, Forge } from '../forge/forge';

export interface Gathered {
  /** What the main draft lacks. */
  files: Upload[];
  /** Whether a draft has a list of checksums, which must now be made anew. */
  hasChecksums: boolean;
}

export class Gatherer {
  /** `folder` takes the downloads. */
  constructor(
    private readonly context: Context,
    private readonly releases: Forge,
    private readonly folder: string,
  ) {}

  /** What the drafts hold under the `replaced` names is of no interest, as this run uploads those files itself. */
  async gather(
    main: HostedRelease,
    others: readonly HostedRelease[],
    replaced: readonly { name: string }[],
  ): Promise<Gathered> {
    const gathered: Gathered = { files: [], hasChecksums: false };
    const kept: Asset[] = [];
    const unfinished: Asset[] = [];
    for (const draft of [main, ...others]) {
      // The list may still show a draft that has been removed.
      const assets = (await this.releases.assets(draft).catch(unlessMissing)) ?? [];
      for (const asset of assets.filter(({ name }) => !findByName(replaced, name))) {
        const rival = findByName(kept, asset.name);
        if (!asset.complete) {
          unfinished.push(asset);
        } else if (asset.name === CHECKSUMS && (await hasOwnChecksums(this.context, this.releases, assets))) {
          gathered.hasChecksums = true;
        } else if (rival) {
          await this.requireSame(main.tag, rival, asset);
        } else {
          kept.push(asset);
          if (draft !== main) gathered.files.push(await this.download(asset));
        }
      }
    }
    const lost = unfinished.find(({ name }) => !findByName(kept, name));
    if (lost) {
      throw new ReleaseError(
        `a draft of ${main.tag} holds an unfinished upload of ${lost.name}, so nothing is published\nLet its job finish or run it again, or delete the file from the draft.`,
      );
    }
    return gathered;
  }

  private async requireSame(tag: string, first: Asset, second: Asset): Promise<void> {
    const firstSum = first.sha256 ?? (await this.download(first)).sha256;
    const secondSum = second.sha256 ?? (await this.download(second)).sha256;
    if (firstSum === secondSum) return;
    throw new ReleaseError(
      `two drafts of ${tag} hold different files named ${first.name}, so nothing is published\nName the right file in this run, or delete the wrong one from its draft.`,
    );
  }

  private async download(asset: Asset): Promise<Upload> {
    const path = join(this.folder, String(asset.id));
    await this.releases.save(asset, path);
    const file = uploadOf(path, asset.name, statOf(path)?.size ?? 0);
    if (!isSame(asset, file)) throw new ReleaseError(`${asset.name} arrived from its draft damaged; run this again`);
    return file;
  }
}

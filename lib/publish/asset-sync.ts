// Brings a release's assets in line with the local files and with the tag's other drafts.
import { ReleaseError, unlessMissing } from '../forge/errors';
import type { Asset, HostedRelease, Upload } from '../forge/forge';
import { checksumsOf, isSame, named, needsComparing, successorName, withoutCopies } from './assets';
import { CHECKSUMS } from './files';
import type { ReleaseOptions, Run } from './options';
import { Uploader } from './upload';

/** Whether files of the same names are overwritten. Those of a draft that is being published are an earlier build's. */
export const replacesIn = (release: HostedRelease | undefined, options: ReleaseOptions): boolean =>
  options.replace === true || (release?.draft === true && !options.draft);

const isList = ({ name }: Upload): boolean => name.toUpperCase() === CHECKSUMS;
/** A new list would break a signature, such as SHA256SUMS.asc. */
const signsList = ({ name }: Upload): boolean => name.startsWith(`${CHECKSUMS}.`) && name !== successorName(CHECKSUMS);

export class AssetSync {
  /** The names of the files that were uploaded or, in a dry run, would be. */
  readonly uploaded: string[] = [];
  /** Asked for, or made by another run. */
  private wantsChecksums: boolean;

  constructor(private readonly run: Run) {
    this.wantsChecksums = run.options.checksums === true;
  }

  /** Gives a release the files that it lacks. Only a dry run may have no release. */
  async upload(release: HostedRelease | undefined, given: readonly Upload[]): Promise<void> {
    const { context, forge, options } = this.run;
    const held = release ? await forge.assets(release, needsComparing(given)) : [];
    const replaces = replacesIn(release, options);
    const files: Upload[] = [];
    for (const file of given) {
      const [old] = replaces ? [] : withoutCopies(named(held, file.name));
      if (!old || isSame(old, file)) files.push(file);
      else context.warn(`the release holds another ${old.name}, which stays; -replace replaces it`);
    }
    const lacking = files.filter((file) => !named(held, file.name).some((asset) => isSame(asset, file)));
    const names = lacking.map(({ name }) => name);
    if (release?.immutable && !release.draft && names.length > 0)
      throw new ReleaseError(`${release.url} is immutable, so it cannot take ${names.join(', ')}; raise the version`);
    this.uploaded.push(...names);
    if (release && names.length > 0) await this.noticeChecksums(release);
    if (!release || options.dryRun) return;

    const isNew = (asset: Asset): boolean => !held.some(({ id }) => id === asset.id);
    const uploader = new Uploader(this.run, release, (asset) => replaces && !isNew(asset));
    await uploader.settle(async () => ({ files, assets: await forge.assets(release, needsComparing(files)) }));
    if (names.length > 0) await this.noticeChecksums(release, isNew);
  }

  /** Copies in the files of the tag's other drafts, apart from those that this run brings itself. */
  async gather(main: HostedRelease, others: readonly HostedRelease[]): Promise<void> {
    const { forge, files } = this.run;
    const needsSum = others.length > 0 ? () => true : needsComparing([]);
    const kept: Asset[] = [];
    const lacking: Asset[] = [];
    const unfinished: Asset[] = [];
    // The list may still show a draft that has been removed.
    for (const draft of [main, ...others]) await this.noticeChecksums(draft).catch(unlessMissing);
    for (const draft of [main, ...others]) {
      for (const asset of (await forge.assets(draft, needsSum).catch(unlessMissing)) ?? []) {
        if (files.some(({ name }) => asset.isNamed(name)) || (this.wantsChecksums && isList(asset))) continue;
        const [rival] = named(kept, asset.name);
        if (!asset.complete) {
          unfinished.push(asset);
        } else if (!rival) {
          kept.push(asset);
          if (draft !== main) lacking.push(asset);
        } else if (!isSame(asset, rival)) {
          const holders = others.length > 0 ? `two drafts of ${main.tag} hold` : `the draft of ${main.tag} holds`;
          throw new ReleaseError(
            `${holders} different files named ${rival.name}, so nothing is published\nName the right file in this run, or delete the wrong one from its draft.`,
          );
        }
      }
    }
    const lost = unfinished.find(({ name }) => named(kept, name).length === 0);
    if (lost)
      throw new ReleaseError(
        `a draft of ${main.tag} holds an unfinished upload of ${lost.name}, so nothing is published\nLet its job finish or run it again, or delete the file from the draft.`,
      );
    if (lacking.length > 0) await this.upload(main, lacking);
  }

  async renewChecksums(release: HostedRelease | undefined): Promise<void> {
    if (!this.wantsChecksums) return;
    if (!release || this.run.options.dryRun) {
      if (this.uploaded.length > 0) this.uploaded.push(CHECKSUMS);
      return;
    }
    const uploader = new Uploader(this.run, release, () => true);
    await uploader.settle(async () => {
      const assets = await this.run.forge.assets(release, () => true);
      const list = checksumsOf(assets);
      return { assets, files: list.size > 0 ? [list] : [] };
    });
    if (uploader.hasSent) this.uploaded.push(CHECKSUMS);
  }

  /**
   * A list that is exactly what -checksums would make is kept current. Any other is the user's own. One that `isNew`
   * comes from a parallel job, and may lack the files that arrived after it.
   */
  private async noticeChecksums(release: HostedRelease, isNew?: (list: Asset) => boolean): Promise<void> {
    const { forge, files } = this.run;
    if (this.wantsChecksums || this.uploaded.includes(CHECKSUMS) || files.some(isList) || files.some(signsList)) return;
    const assets = await forge.assets(release, (_asset, all) => all.some(isList));
    const covered = (list: Asset): Asset[] => (isNew?.(list) ? assets.filter(({ id }) => id < list.id) : assets);
    const isMade = (list: Asset): boolean => list.name === CHECKSUMS && isSame(list, checksumsOf(covered(list)));
    this.wantsChecksums = !assets.some(signsList) && assets.some(isMade);
  }
}

// Brings a release's assets in line with the local files, and keeps its list of checksums current.
import { ReleaseError } from '../forge/errors';
import type { Asset, Forge, HostedRelease } from '../forge/forge';
import type { Context } from '../system/context';
import { checksumsOf, isListOf, signsChecksums } from './checksums';
import { CHECKSUMS, isSame, needsComparing, withoutCopies, type Upload } from './files';
import type { ReleaseOptions } from './options';
import { Uploader } from './upload';

export class AssetSync {
  /** The names of the files that were uploaded or, in a dry run, would be. */
  readonly uploaded: string[] = [];
  /** The names of all that this run brings. */
  readonly given: { name: string }[] = [];
  /** Asked for, or made by another run and now out of date. */
  wantsChecksums: boolean;

  constructor(
    private readonly context: Context,
    private readonly forge: Forge,
    private readonly options: ReleaseOptions,
  ) {
    this.wantsChecksums = options.checksums === true;
  }

  /** Whether files of the same names are overwritten. Those of a draft that is being published are an earlier build's. */
  replacesIn(release: HostedRelease | undefined): boolean {
    return this.options.replace === true || (release?.draft === true && !this.options.draft);
  }

  /** Gives a release the files that it lacks. Only a dry run may have no release. */
  async upload(release: HostedRelease | undefined, given: readonly Upload[]): Promise<void> {
    const held = release ? await this.forge.assets(release, needsComparing(given)) : [];
    const replaces = this.replacesIn(release);
    const files = replaces ? given : given.filter((file) => !this.isHeldBack(file, held));
    const lacking = files.filter((file) => !held.some((asset) => asset.isNamed(file.name) && isSame(asset, file)));
    const names = lacking.map(({ name }) => name);
    if (release?.immutable && !release.draft && names.length > 0)
      throw new ReleaseError(`${release.url} is immutable, so it cannot take ${names.join(', ')}; raise the version`);
    this.uploaded.push(...names);
    this.given.push(...given);
    if (release && names.length > 0) this.wantsChecksums ||= await this.hasMadeChecksums(release);
    if (!release || this.options.dryRun) return;

    const wasHeld = (asset: Asset): boolean => held.some(({ id }) => id === asset.id);
    const uploader = new Uploader(this.context, this.forge, release, (asset) => replaces && wasHeld(asset));
    await uploader.settle(async (own) => ({
      files,
      assets: await this.forge.assets(release, needsComparing(files, own)),
    }));
    if (names.length > 0) this.wantsChecksums ||= await this.hasMadeChecksums(release, (list) => !wasHeld(list));
  }

  /** Whether -checksums made the release's list. One that `isNew`, from a parallel job, lacks the files that came after it. */
  async hasMadeChecksums(release: HostedRelease, isNew?: (list: Asset) => boolean): Promise<boolean> {
    if (this.given.some((file) => file.name.toUpperCase() === CHECKSUMS || signsChecksums(file))) return false;
    const isList = ({ name }: Asset): boolean => name === CHECKSUMS;
    const assets = await this.forge.assets(release, (_asset, all) => all.some(isList) && !all.some(signsChecksums));
    if (assets.some(signsChecksums)) return false;
    const covered = (list: Asset): Asset[] => (isNew?.(list) ? assets.filter(({ id }) => id < list.id) : assets);
    return assets.some((list) => isList(list) && isListOf(list, covered(list)));
  }

  async addChecksums(release: HostedRelease | undefined): Promise<void> {
    if (!release || this.options.dryRun) {
      if (this.uploaded.length > 0) this.uploaded.push(CHECKSUMS);
      return;
    }
    const uploader = new Uploader(this.context, this.forge, release, () => true);
    await uploader.settle(async () => {
      const assets = await this.forge.assets(release, () => true);
      const list = checksumsOf(assets);
      return { assets, files: list.size > 0 ? [list] : [] };
    });
    this.uploaded.push(...uploader.sent);
  }

  /** Whether the release holds another file of this name, which then stays. */
  private isHeldBack(file: Upload, held: readonly Asset[]): boolean {
    const [old] = withoutCopies(held.filter((asset) => asset.complete && asset.isNamed(file.name)));
    if (!old || isSame(old, file)) return false;
    this.context.warn(`the release holds another ${old.name}, which stays; -replace replaces it`);
    return true;
  }
}

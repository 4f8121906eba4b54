// GitHub allows a tag many drafts, and its list shows a new one late. So parallel jobs may each make their own.
import { ReleaseError, unlessMissing } from '../forge/errors';
import type { Asset, HostedRelease, ReleaseFields } from '../forge/forge';
import { nameSome } from '../system/errors';
import { clock, sleep } from '../system/host';
import { replacesIn } from './asset-sync';
import { isSame, named, needsComparing } from './assets';
import { CHECKSUMS } from './files';
import type { Run } from './options';

/** How long the list is given to show the drafts that were there when a run began. */
const LAG_MS = 3000;
/** How long to look for a draft that is known to exist. */
const PATIENCE_MS = 15_000;
const POLL_MS = 500;

const short = (commit = ''): string => commit.slice(0, 8);

const mixture = (foreign: string, commit: string): Error =>
  new ReleaseError(
    `${foreign}, which would be mixed with the files of ${short(commit)}\n` +
      'Give those files too, with -replace, or delete the draft and build them all again.',
  );

export class Drafts {
  private readonly started = clock();
  private isListCurrent = false;

  constructor(private readonly run: Run) {}

  /** Every draft of the tag, oldest first, once the list has caught up. */
  async all(): Promise<HostedRelease[]> {
    if (!this.isListCurrent) await sleep(Math.max(this.started + LAG_MS - clock(), 0));
    return this.run.forge.drafts(this.run.tag);
  }

  /** Makes a draft. If there turns out to be an older one, or a published release, that is used in its place. */
  async create(fields: ReleaseFields): Promise<HostedRelease> {
    const { forge, tag } = this.run;
    const made = await forge.createDraft(tag, fields);
    const deadline = clock() + PATIENCE_MS;
    for (;;) {
      // A list that shows a draft also shows all older ones.
      this.isListCurrent = (await forge.drafts(tag)).some(({ id }) => id === made.id);
      const first = (await forge.find(tag)) ?? made;
      if (this.isListCurrent || !first.draft || clock() > deadline) {
        if (first.draft && first.id > made.id) return made;
        if (first.id !== made.id) await forge.removeDraft(made);
        return first;
      }
      await sleep(POLL_MS);
    }
  }

  /** Where a `newTag` is to be made: at HEAD, unless the draft keeps files that were built from another commit. */
  async commitFor(draft: HostedRelease, newTag: boolean): Promise<string | undefined> {
    const { context, forge, options, head, files } = this.run;
    const replaces = replacesIn(draft, options);
    const foreign = await this.foreignFiles(draft, head, replaces);
    if (!foreign) return newTag ? head : undefined;
    if (!newTag) {
      context.warn(`${foreign}, and HEAD is ${short(head)}; the tag exists, and is not moved`);
      return undefined;
    }
    const held = await forge.assets(draft);
    if (files.some(({ name }) => replaces || named(held, name).length === 0)) throw mixture(foreign, head);
    context.warn(`${foreign}, so the tag goes there, and not to HEAD`);
    return draft.commit;
  }

  /** The drafts whose files are to be gathered into `main`. If a tag is made at `commit`, they must all come from it. */
  async others(main: HostedRelease, commit: string | undefined): Promise<HostedRelease[]> {
    const others = (await this.all()).filter(({ id }) => id !== main.id);
    for (const draft of others) {
      const foreign = commit && (await this.foreignFiles(draft, commit, true));
      if (foreign) throw mixture(foreign, commit);
    }
    return others;
  }

  /** Describes any files of a draft that were built at another commit, and that this run does not bring anew. */
  private async foreignFiles(draft: HostedRelease, commit: string, replaces: boolean): Promise<string | undefined> {
    const { forge, files } = this.run;
    if (!draft.commit || draft.commit === commit) return undefined;
    const held = (await forge.assets(draft, needsComparing(files)).catch(unlessMissing)) ?? [];
    const isBrought = (asset: Asset): boolean =>
      files.some((file) => asset.isNamed(file.name) && (replaces || isSame(asset, file)));
    const foreign = held.filter((asset) => asset.complete && asset.name !== CHECKSUMS && !isBrought(asset));
    if (foreign.length === 0) return undefined;
    return `a draft of ${draft.tag} holds ${nameSome(foreign.map(({ name }) => name))} from the commit ${short(draft.commit)}`;
  }
}

// GitHub allows a tag many drafts, and its list shows a new one late. So parallel jobs may each make their own.
import { clock, sleep } from '../system/host';
import type { Forge, HostedRelease, ReleaseFields } from '../forge/forge';

/** How long the list is given to show the drafts that were there when a run began. */
const LAG_MS = 3000;
/** How long to look for a draft that is known to exist. */
const PATIENCE_MS = 15_000;
const POLL_MS = 500;

export class Drafts {
  private readonly started = clock();
  private isListCurrent = false;

  constructor(
    private readonly forge: Forge,
    private readonly tag: string,
  ) {}

  /** Every draft of the tag, oldest first, once the list has caught up. */
  async all(): Promise<HostedRelease[]> {
    if (!this.isListCurrent) await sleep(Math.max(this.started + LAG_MS - clock(), 0));
    return this.forge.drafts(this.tag);
  }

  /** Makes a draft. If there turns out to be an older one, or a published release, that is used in its place. */
  async create(fields: ReleaseFields): Promise<HostedRelease> {
    const made = await this.forge.createDraft(this.tag, fields);
    const deadline = clock() + PATIENCE_MS;
    for (;;) {
      // A list that shows a draft also shows all older ones.
      this.isListCurrent = (await this.forge.drafts(this.tag)).some(({ id }) => id === made.id);
      const first = (await this.forge.find(this.tag)) ?? made;
      if (this.isListCurrent || !first.draft || clock() > deadline) {
        if (first.draft && first.id > made.id) return made;
        if (first.id !== made.id) await this.forge.removeDraft(made);
        return first;
      }
      await sleep(POLL_MS);
    }
  }
}

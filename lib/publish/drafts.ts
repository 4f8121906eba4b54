// GitHub allows a tag many drafts, and its list shows a new one late. So parallel jobs may each make their own.
import { clock, sleep } from '../system/host';
import type { HostedRelease, Forge } from '../forge/forge';

/** How long the list is given to show the drafts that were there when a run began. */
const LAG_MS = 3000;
/** How long to look for a draft that is known to exist. */
const PATIENCE_MS = 15_000;
const POLL_MS = 500;

export class Drafts {
  private readonly started = clock();
  private isListCurrent = false;

  constructor(
    private readonly releases: Forge,
    private readonly tag: string,
  ) {}

  /** Every draft of the tag, oldest first, once the list has caught up. */
  async all(): Promise<HostedRelease[]> {
    if (!this.isListCurrent) await sleep(Math.max(this.started + LAG_MS - clock(), 0));
    return this.releases.drafts(this.tag);
  }

  /** Makes a draft. If there turns out to be an older one, that is used in its place. */
  async create(fields: object): Promise<HostedRelease> {
    const made = await this.releases.createDraft(this.tag, fields);
    const [oldest] = await this.listWith(made);
    if (!oldest || oldest.id >= made.id) return made;
    await this.releases.removeDraft(made);
    return oldest;
  }

  /** A list that shows a draft also shows all older ones. */
  private async listWith(made: HostedRelease): Promise<HostedRelease[]> {
    const deadline = clock() + PATIENCE_MS;
    for (;;) {
      const drafts = await this.releases.drafts(this.tag);
      this.isListCurrent = drafts.some(({ id }) => id === made.id);
      if (this.isListCurrent || !made.draft || clock() > deadline) return drafts;
      await sleep(POLL_MS);
    }
  }
}

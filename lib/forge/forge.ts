// What every kind of server offers for one repository.

export interface HostedRelease {
  id: number;
  tag: string;
  url: string;
  uploadUrl: string;
  notes: string;
  /** Where its tag is to be made, if that names a commit and not a branch. */
  commit?: string;
  draft: boolean;
  prerelease: boolean;
  immutable: boolean;
}

/** What to set on a release. Whatever is left out stays as it is. */
export interface ReleaseFields extends Partial<
  Pick<HostedRelease, 'tag' | 'commit' | 'notes' | 'draft' | 'prerelease'>
> {
  title?: string;
  latest?: boolean;
}

export interface Upload {
  name: string;
  size: number;
  sha256?: string;
  /** Opens the content anew. */
  read(): AsyncIterable<Buffer>;
}

/** A file of a release. Of two assets, the older has the lower id. */
export interface Asset extends Upload {
  id: number;
  /** False while an upload is under way, and for what a broken one has left. */
  complete: boolean;
  /** Whether the server gives a file of this name the asset's name. */
  isNamed(name: string): boolean;
}

export interface Forge {
  /** False where the server alone chooses the latest release. */
  marksLatest: boolean;
  /** The commit that a tag has on the server, if it is there. */
  commitOfTag(tag: string): Promise<string | undefined>;
  /** Fails for a commit that has not been pushed, unless `createDraft` would. */
  requireCommit(commit: string): Promise<void>;
  /** Absent where the server writes no notes from the pull requests. */
  generateNotes?(fields: ReleaseFields, previousTag?: string): Promise<string>;

  /** The published release of a tag, or else its oldest draft, so that every run picks the same. */
  find(tag: string): Promise<HostedRelease | undefined>;
  /** Oldest first. A new draft may be listed late. */
  drafts(...tags: string[]): Promise<HostedRelease[]>;
  published(): Promise<HostedRelease[]>;
  /** Where a tag can have only one release, this may give the one that a parallel job has made. */
  createDraft(tag: string, fields: ReleaseFields): Promise<HostedRelease>;
  update(release: HostedRelease, fields: ReleaseFields): Promise<HostedRelease>;
  removeDraft(draft: HostedRelease): Promise<void>;

  /** Oldest first. Complete assets that `needsSum` picks have their `sha256`, even if that takes a download. */
  assets(release: HostedRelease, needsSum?: (asset: Asset, all: readonly Asset[]) => boolean): Promise<Asset[]>;
  /** One try, whose asset has its `sha256`. For a name that is taken, a server gives undefined or holds it twice. */
  upload(release: HostedRelease, name: string, size: number, data: AsyncIterable<Buffer>): Promise<Asset | undefined>;
  /** Does nothing if the asset has gone, or if the server refuses the name as taken. */
  rename(release: HostedRelease, asset: Asset, name: string): Promise<void>;
  remove(release: HostedRelease, asset: Asset): Promise<void>;
}

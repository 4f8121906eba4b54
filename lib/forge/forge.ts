// One repository's releases and their assets, as GitHub's API has them.
import { writeChunks } from '../system/files/write';
import { textAt, valueAt } from '../system/formats/data';
import { displayUrl, httpUrl, nextPage } from '../system/network/http';
import { retrying } from '../system/network/retry';
import type { GitHubApi } from './api';
import { GitHubRefusal, ReleaseError, unlessMissing } from './errors';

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

export interface Asset {
  id: number;
  name: string;
  size: number;
  /** False for what a broken upload has left. */
  complete: boolean;
  /** Older assets and servers have none. */
  sha256?: string;
  releaseId: number;
  /** Gitea's name for the content. */
  uuid?: string;
}

export const REPOSITORY = '/repos/{owner}/{repo}';
const RELEASES = `${REPOSITORY}/releases`;
const MAX_PAGES = 1000;
/** A tag may point to another tag. */
const MAX_TAG_DEPTH = 10;

export const unexpectedAnswer = (what: string): Error =>
  new ReleaseError(`the answer is not GitHub's description of ${what}; check -api-url`);

function releaseIn(data: unknown): HostedRelease {
  const id = valueAt(data, 'id');
  const url = textAt(data, 'html_url');
  const uploadUrl = textAt(data, 'upload_url');
  if (typeof id !== 'number' || !url || !uploadUrl || /\p{Cc}/u.test(url)) throw unexpectedAnswer('a release');
  const is = (flag: string): boolean => valueAt(data, flag) === true;
  return {
    id,
    url,
    uploadUrl,
    tag: textAt(data, 'tag_name') ?? '',
    notes: textAt(data, 'body') ?? '',
    commit: /^[\da-f]{40,64}$/.exec(textAt(data, 'target_commitish') ?? '')?.[0],
    draft: is('draft'),
    prerelease: is('prerelease'),
    immutable: is('immutable'),
  };
}

export class Forge {
  readonly isGitHub: boolean = true;
  private readonly commits = new Map<string, string | undefined>();

  constructor(
    protected readonly api: GitHubApi,
    protected readonly repository: { owner: string; repo: string },
  ) {}

  /** The published release of a tag, or else its oldest draft, so that every run picks the same. */
  async find(tag: string): Promise<HostedRelease | undefined> {
    const published = await this.call(`GET ${RELEASES}/tags/{tag}`, { tag }).catch(unlessMissing);
    return published ? releaseIn(published.data) : (await this.drafts(tag))[0];
  }

  /** Oldest first. Only the list shows drafts, and it lags behind their creation. */
  async drafts(...tags: string[]): Promise<HostedRelease[]> {
    const { items } = await this.pages(`GET ${RELEASES}`, {});
    const drafts = items.map(releaseIn).filter((release) => release.draft && tags.includes(release.tag));
    return drafts.sort((a, b) => a.id - b.id);
  }

  /** The published releases: the newest 1,000, which is all that GitHub lists, and the one marked as latest. */
  async published(): Promise<HostedRelease[]> {
    const { items, isCut } = await this.pages(`GET ${RELEASES}`, {});
    const latest = isCut && (await this.call(`GET ${RELEASES}/latest`, {}).catch(unlessMissing));
    if (latest) items.push(latest.data);
    return items.map(releaseIn).filter((release) => !release.draft);
  }

  /** The commit that a tag has on GitHub, if it is there. */
  async commitOfTag(tag: string): Promise<string | undefined> {
    if (!this.commits.has(tag)) this.commits.set(tag, await this.readTag(tag));
    return this.commits.get(tag);
  }

  /** GitHub itself says so when a release names a commit that it lacks. */
  async requireCommit(_commit: string): Promise<void> {}

  /** Gives these assets their sums, on a server that lists none. GitHub lacks them only for old files. */
  async addSums(_assets: readonly Asset[]): Promise<void> {}

  protected async readTag(tag: string): Promise<string | undefined> {
    let answer = await this.call(`GET ${REPOSITORY}/git/ref/tags/{+tag}`, { tag }).catch(unlessMissing);
    if (!answer) return undefined;
    for (let depth = 0; depth < MAX_TAG_DEPTH; depth++) {
      const id = textAt(answer.data, 'object', 'sha');
      if (!id) break;
      if (textAt(answer.data, 'object', 'type') !== 'tag') return id;
      answer = await this.call(`GET ${REPOSITORY}/git/tags/{tag_sha}`, { tag_sha: id });
    }
    throw unexpectedAnswer('a tag');
  }

  /** The notes that GitHub writes from the pull requests. */
  async generateNotes(fields: object): Promise<string> {
    const notes = textAt((await this.call(`POST ${RELEASES}/generate-notes`, fields)).data, 'body');
    if (notes === undefined) throw unexpectedAnswer('release notes');
    return notes;
  }

  /** The draft may exist although the answer was lost, so a later try looks for it first. */
  createDraft(tag: string, fields: object): Promise<HostedRelease> {
    let hasTried = false;
    return retrying(this.api.context, async () => {
      const earlier = hasTried && (await this.find(tag));
      if (earlier) return earlier;
      hasTried = true;
      const { data } = await this.api.request(`POST ${RELEASES}`, { ...this.repository, ...fields, draft: true });
      return releaseIn(data);
    });
  }

  async removeDraft({ id }: HostedRelease): Promise<void> {
    await this.call(`DELETE ${RELEASES}/{release_id}`, { release_id: id }).catch(unlessMissing);
  }

  async update({ id }: HostedRelease, fields: object): Promise<HostedRelease> {
    return releaseIn((await this.call(`PATCH ${RELEASES}/{release_id}`, { ...fields, release_id: id })).data);
  }

  async assets({ id }: HostedRelease): Promise<Asset[]> {
    const { items } = await this.pages(`GET ${RELEASES}/{release_id}/assets`, { release_id: id });
    return items.map((item) => this.assetIn(item, id));
  }

  /** Only one try, as a broken upload must be cleared away before the next. */
  async upload(release: HostedRelease, name: string, size: number, data: AsyncIterable<Buffer>): Promise<Asset> {
    const headers = { 'content-type': 'application/octet-stream', 'content-length': size };
    const answer = await this.api.request(`POST ${this.uploadUrl(release)}{?name}`, { name, headers, data });
    return this.assetIn(answer.data, release.id);
  }

  /** The content of a small asset. It is empty if the asset has gone. */
  async text(asset: Asset): Promise<string> {
    const answer = await this.call(`GET ${this.assetRoute(asset)}`, {
      asset_id: asset.id,
      headers: { accept: 'application/octet-stream' },
    }).catch(unlessMissing);
    return textAt(answer?.data) ?? '';
  }

  /** Saves an asset of any size. */
  save(asset: Asset, path: string): Promise<void> {
    return retrying(this.api.context, () => writeChunks(path, this.api.download(this.contentUrl(asset))));
  }

  async rename(asset: Asset, name: string): Promise<Asset> {
    const { data } = await this.call(`PATCH ${this.assetRoute(asset)}`, { asset_id: asset.id, name });
    return this.assetIn(data, asset.releaseId);
  }

  async remove(asset: Asset): Promise<void> {
    await this.call(`DELETE ${this.assetRoute(asset)}`, { asset_id: asset.id }).catch(unlessMissing);
  }

  protected assetIn(data: unknown, releaseId: number): Asset {
    const id = valueAt(data, 'id');
    const name = textAt(data, 'name');
    const size = valueAt(data, 'size');
    if (typeof id !== 'number' || !name || typeof size !== 'number') throw unexpectedAnswer('an asset');
    const sha256 = /^sha256:(\w+)$/.exec(textAt(data, 'digest') ?? '')?.[1];
    return { id, releaseId, name, size, sha256, complete: textAt(data, 'state') === 'uploaded' };
  }

  protected assetRoute(_asset: Asset): string {
    return `${RELEASES}/assets/{asset_id}`;
  }

  protected uploadUrl({ uploadUrl }: HostedRelease): string {
    return httpUrl(uploadUrl.replace(/[{?].*/, '')).href;
  }

  /** Only this address serves the files of drafts and private repositories. */
  protected contentUrl({ id }: Asset): URL {
    return new URL(`${this.repositoryUrl()}/releases/assets/${id}`);
  }

  protected repositoryUrl(): string {
    const { owner, repo } = this.repository;
    const base = displayUrl(this.api.base).replace(/\/$/, '');
    return `${base}/repos/${encodeURIComponent(owner)}/${encodeURIComponent(repo)}`;
  }

  /** The route and the parameters that ask for a list's `next` page. */
  protected pageRequest(_route: string, _parameters: object, next: URL): [string, object] {
    return [`GET ${next.href}`, {}];
  }

  protected call(route: string, parameters: object): ReturnType<GitHubApi['request']> {
    return retrying(this.api.context, () => this.api.request(route, { ...this.repository, ...parameters }));
  }

  private async pages(route: string, parameters: object): Promise<{ items: unknown[]; isCut: boolean }> {
    const items: unknown[] = [];
    let page = await this.call(route, { ...parameters, per_page: 100 });
    for (let count = 1; count <= MAX_PAGES; count++) {
      if (!Array.isArray(page.data)) throw unexpectedAnswer('a list');
      items.push(...(page.data as unknown[]).slice(0, 10_000));
      const next = nextPage(page.link, this.api.base);
      if (!next || page.data.length === 0) return { items, isCut: false };
      try {
        const [nextRoute, nextParameters] = this.pageRequest(route, parameters, next);
        page = await retrying(this.api.context, () => this.api.request(nextRoute, { ...nextParameters }));
      } catch (error) {
        // GitHub links to a page past the first 1,000 items, and then refuses it.
        if (error instanceof GitHubRefusal && error.status === 422) return { items, isCut: true };
        throw error;
      }
    }
    throw new ReleaseError(`GitHub's list exceeds the limit of ${MAX_PAGES} pages`);
  }
}

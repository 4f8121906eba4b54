// One repository's releases and their assets, as GitHub's API has them.
import { writeChunks } from '../system/files/write';
import { textAt, valueAt } from '../system/formats/data';
import { httpUrl, nextPage } from '../system/network/http';
import { retrying } from '../system/network/retry';
import type { GitHubApi } from './api';
import { GitHubRefusal, ReleaseError, unlessMissing } from './errors';

export interface Release {
  id: number;
  tag: string;
  url: string;
  uploadUrl: string;
  notes: string;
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
}

const REPOSITORY = '/repos/{owner}/{repo}';
const RELEASES = `${REPOSITORY}/releases`;
const MAX_PAGES = 1000;
/** A tag may point to another tag. */
const MAX_TAG_DEPTH = 10;

const nonsense = (what: string): Error =>
  new ReleaseError(`the answer is not GitHub's description of ${what}; check -api-url`);

function releaseIn(data: unknown): Release {
  const id = valueAt(data, 'id');
  const url = textAt(data, 'html_url');
  const uploadUrl = textAt(data, 'upload_url');
  if (typeof id !== 'number' || !url || !uploadUrl || /\p{Cc}/u.test(url)) throw nonsense('a release');
  const is = (flag: string): boolean => valueAt(data, flag) === true;
  return {
    id,
    url,
    uploadUrl,
    tag: textAt(data, 'tag_name') ?? '',
    notes: textAt(data, 'body') ?? '',
    draft: is('draft'),
    prerelease: is('prerelease'),
    immutable: is('immutable'),
  };
}

function assetIn(data: unknown): Asset {
  const id = valueAt(data, 'id');
  const name = textAt(data, 'name');
  const size = valueAt(data, 'size');
  if (typeof id !== 'number' || !name || typeof size !== 'number') throw nonsense('an asset');
  return {
    id,
    name,
    size,
    complete: textAt(data, 'state') === 'uploaded',
    sha256: /^sha256:(\w+)$/.exec(textAt(data, 'digest') ?? '')?.[1],
  };
}

export class Releases {
  constructor(
    private readonly api: GitHubApi,
    private readonly repository: { owner: string; repo: string },
  ) {}

  /** The published release of a tag, or else its oldest draft, so that every run picks the same. */
  async find(tag: string): Promise<Release | undefined> {
    const published = await this.call(`GET ${RELEASES}/tags/{tag}`, { tag }).catch(unlessMissing);
    return published ? releaseIn(published.data) : (await this.drafts(tag))[0];
  }

  /** Oldest first. Only the list shows drafts, and it lags behind their creation. */
  async drafts(tag: string): Promise<Release[]> {
    const { items } = await this.pages(`GET ${RELEASES}`, {});
    const drafts = items.map(releaseIn).filter((release) => release.draft && release.tag === tag);
    return drafts.sort((a, b) => a.id - b.id);
  }

  /** The published releases: the newest 1,000, which is all that GitHub lists, and the one marked as latest. */
  async published(): Promise<Release[]> {
    const { items, isCut } = await this.pages(`GET ${RELEASES}`, {});
    const latest = isCut && (await this.call(`GET ${RELEASES}/latest`, {}).catch(unlessMissing));
    if (latest) items.push(latest.data);
    return items.map(releaseIn).filter((release) => !release.draft);
  }

  /** The commit that a tag has on GitHub, if it is there. */
  async commitOfTag(tag: string): Promise<string | undefined> {
    let answer = await this.call(`GET ${REPOSITORY}/git/ref/tags/{+tag}`, { tag }).catch(unlessMissing);
    if (!answer) return undefined;
    for (let depth = 0; depth < MAX_TAG_DEPTH; depth++) {
      const id = textAt(answer.data, 'object', 'sha');
      if (!id) break;
      if (textAt(answer.data, 'object', 'type') !== 'tag') return id;
      answer = await this.call(`GET ${REPOSITORY}/git/tags/{tag_sha}`, { tag_sha: id });
    }
    throw nonsense('a tag');
  }

  /** The notes that GitHub writes from the pull requests. */
  async generateNotes(fields: object): Promise<string> {
    const notes = textAt((await this.call(`POST ${RELEASES}/generate-notes`, fields)).data, 'body');
    if (notes === undefined) throw nonsense('release notes');
    return notes;
  }

  /** The draft may exist although the answer was lost, so a later try looks for it first. */
  createDraft(tag: string, fields: object): Promise<Release> {
    let hasTried = false;
    return retrying(this.api.context, async () => {
      const earlier = hasTried && (await this.find(tag));
      if (earlier) return earlier;
      hasTried = true;
      const { data } = await this.api.request(`POST ${RELEASES}`, { ...this.repository, ...fields, draft: true });
      return releaseIn(data);
    });
  }

  async removeDraft({ id }: Release): Promise<void> {
    await this.call(`DELETE ${RELEASES}/{release_id}`, { release_id: id }).catch(unlessMissing);
  }

  async update({ id }: Release, fields: object): Promise<Release> {
    return releaseIn((await this.call(`PATCH ${RELEASES}/{release_id}`, { ...fields, release_id: id })).data);
  }

  async assets({ id }: Release): Promise<Asset[]> {
    const { items } = await this.pages(`GET ${RELEASES}/{release_id}/assets`, { release_id: id });
    return items.map(assetIn);
  }

  /** Only one try, as a broken upload must be cleared away before the next. */
  async upload({ uploadUrl }: Release, name: string, size: number, data: AsyncIterable<Buffer>): Promise<Asset> {
    const url = `${httpUrl(uploadUrl.replace(/[{?].*/, '')).href}{?name}`;
    const headers = { 'content-type': 'application/octet-stream', 'content-length': size };
    return assetIn((await this.api.request(`POST ${url}`, { name, headers, data })).data);
  }

  /** The content of a small asset. Only this address serves those of drafts and private repositories. */
  async text({ id }: Asset): Promise<string> {
    const answer = await this.call(`GET ${RELEASES}/assets/{asset_id}`, {
      asset_id: id,
      headers: { accept: 'application/octet-stream' },
    }).catch(unlessMissing);
    return textAt(answer?.data) ?? '';
  }

  /** Saves an asset of any size. */
  save({ id }: Asset, path: string): Promise<void> {
    const { owner, repo } = this.repository;
    const address = `/repos/${encodeURIComponent(owner)}/${encodeURIComponent(repo)}/releases/assets/${id}`;
    return retrying(this.api.context, () => writeChunks(path, this.api.download(address)));
  }

  async rename({ id }: Asset, name: string): Promise<Asset> {
    return assetIn((await this.call(`PATCH ${RELEASES}/assets/{asset_id}`, { asset_id: id, name })).data);
  }

  async remove({ id }: Asset): Promise<void> {
    await this.call(`DELETE ${RELEASES}/assets/{asset_id}`, { asset_id: id }).catch(unlessMissing);
  }

  private call(route: string, parameters: object): ReturnType<GitHubApi['request']> {
    return retrying(this.api.context, () => this.api.request(route, { ...this.repository, ...parameters }));
  }

  private async pages(route: string, parameters: object): Promise<{ items: unknown[]; isCut: boolean }> {
    const items: unknown[] = [];
    let page = await this.call(route, { ...parameters, per_page: 100 });
    for (let count = 1; count <= MAX_PAGES; count++) {
      if (!Array.isArray(page.data)) throw nonsense('a list');
      items.push(...(page.data as unknown[]).slice(0, 10_000));
      const next = nextPage(page.link, this.api.base);
      if (!next || page.data.length === 0) return { items, isCut: false };
      try {
        page = await retrying(this.api.context, () => this.api.request(`GET ${next.href}`, {}));
      } catch (error) {
        // GitHub links to a page past the first 1,000 items, and then refuses it.
        if (error instanceof GitHubRefusal && error.status === 422) return { items, isCut: true };
        throw error;
      }
    }
    throw new ReleaseError(`GitHub's list exceeds the limit of ${MAX_PAGES} pages`);
  }
}

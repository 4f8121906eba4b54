// One repository's releases and their assets, as GitHub's API has them.
import { textAt, valueAt } from '../system/data';
import { httpUrl, nextPage } from '../system/http';
import { retrying } from '../system/retry';
import type { GitHubApi } from './api';
import { ReleaseError, unlessMissing } from './errors';

export interface Release {
  id: number;
  tag: string;
  url: string;
  uploadUrl: string;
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

const RELEASES = '/repos/{owner}/{repo}/releases';
const MAX_PAGES = 1000;

const nonsense = (what: string): Error =>
  new ReleaseError(`the answer is not GitHub's description of ${what}; check -api-url`);

function releaseIn(data: unknown): Release {
  const [id, url, uploadUrl] = [valueAt(data, 'id'), textAt(data, 'html_url'), textAt(data, 'upload_url')];
  if (typeof id !== 'number' || !url || !uploadUrl || /\p{Cc}/u.test(url)) throw nonsense('a release');
  const is = (flag: string): boolean => valueAt(data, flag) === true;
  return {
    id,
    url,
    uploadUrl,
    tag: textAt(data, 'tag_name') ?? '',
    draft: is('draft'),
    prerelease: is('prerelease'),
    immutable: is('immutable'),
  };
}

function assetIn(data: unknown): Asset {
  const [id, name, size] = [valueAt(data, 'id'), textAt(data, 'name'), valueAt(data, 'size')];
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

  /** A lookup by tag does not see drafts; only the list does. Of several drafts, every run picks the oldest. */
  async find(tag: string): Promise<Release | undefined> {
    const published = await this.call(`GET ${RELEASES}/tags/{tag}`, { tag }).catch(unlessMissing);
    if (published) return releaseIn(published.data);
    return (await this.list()).filter((release) => release.tag === tag).sort((a, b) => a.id - b.id)[0];
  }

  async list(): Promise<Release[]> {
    return (await this.pages(`GET ${RELEASES}`, {})).map(releaseIn);
  }

  /** GitHub allows a tag many drafts. One may exist although its answer was lost, or come from a parallel job. */
  async createDraft(tag: string, fields: object): Promise<Release> {
    let tries = 0;
    const create = async (): Promise<Release> =>
      releaseIn((await this.api.request(`POST ${RELEASES}`, { ...this.repository, ...fields, draft: true })).data);
    const made = await retrying(this.api.context, async () => (tries++ > 0 && (await this.find(tag))) || create());
    const first = await this.find(tag);
    if (!first || first.id >= made.id) return made;
    await this.call(`DELETE ${RELEASES}/{release_id}`, { release_id: made.id }).catch(unlessMissing);
    return first;
  }

  async update({ id }: Release, fields: object): Promise<Release> {
    return releaseIn((await this.call(`PATCH ${RELEASES}/{release_id}`, { ...fields, release_id: id })).data);
  }

  async assets({ id }: Release): Promise<Asset[]> {
    return (await this.pages(`GET ${RELEASES}/{release_id}/assets`, { release_id: id })).map(assetIn);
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

  async rename({ id }: Asset, name: string): Promise<Asset> {
    return assetIn((await this.call(`PATCH ${RELEASES}/assets/{asset_id}`, { asset_id: id, name })).data);
  }

  async remove({ id }: Asset): Promise<void> {
    await this.call(`DELETE ${RELEASES}/assets/{asset_id}`, { asset_id: id }).catch(unlessMissing);
  }

  private call(route: string, parameters: object): ReturnType<GitHubApi['request']> {
    return retrying(this.api.context, () => this.api.request(route, { ...this.repository, ...parameters }));
  }

  private async pages(route: string, parameters: object): Promise<unknown[]> {
    const items: unknown[] = [];
    let page = await this.call(route, { ...parameters, per_page: 100 });
    for (let count = 1; count <= MAX_PAGES; count++) {
      if (!Array.isArray(page.data)) throw nonsense('a list');
      items.push(...(page.data as unknown[]).slice(0, 10_000));
      const next = nextPage(page.link, this.api.base);
      if (!next || page.data.length === 0) return items;
      page = await retrying(this.api.context, () => this.api.request(`GET ${next.href}`, {}));
    }
    throw new ReleaseError(`GitHub's list exceeds the limit of ${MAX_PAGES} pages`);
  }
}

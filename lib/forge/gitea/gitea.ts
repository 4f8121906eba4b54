// Where the API of Gitea and Forgejo differs from GitHub's.
import { createHash } from '../../system/files/digest';
import { textAt } from '../../system/formats/data';
import { displayUrl } from '../../system/network/http';
import { retrying } from '../../system/network/retry';
import { GitHubRefusal, ReleaseError, unlessMissing } from '../errors';
import { unexpectedAnswer, Forge, REPOSITORY, type Asset, type HostedRelease } from '../forge';

/** GitHub Enterprise has /api/v3. */
const API_PATH = /\/api\/v1\/?$/;

export const isGitea = (api: URL): boolean => API_PATH.test(api.pathname);

export class GiteaReleases extends Forge {
  override readonly isGitHub = false;
  /** By the asset's id. */
  private readonly sums = new Map<number, string>();

  protected override async readTag(tag: string): Promise<string | undefined> {
    const answer = await this.call(`GET ${REPOSITORY}/tags/{tag}`, { tag }).catch(unlessMissing);
    const commit = textAt(answer?.data, 'commit', 'sha');
    if (answer && !commit) throw unexpectedAnswer('a tag');
    return commit;
  }

  /** Gitea takes a draft for any commit, and then fails to publish it without saying why. */
  override async requireCommit(sha: string): Promise<void> {
    if (await this.call(`GET ${REPOSITORY}/git/commits/{sha}`, { sha, stat: false }).catch(unlessMissing)) return;
    throw new ReleaseError(
      `${this.api.base.host} does not show the commit ${sha.slice(0, 8)}; push it first, and check the remote and the token`,
    );
  }

  /** A tag has only one release here, so a parallel job's draft is shared. */
  override async createDraft(tag: string, fields: object): Promise<HostedRelease> {
    try {
      return await super.createDraft(tag, fields);
    } catch (error) {
      const other = error instanceof GitHubRefusal && error.status === 409 && (await this.find(tag));
      if (other) return other;
      throw error;
    }
  }

  /** Gitea gives no sums, so the files are downloaded. */
  override async addSums(assets: readonly Asset[]): Promise<void> {
    for (const asset of assets.filter(({ sha256 }) => !sha256)) {
      asset.sha256 = await retrying(this.api.context, async () => {
        const hash = createHash('sha256');
        for await (const chunk of this.api.download(this.contentUrl(asset))) hash.update(chunk);
        return hash.digest('hex');
      });
      this.sums.set(asset.id, asset.sha256);
    }
  }

  /** An asset is listed only once it has arrived whole. */
  protected override assetIn(data: unknown, releaseId: number): Asset {
    const asset = super.assetIn(data, releaseId);
    return { ...asset, complete: true, sha256: this.sums.get(asset.id), uuid: textAt(data, 'uuid') };
  }

  protected override assetRoute({ releaseId }: Asset): string {
    return `${REPOSITORY}/releases/${releaseId}/assets/{asset_id}`;
  }

  // The server's links name its public address, which a job inside its network may not use. So none is followed.

  protected override uploadUrl({ id }: HostedRelease): string {
    return `${this.repositoryUrl()}/releases/${id}/assets`;
  }

  protected override contentUrl({ uuid = '' }: Asset): URL {
    return new URL(`${displayUrl(this.api.base).replace(API_PATH, '')}/attachments/${encodeURIComponent(uuid)}`);
  }

  protected override pageRequest(route: string, parameters: object, next: URL): [string, object] {
    return [route, { ...this.repository, ...parameters, page: next.searchParams.get('page') }];
  }
}

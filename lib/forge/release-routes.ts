// The routes for releases and their assets that GitHub and Gitea have in common.
import type { Hash } from 'node:crypto';
import { createHash } from '../system/files/digest';
import { textAt, valueAt } from '../system/formats/data';
import { retrying } from '../system/network/retry';
import type { ForgeClient } from './client';
import { ForgeRefusal, unexpectedAnswer, unlessMissing } from './errors';
import type { Asset, Forge, HostedRelease, ReleaseFields } from './forge';

/** What the two do differently with assets. */
interface AssetRules {
  uploadUrl(release: HostedRelease): string;
  route(release: HostedRelease, asset: Asset): string;
  describe(data: unknown, id: number, name: string): Omit<Asset, 'id' | 'name' | 'size'>;
}

function releaseIn(data: unknown): HostedRelease {
  const id = valueAt(data, 'id');
  const url = textAt(data, 'html_url');
  const uploadUrl = textAt(data, 'upload_url');
  if (typeof id !== 'number' || !url || !uploadUrl || /\p{Cc}/u.test(url)) throw unexpectedAnswer('a release');
  return {
    id,
    url,
    uploadUrl,
    tag: textAt(data, 'tag_name') ?? '',
    notes: textAt(data, 'body') ?? '',
    commit: /^[\da-f]{40,64}$/.exec(textAt(data, 'target_commitish') ?? '')?.[0],
    draft: valueAt(data, 'draft') === true,
    prerelease: valueAt(data, 'prerelease') === true,
    immutable: valueAt(data, 'immutable') === true,
  };
}

export function bodyOf({ tag, commit, title, notes, latest, ...flags }: ReleaseFields): object {
  return {
    ...flags,
    tag_name: tag,
    target_commitish: commit,
    name: title,
    body: notes,
    make_latest: latest?.toString(),
  };
}

const oldestFirst = (a: { id: number }, b: { id: number }): number => a.id - b.id;

/** Gives undefined for a name that is taken, in a promise's `catch`. */
function unlessTaken(error: unknown): undefined {
  if (!(error instanceof ForgeRefusal && error.codes.includes('already_exists'))) throw error;
}

type Routes = Omit<Forge, 'marksLatest' | 'commitOfTag' | 'requireCommit'>;

/** `root` is the repository's route. */
export function releaseRoutes(client: ForgeClient, root: string, rules: AssetRules): Routes {
  /** By the asset's id, for a server that lists none. */
  const sums = new Map<number, string>();

  function assetIn(data: unknown): Asset {
    const id = valueAt(data, 'id');
    const name = textAt(data, 'name');
    const size = valueAt(data, 'size');
    if (typeof id !== 'number' || !name || typeof size !== 'number') throw unexpectedAnswer('an asset');
    const described = rules.describe(data, id, name);
    return { ...described, id, name, size, sha256: described.sha256 ?? sums.get(id) };
  }

  function keepSum(asset: Asset, hash: Hash): Asset {
    asset.sha256 ??= hash.digest('hex');
    sums.set(asset.id, asset.sha256);
    return asset;
  }

  const routes: Routes = {
    async find(tag) {
      const published = await client.call(`GET ${root}/releases/tags/{tag}`, { tag }).catch(unlessMissing);
      return published ? releaseIn(published.data) : (await routes.drafts(tag))[0];
    },
    async drafts(...tags) {
      const { items } = await client.list(`${root}/releases`);
      const drafts = items.map(releaseIn).filter(({ draft, tag }) => draft && tags.includes(tag));
      return drafts.sort(oldestFirst);
    },
    async published() {
      const { items, isCut } = await client.list(`${root}/releases`);
      const marked = isCut && (await client.call(`GET ${root}/releases/latest`).catch(unlessMissing));
      if (marked) items.push(marked.data);
      return items.map(releaseIn).filter(({ draft }) => !draft);
    },
    createDraft(tag, fields) {
      let hasTried = false;
      return retrying(client.context, async () => {
        // The draft may exist although the answer was lost.
        const earlier = hasTried && (await routes.find(tag));
        if (earlier) return earlier;
        hasTried = true;
        const { data } = await client.request(`POST ${root}/releases`, bodyOf({ ...fields, tag, draft: true }));
        return releaseIn(data);
      });
    },
    async update({ id }, fields) {
      return releaseIn((await client.call(`PATCH ${root}/releases/${id}`, bodyOf(fields))).data);
    },
    async removeDraft({ id }) {
      await client.call(`DELETE ${root}/releases/${id}`).catch(unlessMissing);
    },
    async assets(release, needsSum) {
      const { items } = await client.list(`${root}/releases/${release.id}/assets`);
      const assets = items.map(assetIn).sort(oldestFirst);
      for (const asset of assets.filter((each) => each.complete && !each.sha256 && needsSum?.(each, assets))) {
        try {
          await retrying(client.context, async () => {
            const hash = createHash();
            for await (const chunk of asset.read()) hash.update(chunk);
            keepSum(asset, hash);
          });
        } catch (error) {
          // Only an asset that a parallel job has removed meanwhile may stay unread.
          if ((await routes.assets(release)).some(({ id }) => id === asset.id)) throw error;
          return routes.assets(release, needsSum);
        }
      }
      return assets;
    },
    async upload(release, name, size, chunks) {
      const hash = createHash();
      async function* hashed(): AsyncGenerator<Buffer> {
        for await (const chunk of chunks) {
          hash.update(chunk);
          yield chunk;
        }
      }
      const headers = { 'content-type': 'application/octet-stream', 'content-length': size };
      const route = `POST ${rules.uploadUrl(release)}{?name}`;
      const answer = await client.request(route, { name, headers, data: hashed() }).catch(unlessTaken);
      return answer && keepSum(assetIn(answer.data), hash);
    },
    async rename(release, asset, name) {
      await client
        .call(`PATCH ${rules.route(release, asset)}`, { name })
        .catch(unlessMissing)
        .catch(unlessTaken);
    },
    async remove(release, asset) {
      await client.call(`DELETE ${rules.route(release, asset)}`).catch(unlessMissing);
    },
  };
  return routes;
}

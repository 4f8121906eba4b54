// Gitea and Forgejo. Their links name the public address, which a job in their network may not use, so none is followed.
import { textAt } from '../../system/formats/data';
import type { ForgeClient } from '../client';
import { isRefusal, ReleaseError, unexpectedAnswer, unlessMissing } from '../errors';
import type { Forge } from '../forge';
import { releaseRoutes } from '../release-routes';

/** GitHub Enterprise has /api/v3. */
export const GITEA_API_PATH = /\/api\/v1$/;

export function giteaForge(client: ForgeClient, root: string): Forge {
  const attachments = client.address.replace(GITEA_API_PATH, '/attachments');
  const releases = releaseRoutes(client, root, {
    uploadUrl: ({ id }) => `${root}/releases/${id}/assets`,
    route: (release, asset) => `${root}/releases/${release.id}/assets/${asset.id}`,
    describe: (data, _id, name) => ({
      // An asset is listed only once it has arrived whole.
      complete: true,
      isNamed: (other) => other === name,
      read: () => client.download(`${attachments}/${encodeURIComponent(textAt(data, 'uuid') ?? '')}`),
    }),
  });
  return {
    ...releases,
    marksLatest: false,
    // Gitea takes a draft for any commit, and then fails to publish it without saying why.
    async requireCommit(sha) {
      if (await client.call(`GET ${root}/git/commits/{sha}`, { sha, stat: false }).catch(unlessMissing)) return;
      throw new ReleaseError(
        `${client.base.host} does not show the commit ${sha.slice(0, 8)}; push it first, and check the remote and the token`,
      );
    },
    async commitOfTag(tag) {
      const answer = await client.call(`GET ${root}/tags/{tag}`, { tag }).catch(unlessMissing);
      const commit = textAt(answer?.data, 'commit', 'sha');
      if (answer && !commit) throw unexpectedAnswer('a tag');
      return commit;
    },
    async createDraft(tag, fields) {
      try {
        return await releases.createDraft(tag, fields);
      } catch (error) {
        const other = isRefusal(error, 409) && (await releases.find(tag));
        if (other) return other;
        throw error;
      }
    },
  };
}

// Which kind of server a remote is on.
import { ownerAndName, type Remote } from '../git/remote';
import type { Context } from '../system/context';
import { ForgeClient, PUBLIC_API } from './client';
import { ReleaseError } from './errors';
import type { Forge } from './forge';
import { GITEA_API_PATH, giteaForge } from './gitea/forge';
import { gitHubForge } from './github/forge';

const GITHUB_HOST = /^(?:(?:www|ssh)\.)?github\.com(?::\d+|-[\w-]+)?$/i;

export function openForge(context: Context, remote: Remote | undefined, apiUrl?: string, token?: string): Forge {
  const { owner, name } = remote ? ownerAndName(remote) : {};
  if (!remote || !owner || !name)
    throw new ReleaseError(
      'there is no remote that names an owner and a repository; add one with "git remote add origin URL"',
    );
  // Guessing the address from the remote could hand a GitHub token to some other service.
  const address = apiUrl || context.env.GITHUB_API_URL;
  if (!address && !GITHUB_HOST.test(remote.host))
    throw new ReleaseError(
      `the remote is not on github.com; for GitHub Enterprise, give -api-url https://${remote.host.replace(/:\d+$/, '') || 'HOST'}/api/v3, and for Gitea or Forgejo …/api/v1`,
    );
  const client = new ForgeClient(context, address || PUBLIC_API, token);
  const root = `/repos/${encodeURIComponent(owner)}/${encodeURIComponent(name)}`;
  return GITEA_API_PATH.test(client.address) ? giteaForge(client, root) : gitHubForge(client, root);
}

// The web addresses of commits and issues, from the remote's address.
import type { RemoteAddress } from '../git/remote';

/** Each address ends where the id or the number goes. */
export interface Links {
  commit: string;
  /** By the sign that a message puts before the number. */
  numbered: { '#': string; '!'?: string };
}

/** In Markdown, a bracket would end the link. */
const encodePart = (part: string): string =>
  encodeURIComponent(part).replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'));

function azureLinks(project: string, repository: string): Links {
  const home = `${project}/_git/${repository}`;
  return { commit: `${home}/commit/`, numbered: { '#': `${project}/_workitems/edit/`, '!': `${home}/pullrequest/` } };
}

/**
 * Undefined for a remote that has no web pages. An unknown host is taken to work as GitHub, Gitea and GitLab all do.
 */
export function linksOf(remote: RemoteAddress | undefined): Links | undefined {
  if (!remote || remote.scheme === 'file' || !/^[\w.:[\]-]+$/.test(remote.host)) return undefined;
  const isWeb = remote.scheme.startsWith('http');
  // An SSH port is not the web server's, and some hosts have a name of their own for SSH.
  const name = (isWeb ? remote.host : remote.host.replace(/:\d+$/, '')).replace(/^(?:alt)?ssh\./, '');
  // "github.com-work" is an alias in the user's SSH configuration.
  const host = name.replace(/^(github\.com|gitlab\.com|bitbucket\.org)-[\w-]+$/, '$1');
  const origin = `${remote.scheme === 'http' ? 'http' : 'https'}://${host}`;
  const parts = remote.path
    .replace(/\.git\/?$/i, '')
    .split('/')
    .filter(Boolean)
    .map(encodePart);
  const home = [origin, ...parts].join('/');

  if (parts.at(-2) === '_git') return azureLinks([origin, ...parts.slice(0, -2)].join('/'), parts.at(-1) ?? '');
  if (host === 'dev.azure.com') return azureLinks([origin, ...parts.slice(1, -1)].join('/'), parts.at(-1) ?? '');
  if (host === 'bitbucket.org') return { commit: `${home}/commits/`, numbered: { '#': `${home}/issues/` } };
  if (host.includes('gitlab'))
    return { commit: `${home}/-/commit/`, numbered: { '#': `${home}/-/issues/`, '!': `${home}/-/merge_requests/` } };
  return { commit: `${home}/commit/`, numbered: { '#': `${home}/issues/` } };
}

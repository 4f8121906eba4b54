// The web addresses of commits and issues, from the remote's address.
import type { RemoteAddress } from '../git/remote';

/** Each address ends where the id or the number goes. */
export interface Links {
  commit: string;
  /** By the sign that a message puts before the number. */
  numbered: { '#': string; '!'?: string };
  /** The page that compares two tags. */
  compare(from: string, to: string): string;
  /** Where the issues of another repository on the host are, given as `owner/name`. */
  issuesOf?(repository: string): string;
}

/** In Markdown, a bracket would end the link. */
const encodePart = (part: string): string =>
  encodeURIComponent(part).replace(/[()]/g, (bracket) => (bracket === '(' ? '%28' : '%29'));

const encodePath = (path: string): string => path.split('/').map(encodePart).join('/');

/** GitHub and Gitea put a repository's pages right below it, and GitLab below `/-`. */
function usualLinks(origin: string, path: string, below = ''): Links {
  const pagesOf = (repository: string): string => `${origin}/${repository}${below}`;
  return {
    commit: `${pagesOf(path)}/commit/`,
    numbered: { '#': `${pagesOf(path)}/issues/`, '!': below ? `${pagesOf(path)}/merge_requests/` : undefined },
    compare: (from, to) => `${pagesOf(path)}/compare/${encodePath(from)}...${encodePath(to)}`,
    issuesOf: (repository) => `${pagesOf(encodePath(repository))}/issues/`,
  };
}

function azureLinks(project: string, repository: string): Links {
  const home = `${project}/_git/${repository}`;
  return {
    commit: `${home}/commit/`,
    numbered: { '#': `${project}/_workitems/edit/`, '!': `${home}/pullrequest/` },
    compare: (from, to) => `${home}/branchCompare?baseVersion=GT${encodePart(from)}&targetVersion=GT${encodePart(to)}`,
  };
}

function bitbucketCloudLinks(home: string): Links {
  return {
    commit: `${home}/commits/`,
    numbered: { '#': `${home}/issues/` },
    compare: (from, to) => `${home}/branches/compare/${encodePath(to)}%0D${encodePath(from)}`,
  };
}

/** It has no issues, so a number is a pull request's. An owner that starts with `~` is a user. */
function bitbucketServerLinks(site: string, [owner = '', repository]: string[]): Links {
  const space = owner.startsWith('~') ? `users/${owner.slice(1)}` : `projects/${owner.toUpperCase()}`;
  const home = `${site}/${space}/repos/${repository}`;
  const refOf = (tag: string): string => encodePart(`refs/tags/${tag}`);
  return {
    commit: `${home}/commits/`,
    numbered: { '#': `${home}/pull-requests/` },
    compare: (from, to) => `${home}/compare/commits?sourceBranch=${refOf(to)}&targetBranch=${refOf(from)}`,
  };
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

  if (parts.at(-2) === '_git') return azureLinks([origin, ...parts.slice(0, -2)].join('/'), parts.at(-1) ?? '');
  if (host === 'dev.azure.com') return azureLinks([origin, ...parts.slice(1, -1)].join('/'), parts.at(-1) ?? '');
  if (host === 'bitbucket.org') return bitbucketCloudLinks([origin, ...parts].join('/'));
  if (host.includes('gitlab')) return usualLinks(origin, parts.join('/'), '/-');
  // Bitbucket Server is cloned from /scm/ over HTTP, and by default from port 7999 over SSH.
  if (isWeb && parts.at(-3) === 'scm')
    return bitbucketServerLinks([origin, ...parts.slice(0, -3)].join('/'), parts.slice(-2));
  if (parts.length === 2 && (remote.host.endsWith(':7999') || host.includes('bitbucket')))
    return bitbucketServerLinks(origin, parts);
  return usualLinks(origin, parts.join('/'));
}

/** The address of `#7`, of `owner/name#7`, or of an issue that is given by its address. Empty where it has none. */
export function issueAddress(issue: string, links: Links | undefined): string {
  if (issue.includes('://')) return issue.replace(/[()`\\]/g, (mark) => `%${mark.charCodeAt(0).toString(16)}`);
  const [repository, number] = issue.split('#');
  const start = repository ? links?.issuesOf?.(repository) : links?.numbered['#'];
  return start ? start + number : '';
}

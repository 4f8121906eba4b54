// Which release a project means, and where.
import { ownerAndName } from '../git/remote';
import type { Project } from '../project/project';
import { UsageError } from '../system/errors';
import type { Version } from '../version/version';
import { GitHubApi, PUBLIC_API } from '../forge/api';
import { ReleaseError } from '../forge/errors';
import { GiteaReleases, isGitea } from '../forge/gitea/gitea';
import { Forge } from '../forge/forge';
import { chooseTag } from './tag';

export interface ReleaseTarget {
  /** The default is GITHUB_TOKEN, then GH_TOKEN. */
  token?: string;
  /** The default is GITHUB_API_URL, then github.com's. */
  apiUrl?: string;
  /** Goes before the version in the tag and the title, usually `v`. */
  prefix?: string;
  /** What the tags of a monorepo's component start with, such as `api/`. It goes before `prefix`. */
  tagPrefix?: string;
}

export interface Target {
  releases: Forge;
  tag: string;
  version: Version;
  /** What the tag has between the project's prefix and the version. */
  prefix: string;
}

const GITHUB = /^(?:(?:www|ssh)\.)?github\.com(?::\d+|-[\w-]+)?$/i;

export function tokenOf({ context: { env } }: Project, options: ReleaseTarget): string | undefined {
  return (options.token || env.GITHUB_TOKEN || env.GH_TOKEN)?.trim() || undefined;
}

export async function openReleases(project: Project, options: ReleaseTarget, writes: boolean): Promise<Target> {
  const { env } = project.context;
  const token = tokenOf(project, options);
  if (writes && !token) throw new ReleaseError('there is no GitHub token; set GITHUB_TOKEN, or give -github-token');
  if (!/^(?:\w[\w./@-]*)?$/.test(options.prefix ?? ''))
    throw new UsageError('-p takes the start of a git tag, such as v');
  if (!/^(?:[\w@][\w./@-]*)?$/.test(project.tagPrefix))
    throw new UsageError('-tag-prefix takes the start of a git tag, such as api/');
  const remote = await project.repository().remote();
  const { owner, name: repo } = remote ? ownerAndName(remote) : {};
  if (!remote || !owner || !repo)
    throw new ReleaseError(
      'there is no remote that names an owner and a repository; add one with "git remote add origin URL"',
    );
  // Guessing the address from the remote could hand a GitHub token to some other service.
  const apiUrl = options.apiUrl || env.GITHUB_API_URL || (GITHUB.test(remote.host) ? PUBLIC_API : undefined);
  if (!apiUrl)
    throw new ReleaseError(
      `the remote is not on github.com; for GitHub Enterprise, give -api-url https://${remote.host.replace(/:\d+$/, '') || 'HOST'}/api/v3, and for Gitea or Forgejo …/api/v1`,
    );
  const api = new GitHubApi(project.context, apiUrl, token);
  const releases = isGitea(api.base) ? new GiteaReleases(api, { owner, repo }) : new Forge(api, { owner, repo });
  return chooseTag(project, releases, options.prefix);
}

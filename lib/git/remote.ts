import { join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { homeFolder, type Context } from '../system/context';
import { withoutCredentials } from '../system/errors';
import { LimitError, readOptional } from '../system/files/read';
import type { GitCommand } from './command';
import { parseConfig, parseListing, type Setting } from './config';
import { GitError } from './errors';

/** A remote's address, without credentials. */
export interface RemoteAddress {
  /** `https` stands in for the `git@host:path` form, and `file` for a path. */
  scheme: string;
  /** With its port, if any. */
  host: string;
  path: string;
}

export interface Remote extends RemoteAddress {
  name: string;
  /** As configured. It may hold credentials, so it is never shown. */
  secretUrl: string;
}

export function parseRemoteUrl(url: string): RemoteAddress {
  const [, scheme, rest = ''] = /^(?:\w+::)?([a-z][a-z\d+.-]*):\/\/([^]*)$/i.exec(url.trim()) ?? [];
  if (scheme) {
    const [, host = '', path = ''] = /^([^/?#]*)([^?#]*)/.exec(withoutCredentials(rest)) ?? [];
    return { scheme: scheme.toLowerCase(), host, path: unescape(path) };
  }
  // Git cannot use `user:password@host/path`, but read as `host:path` it would put the password into links.
  const bare = url.trim().replace(/^[^/\\@:]{2,}:[^]*@(localhost|[\w-]+(?:\.[\w-]+)+)(?::\d+\/|[:/])/, '$1:');
  // One letter before the colon is a Windows drive.
  const [, host, path = ''] = /^(?:[^/]*@)?(\[[^\]/]+\]|[^/\\:@]{2,}):([^]*)$/.exec(bare) ?? [];
  if (host) return { scheme: 'https', host, path: path.startsWith('/') ? path : `/${path}` };
  return { scheme: 'file', host: '', path: url };
}

/** The last two parts of the path, without `.git`. */
export function ownerAndName({ path }: RemoteAddress): { owner?: string; name?: string } {
  const parts = path.split(/[/\\]/).filter((part) => part && part !== '.git');
  return { owner: parts.at(-2), name: parts.at(-1)?.replace(/\.git$/i, '') };
}

export function userSettings({ env }: Context): Setting[] {
  const home = homeFolder(env);
  const shared = env.XDG_CONFIG_HOME || (home && join(home, '.config'));
  const files = env.GIT_CONFIG_GLOBAL
    ? [env.GIT_CONFIG_GLOBAL]
    : [shared && join(shared, 'git/config'), home && join(home, '.gitconfig')];
  try {
    return files.flatMap((file) => parseConfig((file && readOptional(file)) ?? ''));
  } catch (error) {
    if (error instanceof LimitError) throw error;
    // A container's user often cannot read the home folder it was given.
    return [];
  }
}

/** Applies the longest `url.<base>.insteadOf` that fits. */
function rewrite(url: string, settings: readonly Setting[]): string {
  const rules = settings.filter(([key, prefix]) => /^url\..*\.insteadof$/.test(key) && url.startsWith(prefix));
  const [key, prefix = ''] = rules.sort((a, b) => b[1].length - a[1].length)[0] ?? [];
  return key ? key.slice('url.'.length, -'.insteadof'.length) + url.slice(prefix.length) : url;
}

const includesMore = ([key]: Setting): boolean => /^include(?:if\..*)?\.path$/.test(key);

/** `origin`, else the first remote. Only a configuration that includes other files needs the git command. */
export async function findRemote(
  context: Context,
  root: string,
  local: readonly Setting[],
  git: GitCommand,
): Promise<Remote | undefined> {
  let settings = [...userSettings(context), ...local];
  const isRemote = ([key]: Setting): boolean => /^remote\..+\.url$/.test(key);
  const listing = settings.some(includesMore) ? await git.run(['config', '--list', '-z']).catch(() => undefined) : '';
  const listed = listing ? parseListing(listing) : [];
  // Where git refuses the repository, as it does another owner's, its list leaves out the repository's own settings.
  if (listed.some(isRemote)) settings = listed;
  const remotes = settings.filter(isRemote);
  const [key, configured = ''] = remotes.find(([name]) => name === 'remote.origin.url') ?? remotes[0] ?? [];
  if (!key) {
    // Git says here why it could not read the included files, if it could not.
    if (!local.some(includesMore) || (await git.run(['rev-parse', '--git-dir'])) !== undefined) return undefined;
    throw new GitError(`the configuration of ${root} includes other files, which only the git command can read`);
  }
  const secretUrl = rewrite(configured, settings);
  const address = parseRemoteUrl(secretUrl);
  if (address.scheme === 'file') address.path = resolve(root, address.path.replace(/^\/(?=[a-z]:)/i, ''));
  return { ...address, name: key.slice('remote.'.length, -'.url'.length), secretUrl };
}

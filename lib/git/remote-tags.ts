import type { Context } from '../system/context';
import { linesOf, type GitCommand } from './command';
import { GitError } from './errors';
import { layoutOfRemote, usesReftable } from './layout';
import { fileRefs } from './refs';
import type { Remote } from './remote';

const TIMEOUT_MS = 10_000;

/** The headers that the git configuration adds to a request. */
type HeadersFor = (url: URL) => Record<string, string>;

async function overHttp(context: Context, remote: Remote, headersFor: HeadersFor): Promise<string[]> {
  const { listServerRefs } = require('isomorphic-git') as typeof import('isomorphic-git');
  const { send } = await import('../system/network/http');
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const http: import('isomorphic-git').HttpClient = {
    async request({ url, headers: given = {} }) {
      const headers = Object.fromEntries(Object.entries(given).map(([name, value]) => [name.toLowerCase(), value]));
      const response = await send(context, { url, headers: { ...headers, ...headersFor(new URL(url)) }, signal });
      const answered = response.headers as Record<string, string>;
      return { url, statusCode: response.status, statusMessage: '', headers: answered, body: response.chunks() };
    },
  };
  try {
    const refs = await listServerRefs({ http, url: remote.secretUrl, prefix: 'refs/tags/', protocolVersion: 1 });
    return refs.map(({ ref }) => ref.slice('refs/tags/'.length));
  } catch (error) {
    throw signal.aborted ? new GitError(`no answer within ${TIMEOUT_MS / 1000} s`) : error;
  }
}

/** The names of a remote's tags. The git command goes first, as it knows the user's credentials and SSH keys. */
export async function remoteTagNames(
  context: Context,
  remote: Remote,
  git: GitCommand,
  headersFor: HeadersFor,
): Promise<string[]> {
  const local = remote.scheme === 'file' && layoutOfRemote(remote.path);
  if (local && !usesReftable(local)) return fileRefs(local).tagNames();
  const web = remote.scheme.startsWith('http') && /^https?:/i.test(remote.secretUrl);
  const listing = await git
    .run(['ls-remote', '--tags', '--refs', '--', remote.name], { timeoutMs: TIMEOUT_MS })
    .catch((error: unknown) => {
      if (
        web &&
        error instanceof GitError &&
        /dubious ownership|does not appear to be a git repository/.test(error.message)
      )
        return undefined;
      throw error;
    });
  if (listing !== undefined) return linesOf(listing).map((line) => line.replace(/^.*?\trefs\/tags\//, ''));
  if (web) return overHttp(context, remote, headersFor);
  throw new GitError(remote.scheme === 'file' ? `${remote.path} is not a repository` : 'SSH needs the git command');
}

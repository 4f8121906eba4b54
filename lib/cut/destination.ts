// Where `git push` would send the current branch. Where git itself would not know, the release is refused.
import { GitError } from '../git/errors';
import { redact } from '../system/errors';
import type { Git } from './git';

export interface Destination {
  /** A remote's name, or an address. That may hold a password. */
  remote: string;
  /** The branch's name on the remote. */
  branch: string;
}

const BRANCHES = 'refs/heads/';

const setting = async (git: Git, key: string): Promise<string | undefined> =>
  (await git.ask(['config', '--get', key]))?.trim() || undefined;

async function defaultRemote(git: Git): Promise<string> {
  const names = (await git.run(['remote'])).split('\n').filter(Boolean);
  if (names.includes('origin')) return 'origin';
  if (names.length === 1) return names[0] as string;
  if (names.length === 0) throw new GitError('there is no remote to push to; add one with "git remote add origin URL"');
  throw new GitError('there are several remotes, and none is chosen; run "git config remote.pushDefault NAME"');
}

/** The ref that one of a remote's `push` settings sends a branch to, if it covers that branch. */
function targetOfRefspec(refspec: string, branch: string): string | undefined {
  const own = BRANCHES + branch;
  const [source = '', target] = refspec.replace(/^\+/, '').split(':');
  if (source === '' && target === '') return own;
  if (['HEAD', branch, own].includes(source)) return target?.replace(/^(?!refs\/)/, BRANCHES) ?? own;
  const [start = '', end] = source.split('*');
  if (end === undefined || !own.startsWith(start) || !own.endsWith(end)) return undefined;
  return (target ?? source).split('*').join(own.slice(start.length, own.length - end.length));
}

async function branchOnRemote(git: Git, branch: string, remote: string, upstreamRemote?: string): Promise<string> {
  const refspecs = (await git.ask(['config', '--get-all', `remote.${remote}.push`]))?.trim().split('\n');
  if (refspecs) {
    const target = refspecs.map((refspec) => targetOfRefspec(refspec, branch)).find(Boolean);
    if (target?.startsWith(BRANCHES)) return target.slice(BRANCHES.length);
    throw new GitError(`remote.${remote}.push sends ${branch} to no branch; cut without -push, and push it yourself`);
  }

  const mode = (await setting(git, 'push.default')) ?? 'simple';
  const upstream = (await setting(git, `branch.${branch}.merge`))?.replace(BRANCHES, '') ?? branch;
  const isToUpstream = (upstreamRemote ?? remote) === remote;
  if (mode === 'upstream' || mode === 'tracking') {
    if (isToUpstream) return upstream;
    throw new GitError(
      `push.default is ${mode}, but ${branch} has no upstream on ${redact(remote)}; set it to current`,
    );
  }
  if (mode !== 'simple' || !isToUpstream || upstream === branch) return branch;
  throw new GitError(
    `${branch} follows ${upstream} on ${redact(remote)}, so "git push" would not know where it goes; for ${upstream}, set push.default to upstream, and for a branch of its own, run "git branch --unset-upstream"`,
  );
}

export async function findDestination(git: Git): Promise<Destination> {
  const branch = await git.repository.branch();
  if (!branch)
    throw new GitError(
      'HEAD is detached and no CI variable names a branch to push to; check one out with "git switch"',
    );
  const upstreamRemote = await setting(git, `branch.${branch}.remote`);
  const chosen = (await setting(git, `branch.${branch}.pushRemote`)) ?? (await setting(git, 'remote.pushDefault'));
  const remote = chosen ?? upstreamRemote ?? (await defaultRemote(git));
  if (remote === '.')
    throw new GitError(
      `${branch} follows a local branch, so a push would stay here; run "git branch --unset-upstream"`,
    );
  return { remote, branch: await branchOnRemote(git, branch, remote, upstreamRemote) };
}

// Sending a release to the remote, and finding out what the remote has.
import { GitError } from '../git/errors';
import { wordsOf, type Git } from './git';

export interface Destination {
  remote: string;
  branch: string;
}

/** The push failed, and so did asking whether it had arrived. */
export class UnsettledPush extends GitError {}

/** The remote is the one that `git push` would choose, so that a release from a fork does not go upstream. */
export async function findDestination(git: Git): Promise<Destination> {
  const branch = await git.repository.branch();
  if (!branch)
    throw new GitError(
      'HEAD is detached and no CI variable names a branch to push to; check one out with "git switch"',
    );
  for (const key of [`branch.${branch}.pushRemote`, 'remote.pushDefault', `branch.${branch}.remote`]) {
    const remote = (await git.attempt(['config', '--get', key])).stdout.trim();
    if (/^\w[\w.-]*$/.test(remote)) return { remote, branch };
  }
  const remote = await git.repository.remote();
  if (!remote) throw new GitError('there is no remote to push to; add one with "git remote add origin URL"');
  return { remote: remote.name, branch };
}

/** The remote's ids for the branch and every tag. The commit of an annotated tag stands under its name and `^{}`. */
export async function listRemote(git: Git, { remote, branch }: Destination): Promise<Map<string, string>> {
  // A remote may be pushed to at another address than it is read from.
  const readFrom = await git.run(['remote', 'get-url', '--', remote]);
  const [pushedTo = ''] = (await git.run(['remote', 'get-url', '--push', '--', remote])).split('\n');
  const place = pushedTo === readFrom.trim() ? remote : pushedTo;
  const listing = await git.run(['ls-remote', '--', place, `refs/heads/${branch}`, 'refs/tags/*']);
  return new Map(Array.from(listing.matchAll(/^(\w+)\t(.+)$/gm), ([, id = '', name = '']) => [name, id]));
}

export async function requireNotBehind(
  git: Git,
  { remote, branch }: Destination,
  refs: ReadonlyMap<string, string>,
): Promise<void> {
  const theirs = refs.get(`refs/heads/${branch}`);
  if (!theirs || (await git.attempt(['merge-base', '--is-ancestor', theirs, 'HEAD'])).status === 0) return;
  throw new GitError(`HEAD is behind ${branch} on ${remote}; run "git pull", and cut the release again`);
}

/** Whether the remote has this very tag. The push is atomic, so then it has the commit too. */
export async function hasArrived(git: Git, destination: Destination, tag: string): Promise<boolean> {
  const ours = await git.idOf(`refs/tags/${tag}`);
  return ours !== undefined && (await listRemote(git, destination)).get(`refs/tags/${tag}`) === ours;
}

/** Sends the branch and the tag, both or neither. */
export async function pushRelease(git: Git, destination: Destination, tag: string): Promise<void> {
  const { remote, branch } = destination;
  const refs = [`HEAD:refs/heads/${branch}`, `refs/tags/${tag}:refs/tags/${tag}`];
  const result = await git.attempt(['push', '--atomic', '--porcelain', '--no-follow-tags', '--', remote, ...refs]);
  if (result.status === 0) return;

  const failure = `git push failed:\n${wordsOf(result)}`;
  if (/^!\t.*\t\[(?:remote )?rejected\]/m.test(result.stdout)) throw new GitError(failure);
  // The connection may have broken after the remote had taken the push.
  const arrived = await hasArrived(git, destination, tag).catch((error: unknown) => {
    throw new UnsettledPush(failure, { cause: error });
  });
  if (!arrived) throw new GitError(failure);
  git.context.warn(`git push reported a failure, but ${remote} has ${tag}, so the release stands`);
}

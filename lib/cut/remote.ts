// Sending a release to the remote, and finding out what the remote has.
import { GitError } from '../git/errors';
import type { Project } from '../project/project';
import type { Unreleased } from '../project/releases';
import { ownNames } from '../project/tags';
import { redact } from '../system/errors';
import { readReleaseTag } from '../version/tags';
import { compareVersions, NO_RELEASE } from '../version/version';
import type { Destination } from './destination';
import { failureOf, type Git } from './git';

/** The push failed, and so did asking whether it had arrived. */
export class UnsettledPush extends GitError {}

/** The remote's ids for the branch and every tag. The commit of an annotated tag stands under its name and `^{}`. */
export type RemoteRefs = ReadonlyMap<string, string>;

/** A remote may be pushed to at another address than it is read from. */
async function placeOfPush(git: Git, remote: string): Promise<string> {
  if (!(await git.run(['remote'])).split('\n').includes(remote)) return remote;
  const readFrom = await git.run(['remote', 'get-url', '--', remote]);
  const [pushedTo = ''] = (await git.run(['remote', 'get-url', '--push', '--', remote])).split('\n');
  return pushedTo === readFrom.trim() ? remote : pushedTo;
}

async function listRemote(git: Git, { remote, branch }: Destination): Promise<RemoteRefs> {
  const place = await placeOfPush(git, remote);
  const listing = await git.run(['ls-remote', '--', place, `refs/heads/${branch}`, 'refs/tags/*']);
  return new Map(Array.from(listing.matchAll(/^(\w+)\t(.+)$/gm), ([, id = '', name = '']) => [name, id]));
}

/** Refuses a HEAD that is behind the remote's branch. */
export async function inspectRemote(git: Git, destination: Destination): Promise<RemoteRefs> {
  const { remote, branch } = destination;
  const refs = await listRemote(git, destination);
  const theirs = refs.get(`refs/heads/${branch}`);
  if (!theirs) return refs;
  const isKnown = (await git.idOf(`${theirs}^{commit}`)) !== undefined;
  if (isKnown && (await git.ask(['merge-base', '--is-ancestor', theirs, 'HEAD'])) !== undefined) return refs;
  throw new GitError(`HEAD is behind ${branch} on ${redact(remote)}; run "git pull", and cut the release again`);
}

/** A project's tags on the remote. Refuses a clone that lacks the tag of a release which its history has. */
export function tagsOnRemote(project: Project, refs: RemoteRefs, { ids, last }: Unreleased): string[] {
  const tags = [...refs.keys()].flatMap((ref) => /^refs\/tags\/([^^]+)$/.exec(ref)?.[1] ?? []);
  const names = ownNames(project, tags);
  for (const name of names) {
    const ref = `refs/tags/${project.tagPrefix}${name}`;
    const version = ids.has(refs.get(`${ref}^{}`) ?? refs.get(ref) ?? '') && readReleaseTag(name);
    if (version && compareVersions(version, last ?? NO_RELEASE) > 0)
      throw new GitError(
        `the remote has the release ${project.tagPrefix}${name}, which this clone lacks; run "git fetch --tags"`,
      );
  }
  return names;
}

/** Whether the remote has these very tags. The push is atomic, so then it has the commit too. */
export async function hasArrived(git: Git, destination: Destination, tags: readonly string[]): Promise<boolean> {
  const refs = await listRemote(git, destination);
  for (const ref of tags.map((tag) => `refs/tags/${tag}`)) {
    if (!refs.has(ref) || refs.get(ref) !== (await git.idOf(ref))) return false;
  }
  return true;
}

/** Sends the branch and the tags, all or none. */
export async function pushRelease(git: Git, destination: Destination, tags: readonly string[]): Promise<void> {
  const { remote, branch } = destination;
  const refs = [`HEAD:refs/heads/${branch}`, ...tags.map((tag) => `refs/tags/${tag}:refs/tags/${tag}`)];
  const args = ['push', '--atomic', '--porcelain', '--no-follow-tags', '--', remote, ...refs];
  const result = await git.attempt(args);
  if (result.status === 0) return;

  const failure = failureOf(args, result);
  if (/^!\t.*\t\[(?:remote )?rejected\]/m.test(result.stdout)) throw failure;
  // The connection may have broken after the remote had taken the push.
  const arrived = await hasArrived(git, destination, tags).catch((error: unknown) => {
    throw new UnsettledPush(failure.message, { cause: error });
  });
  if (!arrived) throw failure;
  git.context.warn(`git push reported a failure, but ${redact(remote)} has ${tags.join(', ')}, so the release stands`);
}

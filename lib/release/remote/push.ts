// Sends a release to the remote, and finds out how much of it arrived when git reports a failure.
import { GitError } from '../../git/errors';
import { redact } from '../../system/errors';
import type { Captured } from '../../system/processes/capture';
import { branchesOf, type Destination } from './destination';
import { failureOf, type Git } from '../git';
import { addressesOf, listRemote } from './refs';

/** The push failed, but a remote has some of the release, or may have. So the release must not be undone. */
export class UnsettledPush extends GitError {
  constructor(
    message: string,
    readonly hasPartlyArrived: boolean,
  ) {
    super(message);
  }
}

/** In what `git push --porcelain` prints, the line of a ref that was sent, and of one that was refused. */
const SENT = /^[ *+]\t/m;
const REFUSED = /^!\t.*\t\[(?:remote )?rejected\]/m;

export interface Arrival {
  /** Every address has every tag. No tag is sent before the commit, so each has that too. */
  isComplete: boolean;
  /** The tags that at least one address has. */
  tags: Set<string>;
  /** The commits that the branches are at there. */
  tips: Set<string | undefined>;
}

/** Asks the remote for these very tags, and not only for their names. */
export async function findArrival(git: Git, destination: Destination, tags: readonly string[]): Promise<Arrival> {
  const listings = await listRemote(git, destination);
  const refs = branchesOf(destination).map((branch) => `refs/heads/${branch}`);
  const tips = new Set(listings.flatMap(({ ids }) => refs.map((ref) => ids.get(ref))));
  const arrival: Arrival = { isComplete: true, tags: new Set(), tips };
  for (const tag of tags) {
    const theirs = listings.map(({ ids }) => ids.get(`refs/tags/${tag}`));
    const own = theirs.some(Boolean) && (await git.idOf(`refs/tags/${tag}`));
    const count = theirs.filter((id) => id && id === own).length;
    if (count > 0) arrival.tags.add(tag);
    if (count < listings.length) arrival.isComplete = false;
  }
  return arrival;
}

/** Git names the flag in every language, and gives up before it reports on any ref of that server. */
const lacksAtomicPush = ({ status, stderr }: Captured): boolean => status === 128 && stderr.includes('--atomic');

/** All in one atomic push. A server that has none gets the branch and then the tags. Gives what each push printed. */
async function send(git: Git, destination: Destination, tags: readonly string[]): Promise<Captured[]> {
  const branchRefs = branchesOf(destination).map((branch) => `HEAD:refs/heads/${branch}`);
  const tagRefs = tags.map((tag) => `refs/tags/${tag}:refs/tags/${tag}`);
  const push = (refs: string[], ...flags: string[]): Promise<Captured> =>
    git.attempt(['push', ...flags, '--porcelain', '--no-follow-tags', '--', destination.remote, ...refs]);

  const atomic = await push([...branchRefs, ...tagRefs], '--atomic');
  if (!lacksAtomicPush(atomic)) return [atomic];
  git.context.tell(`${redact(destination.remote)} has no atomic push, so it gets the branch and then the tags`);
  const ofBranches = await push(branchRefs);
  return ofBranches.status === 0 ? [atomic, ofBranches, await push(tagRefs)] : [atomic, ofBranches];
}

/** `commit` is the release's own, if it has made one. Any error but an `UnsettledPush` means that nothing arrived. */
export async function pushRelease(
  git: Git,
  destination: Destination,
  tags: readonly string[],
  commit?: string,
): Promise<void> {
  const pushes = await send(git, destination, tags);
  const final = pushes.at(-1) as Captured;
  if (final.status === 0) return;

  const failure = failureOf(['push'], final);
  const wasSent = pushes.some(({ stdout }) => SENT.test(stdout));
  if (!wasSent && REFUSED.test(final.stdout) && (await addressesOf(git, destination)).length === 1) throw failure;
  // The connection may have broken after the remote had taken the push.
  const arrival = await findArrival(git, destination, tags).catch(() => {
    throw new UnsettledPush(failure.message, wasSent);
  });
  if (!arrival.isComplete) {
    const hasSome = wasSent || arrival.tags.size > 0 || (commit !== undefined && arrival.tips.has(commit));
    throw hasSome ? new UnsettledPush(failure.message, true) : failure;
  }
  git.context.warn(
    `git push reported a failure, but ${redact(destination.remote)} has ${tags.join(', ')}, so the release stands`,
  );
}

// What the remote has. It may have several addresses to push to, and each of them counts.
import { GitError } from '../../git/errors';
import type { UnitStanding } from '../../project/standings';
import { redact } from '../../system/errors';
import type { VersionTag } from '../../version/tags';
import { compareVersions, NO_RELEASE } from '../../version/version';
import { branchesOf, type Destination } from './destination';
import type { Git } from '../git';

const TAGS = 'refs/tags/';

/** One address's ids for the branches and every tag. The commit of an annotated tag stands under its name and `^{}`. */
interface RemoteRefs {
  address: string;
  ids: ReadonlyMap<string, string>;
}

/** A remote may be pushed to at other addresses than it is read from. */
export async function addressesOf(git: Git, { remote }: Destination): Promise<string[]> {
  if (!(await git.run(['remote'])).split('\n').includes(remote)) return [remote];
  const readFrom = (await git.run(['remote', 'get-url', '--', remote])).trim();
  const pushedTo = (await git.run(['remote', 'get-url', '--push', '--all', '--', remote])).trim().split('\n');
  return pushedTo.map((address) => (address === readFrom ? remote : address));
}

export async function listRemote(git: Git, destination: Destination): Promise<RemoteRefs[]> {
  const branches = branchesOf(destination).map((branch) => `refs/heads/${branch}`);
  const listings = [];
  for (const address of await addressesOf(git, destination)) {
    const listing = await git.run(['ls-remote', '--', address, ...branches, `${TAGS}*`]);
    const ids = new Map(Array.from(listing.matchAll(/^(\w+)\t(.+)$/gm), ([, id = '', name = '']) => [name, id]));
    listings.push({ address, ids });
  }
  return listings;
}

async function isInHistory(git: Git, commit: string): Promise<boolean> {
  const isKnown = (await git.idOf(`${commit}^{commit}`)) !== undefined;
  return isKnown && (await git.ask(['merge-base', '--is-ancestor', commit, 'HEAD'])) !== undefined;
}

/** Gives the commit of each tag that any address has. Refuses a HEAD that is behind one of the remote's branches. */
export async function inspectRemote(git: Git, destination: Destination): Promise<Map<string, string>> {
  const listings = await listRemote(git, destination);
  for (const { address, ids } of listings) {
    for (const branch of branchesOf(destination)) {
      const theirs = ids.get(`refs/heads/${branch}`);
      if (theirs && !(await isInHistory(git, theirs)))
        throw new GitError(`HEAD is behind ${branch} on ${redact(address)}; run "git pull", and cut the release again`);
    }
  }
  // Git lists the commit of an annotated tag after the tag itself.
  const tags = listings.flatMap(({ ids }) => [...ids]).filter(([ref]) => ref.startsWith(TAGS));
  return new Map(tags.map(([ref, id]) => [ref.slice(TAGS.length).replace('^{}', ''), id]));
}

/** Refuses a clone that lacks the tag of a release which its history has. */
export function requireFetched({ series, ids, lastRelease }: UnitStanding, remote: ReadonlyMap<string, string>): void {
  const isUnknown = (tag: VersionTag): boolean =>
    !tag.prerelease &&
    ids.has(remote.get(series.nameOf(tag)) ?? '') &&
    compareVersions(tag, lastRelease ?? NO_RELEASE) > 0;
  const unknown = series.read([...remote.keys()]).find(isUnknown);
  if (unknown)
    throw new GitError(
      `the remote has the release ${series.nameOf(unknown)}, which this clone lacks; run "git fetch --tags"`,
    );
}

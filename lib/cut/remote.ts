// What the remote has. It may have several addresses to push to, and each of them counts.
import { GitError } from '../git/errors';
import type { Project } from '../project/project';
import type { Unreleased } from '../project/releases';
import { ownNames } from '../project/tags';
import { redact } from '../system/errors';
import { readReleaseTag } from '../version/tags';
import { compareVersions, NO_RELEASE } from '../version/version';
import { branchesOf, type Destination } from './destination';
import type { Git } from './git';

/** One address's ids for the branches and every tag. The commit of an annotated tag stands under its name and `^{}`. */
export interface RemoteRefs {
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
    const listing = await git.run(['ls-remote', '--', address, ...branches, 'refs/tags/*']);
    const ids = new Map(Array.from(listing.matchAll(/^(\w+)\t(.+)$/gm), ([, id = '', name = '']) => [name, id]));
    listings.push({ address, ids });
  }
  return listings;
}

async function isInHistory(git: Git, commit: string): Promise<boolean> {
  const isKnown = (await git.idOf(`${commit}^{commit}`)) !== undefined;
  return isKnown && (await git.ask(['merge-base', '--is-ancestor', commit, 'HEAD'])) !== undefined;
}

/** Refuses a HEAD that is behind one of the remote's branches. */
export async function inspectRemote(git: Git, destination: Destination): Promise<RemoteRefs[]> {
  const listings = await listRemote(git, destination);
  for (const { address, ids } of listings) {
    for (const branch of branchesOf(destination)) {
      const theirs = ids.get(`refs/heads/${branch}`);
      if (theirs && !(await isInHistory(git, theirs)))
        throw new GitError(`HEAD is behind ${branch} on ${redact(address)}; run "git pull", and cut the release again`);
    }
  }
  return listings;
}

/** A project's tags on the remote. Refuses a clone that lacks the tag of a release which its history has. */
export function tagsOnRemote(project: Project, listings: readonly RemoteRefs[], { ids, last }: Unreleased): string[] {
  const refs = new Map(listings.flatMap((listing) => [...listing.ids]));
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

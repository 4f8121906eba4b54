// Versions that come from a repository's tags and history.
import { GitError } from '../git/errors';
import { commitsSince, nearestMarked } from '../git/history';
import type { Repository } from '../git/repository';
import type { Context } from '../system/context';
import { reasonOf, redact } from '../system/errors';
import { raiseFor } from '../version/conventional';
import {
  compareVersions,
  highestOf,
  parseVersion,
  releaseOf,
  sortTags,
  type Version,
  type VersionTag,
} from '../version/version';

const UNSHALLOW = 'this clone is shallow, so run "git fetch --unshallow --tags"';

function noTag(repository: Repository, where: string): GitError {
  const remedy = repository.isShallow() ? UNSHALLOW : 'add one, such as "git tag 0.1.0"';
  return new GitError(`no version tag ${where}; ${remedy}`);
}

export async function highestTag(repository: Repository): Promise<VersionTag> {
  const tag = highestOf(await repository.tagNames());
  if (!tag) throw noTag(repository, `in ${repository.root}`);
  return tag;
}

/** The local tags and, unless `offline`, the remote's. A remote that does not answer costs only a warning. */
export async function knownTags(context: Context, repository: Repository, offline: boolean): Promise<string[]> {
  const local = await repository.tagNames();
  const remote = offline ? undefined : await repository.remote();
  if (!remote) return local;
  try {
    return local.concat(await repository.remoteTagNames(remote));
  } catch (error) {
    context.warn(`cannot list the tags of ${remote.name}, so only local ones count: ${redact(reasonOf(error))}`);
    return local;
  }
}

/** One above the highest `rc.N` among the tags of this version. */
export function nextCandidate(version: Version, tags: readonly string[]): Version {
  let highest = 0n;
  const candidate = new RegExp(`^[vV]?0*${version.major}(?:\\.0*${version.minor})?(?:\\.0*${version.patch})?-rc\\.\\d`);
  // The pattern only spares parsing thousands of other versions' tags.
  for (const tag of tags.filter((name) => candidate.test(name)).map(parseVersion)) {
    const number = /^rc\.(\d+)$/.exec(tag?.prerelease ?? '')?.[1];
    const ours = tag && compareVersions(releaseOf(tag), releaseOf(version)) === 0;
    if (ours && number && BigInt(number) > highest) highest = BigInt(number);
  }
  return { ...version, prerelease: `rc.${highest + 1n}` };
}

/** Version tags with their commits, lowest first. A bare number or a date is a build's name, not a version. */
async function versionedCommits(repository: Repository): Promise<[string, VersionTag][]> {
  const commits = await repository.tagCommits();
  const tags = sortTags([...commits.keys()].filter((name) => /^v?\d+\.\d/i.test(name)));
  return tags.map((tag) => [commits.get(tag.name) ?? '', tag]);
}

/** The nearest version tag and, when HEAD is past it, `<commits since>.<8 hex>` as build metadata. */
export async function describeHead(repository: Repository): Promise<VersionTag> {
  const { commit: head } = await repository.head();
  const tags = new Map(await versionedCommits(repository));
  const exact = head && tags.get(head);
  if (exact) return exact;
  const nearest =
    head && tags.size > 0 && nearestMarked(await repository.objects.graph(head), head, (id) => tags.has(id));
  const tag = nearest && tags.get(nearest.commit);
  if (!tag) throw noTag(repository, 'leads to HEAD');
  const since = `${nearest.distance}.${head.slice(0, 8)}`;
  const build = tag.build ? `${tag.build}.${since}` : since;
  return { ...tag, build, name: `${tag.name.replace(/\+.*/, '')}+${build}` };
}

/** The highest release tag in HEAD's history, raised as the commits since require. With none, all count from 0.0.0. */
export async function nextRelease(context: Context, repository: Repository): Promise<Version> {
  const { commit: head } = await repository.head();
  const graph = head ? await repository.objects.graph(head) : new Map<string, string[]>();
  const [base, tag] =
    (await versionedCommits(repository)).findLast(([id, { prerelease }]) => !prerelease && graph.has(id)) ?? [];
  if (!tag && repository.isShallow()) context.warn(`no release tag leads to HEAD; ${UNSHALLOW}`);
  const messages = await repository.objects.messages(commitsSince(graph, base));
  context.debug(`${messages.length} commits since ${tag?.name ?? 'the start'}`);
  return raiseFor(releaseOf(tag ?? { major: 0, minor: 0, patch: 0, prerelease: '', build: '' }), messages);
}

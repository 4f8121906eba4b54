// Where `git push` would send the current branch. Where git itself would not know, the release is refused.
import { GitError } from '../../git/errors';
import { redact } from '../../system/errors';
import type { Git } from '../git';

export interface Destination {
  /** A remote's name, or an address. That may hold a password. */
  remote: string;
  /** The branch's name on the remote. */
  branch: string;
  /** Its further names there, where several of the remote's `push` settings send it. */
  otherBranches?: string[];
}

export const branchesOf = ({ branch, otherBranches = [] }: Destination): string[] => [branch, ...otherBranches];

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

/** What the `*` of a pattern stands for in a ref. Undefined where the pattern has none, or does not cover the ref. */
function wildcardIn(ref: string, pattern: string): string | undefined {
  const [start = '', end] = pattern.split('*');
  const isCovered = end !== undefined && ref.startsWith(start) && ref.slice(start.length).endsWith(end);
  return isCovered ? ref.slice(start.length, ref.length - end.length) : undefined;
}

/** The refs that a remote's `push` settings send a branch to. As in git, each that names it counts, but one pattern. */
function targetsOfRefspecs(refspecs: readonly string[], branch: string): string[] {
  const own = BRANCHES + branch;
  const negatives = refspecs.filter((refspec) => refspec.startsWith('^')).map((refspec) => refspec.slice(1));
  const isLeftOut = (ref: string): boolean =>
    negatives.some((negative) => negative === ref || wildcardIn(ref, negative) !== undefined);
  if (isLeftOut(own)) return [];

  const named: string[] = [];
  const byPattern: string[] = [];
  for (const refspec of refspecs.filter((each) => !each.startsWith('^'))) {
    const [source = '', target] = refspec.replace(/^\+/, '').split(':');
    const wildcard = wildcardIn(own, source);
    if (wildcard !== undefined) byPattern.push((target ?? source).split('*').join(wildcard));
    else if (['HEAD', '@', branch, `heads/${branch}`, own].includes(source))
      named.push(target?.replace(/^(?!refs\/)(?:heads\/)?/, BRANCHES) ?? own);
  }
  // A lone colon sends each branch to the one of its name.
  if (refspecs.some((refspec) => /^\+?:$/.test(refspec))) byPattern.push(own);
  return [...new Set([...named, ...byPattern.slice(0, 1)])].filter((ref) => !isLeftOut(ref));
}

/** Undefined where the remote has no `push` settings. */
async function branchesByRefspecs(git: Git, branch: string, remote: string): Promise<string[] | undefined> {
  const refspecs = (await git.ask(['config', '--get-all', `remote.${remote}.push`]))?.trim().split('\n');
  if (!refspecs) return undefined;
  const targets = targetsOfRefspecs(refspecs, branch);
  if (targets.length > 0 && targets.every((target) => target.startsWith(BRANCHES)))
    return targets.map((target) => target.slice(BRANCHES.length));
  throw new GitError(`remote.${remote}.push sends ${branch} to no branch; cut without -push, and push it yourself`);
}

async function branchByMode(git: Git, branch: string, remote: string, upstreamRemote?: string): Promise<string> {
  const mode = (await setting(git, 'push.default')) ?? 'simple';
  if (mode === 'nothing')
    throw new GitError(
      'push.default is nothing, so "git push" sends no branch; set it to current, or cut without -push and push it yourself',
    );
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
  const [first, ...others] = (await branchesByRefspecs(git, branch, remote)) ?? [];
  return {
    remote,
    branch: first ?? (await branchByMode(git, branch, remote, upstreamRemote)),
    otherBranches: others.length > 0 ? others : undefined,
  };
}

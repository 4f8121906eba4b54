// Whether the working tree is fit for a release, and which files go into its commit.
import { GitError } from '../git/errors';
import { listSome } from '../system/errors';
import { statOf } from '../system/files/read';
import type { Git } from './git';

/** What git keeps while each of these is unfinished. A commit now would become part of it. */
const OPERATIONS = {
  MERGE_HEAD: 'merge',
  CHERRY_PICK_HEAD: 'cherry-pick',
  REVERT_HEAD: 'revert',
  'rebase-merge': 'rebase',
  'rebase-apply': 'rebase',
};

export function refuseUnfinishedOperation({ repository }: Git): void {
  const unfinished = Object.entries(OPERATIONS).find(([name]) => statOf(repository.ownFile(name)))?.[1];
  if (unfinished) throw new GitError(`a ${unfinished} is in progress; finish it, or run "git ${unfinished} --abort"`);
}

/** Gives those of the `written` files that have uncommitted changes. Changes to any other tracked file are refused. */
export async function requireClean(git: Git, written: readonly { path: string }[]): Promise<string[]> {
  const allowed = written.map(({ path }) => git.pathOf(path));
  const changed = await git.changedPaths();
  refuseUncommitted(changed.filter((path) => !allowed.includes(path)));
  return changed;
}

export function refuseUncommitted(paths: readonly string[]): void {
  if (paths.length > 0)
    throw new GitError(`these files have uncommitted changes; commit or stash them first:\n${listSome(paths)}`);
}

/** Leaves out what git is told to ignore, as a library's lock file often is. */
export async function withoutIgnored(git: Git, paths: readonly string[]): Promise<string[]> {
  const listing = await git.ask(['check-ignore', '--stdin', '-z'], paths.map((path) => `./${path}\0`).join(''));
  const ignored = listing?.split('\0') ?? [];
  return paths.filter((path) => !ignored.includes(`./${path}`));
}

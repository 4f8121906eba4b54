import { realpathSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Context } from '../system/context';
import { attempt } from '../system/errors';
import { readOptional, statOf } from '../system/files/read';
import { GitError } from './errors';

/** Where a repository keeps its parts. */
export interface Layout {
  /** The top of the working tree. */
  root: string;
  /** Holds this working tree's HEAD. */
  gitDir: string;
  /** Holds what linked worktrees share: refs, objects and the configuration. */
  commonDir: string;
}

function layoutOf(root: string, gitDir: string): Layout {
  const common = readOptional(join(gitDir, 'commondir'))?.trim();
  return { root, gitDir, commonDir: resolve(gitDir, common ?? '.') };
}

const isGitDir = (path: string): boolean => statOf(join(path, 'HEAD')) !== undefined;

/** The repository whose working tree starts exactly at `root`. Worktrees and submodules have a `.git` file. */
function layoutAt(root: string): Layout | undefined {
  const entry = join(root, '.git');
  const stats = statOf(entry);
  if (!stats?.isFile()) return stats && isGitDir(entry) ? layoutOf(root, entry) : undefined;
  const pointer = /^gitdir: *(.+)/.exec(readOptional(entry) ?? '')?.[1]?.trim();
  if (!pointer) throw new GitError(`${entry} does not name a git folder`);
  return layoutOf(root, resolve(realpathSync(root), pointer));
}

/** The repository at a remote's path, with or without a working tree. */
export function layoutOfRemote(path: string): Layout | undefined {
  const bare = [path, `${path}.git`].find(isGitDir);
  return layoutAt(path) ?? (bare === undefined ? undefined : layoutOf(bare, bare));
}

/** A repository without a working tree. A `.git` folder is not one: its tree is found a level up. */
function bareAt(folder: string): Layout | undefined {
  const isBare = isGitDir(folder) && basename(folder) !== '.git' && statOf(join(folder, 'objects'))?.isDirectory();
  return isBare ? layoutOf(folder, folder) : undefined;
}

function layoutAbove(folder: string): Layout | undefined {
  const here = layoutAt(folder) ?? bareAt(folder);
  return here ?? (folder === dirname(folder) ? undefined : layoutAbove(dirname(folder)));
}

/** Looks upwards from `start`, unless GIT_DIR says where the repository is. */
export function findLayout({ cwd, env }: Context, start: string): Layout | undefined {
  // The folders above a link are not those above its target.
  const found = layoutAbove(attempt(`read ${start}`, () => realpathSync.native(start)));
  if (!env.GIT_DIR) return found;
  const gitDir = resolve(cwd, env.GIT_DIR);
  if (env.GIT_WORK_TREE) return layoutOf(resolve(cwd, env.GIT_WORK_TREE), gitDir);
  // Git hooks get only GIT_DIR and may change folder, so the root is the working tree that owns GIT_DIR.
  return found?.gitDir === gitDir ? found : layoutOf(cwd, gitDir);
}

export const usesReftable = ({ commonDir }: Layout): boolean => statOf(join(commonDir, 'reftable')) !== undefined;

/** The commits at which a shallow clone ends. */
export function shallowCommits({ commonDir }: Layout): Set<string> {
  return new Set(readOptional(join(commonDir, 'shallow'))?.match(/\w+/g));
}

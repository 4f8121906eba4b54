// Commits and tag objects. The git command is far quicker on a large history; isomorphic-git serves without it.
import { join } from 'node:path';
import type { Context } from '../system/context';
import { reasonOf } from '../system/errors';
import { readOptional } from '../system/read';
import { linesOf, type GitCommand } from './command';
import { GitError } from './errors';
import type { Layout } from './layout';

/** Every commit that a starting one leads to, with its parents. */
export type Graph = Map<string, readonly string[]>;

export interface Objects {
  /** For each id, what remains once annotated tags are followed. */
  peel(ids: readonly string[]): Promise<string[]>;
  graph(commit: string): Promise<Graph>;
  messages(commits: readonly string[]): Promise<string[]>;
}

function commandObjects(git: GitCommand): Objects {
  const run = async (args: string[], input: readonly string[] = []): Promise<string> => {
    const output = await git.run(args, { input: input.map((line) => `${line}\n`).join('') });
    if (output === undefined) throw new GitError('git is not installed');
    return output;
  };
  return {
    peel: async (ids) =>
      linesOf(
        await run(
          ['cat-file', '--batch-check=%(objectname)'],
          ids.map((id) => `${id}^{}`),
        ),
      ),
    async graph(commit) {
      const rows = linesOf(await run(['rev-list', '--parents', commit, '--'])).map((line) => line.split(' '));
      return new Map(rows.map(([id = '', ...parents]) => [id, parents]));
    },
    async messages(commits) {
      const args = ['rev-list', '--no-walk=unsorted', '--stdin', '--encoding=UTF-8', '--format=%x00%B%x00'];
      return (await run(args, commits)).split('\0').filter((_, index) => index % 2 === 1);
    },
  };
}

function libraryObjects({ commonDir }: Layout): Objects {
  const git = require('isomorphic-git') as typeof import('isomorphic-git');
  const store = { fs: require('node:fs') as typeof import('node:fs'), gitdir: commonDir, cache: {} };
  async function peel(oid: string): Promise<string> {
    try {
      return await peel((await git.readTag({ ...store, oid })).tag.object);
    } catch (error) {
      if (error instanceof git.Errors.ObjectTypeError) return oid;
      throw error;
    }
  }
  async function inTurn(ids: readonly string[], read: (id: string) => Promise<string>): Promise<string[]> {
    const results = [];
    for (const id of ids) results.push(await read(id));
    return results;
  }
  return {
    peel: (ids) => inTurn(ids, peel),
    async graph(commit) {
      const shallow = new Set(linesOf(readOptional(join(commonDir, 'shallow')) ?? ''));
      const graph: Graph = new Map();
      const found = new Set([commit]);
      for (const oid of found) {
        const parents = shallow.has(oid) ? [] : (await git.readCommit({ ...store, oid })).commit.parent;
        graph.set(oid, parents);
        for (const parent of parents) found.add(parent);
      }
      return graph;
    },
    messages: (commits) => inTurn(commits, async (oid) => (await git.readCommit({ ...store, oid })).commit.message),
  };
}

/** `unsupported` names a feature of the repository that isomorphic-git lacks, if there is one. */
export function openObjects(
  context: Context,
  layout: Layout,
  git: GitCommand,
  unsupported: () => string | undefined,
): Objects {
  let library: Objects | undefined;
  async function read<T>(use: (objects: Objects) => Promise<T>): Promise<T> {
    if (!library) {
      try {
        return await use(commandObjects(git));
      } catch (error) {
        // Besides being absent, git refuses a repository that another user owns, as is usual in containers.
        const feature = unsupported();
        if (feature)
          throw new GitError(
            `${layout.root} uses ${feature}, which only the git command can read, and ${reasonOf(error)}`,
          );
        context.debug(`${reasonOf(error)}; reading the history directly`);
        library = libraryObjects(layout);
      }
    }
    return use(library).catch((error: unknown) => {
      throw new GitError(`cannot read the history of ${layout.root}: ${reasonOf(error)}`, { cause: error });
    });
  }
  return {
    peel: async (ids) => (ids.length > 0 ? read((objects) => objects.peel(ids)) : []),
    graph: (commit) => read((objects) => objects.graph(commit)),
    messages: async (commits) => (commits.length > 0 ? read((objects) => objects.messages(commits)) : []),
  };
}

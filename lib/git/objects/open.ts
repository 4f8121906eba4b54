// Chooses who reads commits and tag objects. The git command is far quicker on a large history; isomorphic-git serves
// without it.
import type { Context } from '../../system/context';
import { reasonOf } from '../../system/errors';
import type { GitCommand } from '../command';
import { GitError } from '../errors';
import type { Layout } from '../layout';
import { commandObjects } from './by-command';
import { libraryObjects } from './by-library';
import type { Commit, Objects } from './objects';

/** `unsupported` names a feature of the repository that isomorphic-git lacks, if there is one. */
export function openObjects(
  context: Context,
  layout: Layout,
  git: GitCommand,
  unsupported: () => string | undefined,
): Objects {
  let library: Objects | undefined;

  /** Why the git command was given up. */
  let refusal = '';

  function unreadable(error: unknown): never {
    const reasons = [reasonOf(error), refusal].filter(Boolean).join('\n');
    throw new GitError(`cannot read the history of ${layout.root}: ${reasons}`, { cause: error });
  }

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
        refusal = reasonOf(error);
        library ??= libraryObjects(layout);
      }
    }
    return use(library).catch(unreadable);
  }

  /** The first batch settles who reads the history. */
  async function* walk(start: string): AsyncGenerator<Commit[]> {
    const { batches, first } = await read(async (objects) => {
      const started = objects.walk(start);
      return { batches: started, first: await started.next() };
    });
    try {
      if (!first.done) yield first.value;
      yield* batches;
    } catch (error) {
      unreadable(error);
    } finally {
      await batches.return(undefined);
    }
  }

  return {
    walk,
    peel: async (ids) => (ids.length > 0 ? read((objects) => objects.peel(ids)) : []),
    earliestTime: (ids) => read((objects) => objects.earliestTime(ids)),
    touching: (commits, paths) => read((objects) => objects.touching(commits, paths)),
    changedPaths: async (commits) =>
      commits.length > 0 ? read((objects) => objects.changedPaths(commits)) : new Map(),
    fileAt: (commit, path) => read((objects) => objects.fileAt(commit, path)),
    hasParent: (id) => read((objects) => objects.hasParent(id)),
  };
}

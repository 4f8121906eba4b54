import type { TreeEntry } from 'isomorphic-git';
import { shallowCommits, type Layout } from '../layout';
import type { Commit, Objects } from './objects';

export function libraryObjects(layout: Layout): Objects {
  const git = require('isomorphic-git') as typeof import('isomorphic-git');
  const store = { fs: require('node:fs') as typeof import('node:fs'), gitdir: layout.commonDir, cache: {} };
  const shallow = shallowCommits(layout);

  /** Undefined when the object is of another type than `reading` expects. */
  async function ifOfType<T>(reading: Promise<T>): Promise<T | undefined> {
    try {
      return await reading;
    } catch (error) {
      if (error instanceof git.Errors.ObjectTypeError) return undefined;
      throw error;
    }
  }

  async function peel(oid: string): Promise<string> {
    const found = await ifOfType(git.readTag({ ...store, oid }));
    return found ? peel(found.tag.object) : oid;
  }

  async function readCommit(id: string): Promise<Commit> {
    const { commit } = await git.readCommit({ ...store, oid: id });
    const parents = shallow.has(id) ? [] : commit.parent;
    return { id, parents, time: commit.committer.timestamp, message: commit.message };
  }

  /** The mode and id of what a commit has at a path; empty when it has nothing there. */
  async function entryAt(commit: string | undefined, path: string): Promise<string> {
    let entry = commit === undefined ? undefined : { oid: commit, mode: '', type: 'tree' };
    for (const name of path.split('/')) {
      if (entry?.type !== 'tree') return '';
      const { tree } = await git.readTree({ ...store, oid: entry.oid });
      entry = tree.find((each) => each.path === name);
    }
    return entry ? `${entry.mode} ${entry.oid}` : '';
  }

  /** The files that differ between two trees. A commit stands for its tree. */
  async function differences(before: string | undefined, after: string | undefined, prefix = ''): Promise<string[]> {
    if (before === after) return [];
    const entriesOf = async (oid?: string): Promise<Map<string, TreeEntry>> =>
      new Map((oid ? (await git.readTree({ ...store, oid })).tree : []).map((entry) => [entry.path, entry]));
    const sides = [await entriesOf(before), await entriesOf(after)];
    const paths: string[] = [];
    for (const name of new Set(sides.flatMap((side) => [...side.keys()]))) {
      const entries = sides.map((side) => side.get(name));
      const [oldTree, newTree] = entries.map((entry) => (entry?.type === 'tree' ? entry.oid : undefined));
      const [oldFile, newFile] = entries.map((entry) => (entry && entry.type !== 'tree' ? entry.mode + entry.oid : ''));
      if (oldFile !== newFile) paths.push(prefix + name);
      for (const path of await differences(oldTree, newTree, `${prefix}${name}/`)) paths.push(path);
    }
    return paths;
  }

  return {
    async peel(ids) {
      const peeled = [];
      for (const id of ids) peeled.push(await peel(id));
      return peeled;
    },

    async *walk(start) {
      const found = new Set([start]);
      // The oldest first, so that the next one is at the end.
      const waiting = [await readCommit(start)];
      for (let commit = waiting.pop(); commit; commit = waiting.pop()) {
        yield [commit];
        for (const id of commit.parents.filter((parent) => !found.has(parent))) {
          found.add(id);
          const parent = await readCommit(id);
          waiting.splice(waiting.findLastIndex(({ time }) => time < parent.time) + 1, 0, parent);
        }
      }
    },

    async earliestTime(ids) {
      let earliest = Infinity;
      for (const id of ids) earliest = Math.min(earliest, (await ifOfType(readCommit(id)))?.time ?? Infinity);
      return earliest;
    },

    async touching(commits, paths) {
      const ids = new Set<string>();
      for (const { id, parents } of commits) {
        for (const path of paths) {
          if ((await entryAt(id, path)) !== (await entryAt(parents[0], path))) ids.add(id);
        }
      }
      return ids;
    },

    async changedPaths(commits) {
      const changed = new Map<string, string[]>();
      for (const { id, parents } of commits) {
        const paths = await differences(parents[0], id);
        if (paths.length > 0) changed.set(id, paths);
      }
      return changed;
    },

    async fileAt(commit, path) {
      if (!(await entryAt(commit, path)).startsWith('100')) return undefined;
      return Buffer.from((await git.readBlob({ ...store, oid: commit, filepath: path })).blob);
    },

    hasParent: async (oid) => (await git.readCommit({ ...store, oid })).commit.parent.length > 0,
  };
}

import { linesOf, type GitCommand } from '../command';
import { GitError } from '../errors';
import type { Commit, Objects } from './objects';

/** Reads "commit ID", a line of the time and the parents, and the message. */
function parseCommit(record: string): Commit {
  const idStart = record.indexOf('commit ') + 'commit '.length;
  const idEnd = record.indexOf('\n', idStart);
  const factsEnd = record.indexOf('\n', idEnd + 1);
  const [time, ...parents] = record
    .slice(idEnd + 1, factsEnd)
    .trimEnd()
    .split(' ');
  return { id: record.slice(idStart, idEnd), parents, time: Number(time), message: record.slice(factsEnd + 1) };
}

const withFirstParent = ({ id, parents }: Commit): string => [id, ...parents.slice(0, 1)].join(' ');

export function commandObjects(git: GitCommand): Objects {
  async function run(args: string[], input: readonly string[] = []): Promise<string> {
    const output = await git.run(args, { input: input.map((line) => `${line}\n`).join('') });
    if (output === undefined) throw new GitError('git is not installed');
    return output;
  }

  return {
    async peel(ids) {
      const wanted = ids.map((id) => `${id}^{}`);
      return linesOf(await run(['cat-file', '--buffer', '--batch-check=%(objectname)'], wanted));
    },

    async *walk(start) {
      let unfinished = '';
      const format = '--format=%ct %P%n%B%x00';
      for await (const text of git.stream(['rev-list', '--encoding=UTF-8', format, start, '--'])) {
        const records = (unfinished + text).split('\0');
        unfinished = records.pop() ?? '';
        yield records.map(parseCommit);
      }
    },

    async earliestTime(ids) {
      const lines = linesOf(await run(['rev-list', '--no-walk=unsorted', '--timestamp', '--stdin'], ids));
      return lines.reduce((earliest, line) => Math.min(earliest, parseInt(line)), Infinity);
    },

    async touching(commits, paths) {
      const pairs = commits.map(withFirstParent);
      const literal = paths.map((path) => `:(top,literal)${path}`);
      // Git prints a commit's id only when its diff is not empty.
      return new Set(linesOf(await run(['diff-tree', '--stdin', '--root', '-r', '-s', '--', ...literal], pairs)));
    },

    async changedPaths(commits) {
      const args = ['diff-tree', '--stdin', '--root', '-r', '-z', '--raw', '--no-renames'];
      const fields = (await run(args, commits.map(withFirstParent))).split('\0').slice(0, -1);
      const changed = new Map<string, string[]>();
      let paths: string[] = [];
      // A commit's id is followed by two fields for each file: its modes, which start with a colon, and its path.
      for (let at = 0; at < fields.length; at++) {
        const field = fields[at] as string;
        if (field.startsWith(':')) paths.push(fields[++at] as string);
        else changed.set(field, (paths = []));
      }
      return changed;
    },

    async fileAt(commit, path) {
      const output = await run(['cat-file', '--batch'], [`${commit}:${path}`]);
      const header = /^\w+ blob \d+\n/.exec(output)?.[0];
      return header ? Buffer.from(output.slice(header.length, -1)) : undefined;
    },

    hasParent: async (id) => /^tree \w+\nparent /.test(await run(['cat-file', 'commit', id])),
  };
}

// The `beforeCommit` commands, and what they change.
import { join } from 'node:path';
import { GitError } from '../../git/errors';
import type { Unit } from '../../project/unit';
import { excerpt, redact } from '../../system/errors';
import { statOf } from '../../system/files/read';
import { CommandError, launch } from '../../system/processes/child';
import { mergeEnvironment } from '../../system/processes/programs';
import { formatVersion, type Version } from '../../version/version';
import type { Git } from '../git';
import type { Commands, Journal } from '../journal';

const STDERR = 2;

export const describeCommand = (line: string): string => `"${excerpt(redact(line), 100)}"`;

/** Git's two letters for each path that is not as HEAD has it. */
async function statusOf(git: Git, ...flags: string[]): Promise<{ code: string; path: string }[]> {
  const args = ['status', '--porcelain', '-z', '--no-renames', '--untracked-files=all', '--ignore-submodules=dirty'];
  const entries = await git.list(['--no-optional-locks', ...args, ...flags]);
  return entries.map((entry) => ({ code: entry.slice(0, 2), path: entry.slice('XY '.length) }));
}

/** Undefined where none of the units has a command. A component's runs in its folder. */
export async function planCommands(
  git: Git,
  releases: readonly { unit: Unit; version: Version }[],
): Promise<Commands | undefined> {
  const list = releases.flatMap(({ unit, version }) => {
    const line = unit.settings().beforeCommit;
    const folder = (unit.isComponent() && unit.checkout.pathOf(unit.folder())) || '';
    return line ? { line, folder, version: formatVersion(version) } : [];
  });
  if (list.length === 0) return undefined;
  const status = await statusOf(git, '--ignored=matching');
  const pathsWith = (wanted: string): string[] => status.filter(({ code }) => code === wanted).map(({ path }) => path);
  return { list, untracked: pathsWith('??'), ignored: pathsWith('!!') };
}

/** Whether a path is among these, or in one of their folders. */
function matcherOf(paths: readonly string[]): (path: string) => boolean {
  const all = new Set(paths);
  return (path) => all.has(path) || [...path.matchAll(/\//g)].some(({ index }) => all.has(path.slice(0, index + 1)));
}

/** Stages all that has changed since the release began, and gives those paths. What was untracked then stays so. */
export async function stageChanges(git: Git, journal: Journal, commands: Commands): Promise<string[]> {
  const own = new Set(journal.files.map(({ path }) => git.pathOf(path)));
  const wasUntracked = matcherOf(commands.untracked);
  const wasIgnored = matcherOf(commands.ignored);
  const changed = new Set<string>();
  const strays: string[] = [];
  for (const { code, path } of await statusOf(git)) {
    const isUntracked = code === '??';
    // A path that ends in a slash is a repository of its own.
    if (isUntracked && path.endsWith('/')) continue;
    // A command may run "git add -A", or change what is ignored. A submodule's path lacks the slash once it is staged.
    const wasThere = wasUntracked(path) || wasUntracked(`${path}/`) || (isUntracked && wasIgnored(path));
    if (own.has(path) || !wasThere) changed.add(path);
    else if (!isUntracked) strays.push(path);
  }
  if (strays.length > 0) await git.run(['update-index', '--force-remove', '-z', '--stdin'], `${strays.join('\0')}\0`);
  await git.stageAsOnDisk([...changed]);
  const staged = await git.list(['diff-index', '--cached', '--name-only', '-z', '--no-renames', 'HEAD', '--']);
  return staged.filter((path) => changed.has(path));
}

async function runOne(
  { context, repository }: Git,
  { line, folder, version }: Commands['list'][number],
): Promise<void> {
  context.debug(`running ${describeCommand(line)}`);
  const cwd = join(repository.root, folder);
  const env = mergeEnvironment(context.env, { DUAT_VERSION: version });
  // Standard output holds the result alone.
  const status = await launch(line, [], { cwd, env, shell: true, stdio: ['ignore', STDERR, STDERR] }).status;
  if (status !== 0)
    throw new CommandError(
      `beforeCommit failed${folder && ` in ${folder}`}: ${describeCommand(line)} exited with ${status}`,
      status,
    );
}

/** Runs the commands, and adds what they change to the journal in memory. After a failure it is staged, to be undone. */
export async function runCommands(git: Git, journal: Journal, commands: Commands): Promise<void> {
  let changed: string[];
  try {
    for (const command of commands.list) await runOne(git, command);
  } finally {
    changed = await stageChanges(git, journal, commands);
  }
  if ((await git.idOf('HEAD')) !== journal.base)
    throw new GitError('beforeCommit has moved HEAD; it must only change files, and leave the commit to cut');
  const own = new Set(journal.files.map(({ path }) => git.pathOf(path)));
  const gone = [...own].find((path) => !statOf(join(git.repository.root, path)));
  if (gone) throw new GitError(`beforeCommit has removed ${gone}, which the release writes`);
  const paths = changed.filter((path) => !own.has(path));
  commands.result = { paths, index: await git.indexEntries(paths) };
  journal.committed = [...new Set([...journal.committed, ...changed])];
}

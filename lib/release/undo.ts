// Puts the tags, HEAD, the index and the files back as they were before a release.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { attempt, nameSome, reasonOf } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { readBytes, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import { stageChanges } from './commits/commands';
import { literally, pathOfEntry, PATHS_FROM_INPUT, type Git } from './git';
import type { Commands, Journal, Step } from './journal';

/** Whether `commit` is the one that a step made. A hook may have added to its message. */
export async function isCommitOf(git: Git, { base, message, committed }: Step, commit: string): Promise<boolean> {
  if (committed.length === 0 || (await git.idOf(`${commit}^`)) !== base) return false;
  const [subject = ''] = message.trim().split('\n');
  return (await git.run(['cat-file', 'commit', commit])).includes(subject.trim());
}

/** The files that hold neither what they did before the release, nor what it wrote. */
function editedSince({ files }: Step): string[] {
  const isEdited = ({ path, before, after }: Step['files'][number]): boolean => {
    const now = statOf(path) && readBytes(path);
    return now !== undefined && now.toString('base64') !== before && sha256(now) !== after;
  };
  return files.filter(isEdited).map(({ path }) => path);
}

function restoreFiles(files: Step['files']): void {
  for (const { path, before } of files) {
    const now = statOf(path) && readBytes(path);
    if (now?.toString('base64') === before) continue;
    if (before === undefined) attempt(`remove ${path}`, () => rmSync(path));
    else writeFiles([{ path, bytes: Buffer.from(before, 'base64') }]);
  }
}

async function restoreIndex(git: Git, step: Step): Promise<void> {
  const own = step.files.map(({ path }) => git.pathOf(path));
  const now = await git.indexEntries(own);
  // A lock that stopped `git add` would stop these commands too.
  if (now.join() === step.index.join()) return;
  await git.run(['reset', '--quiet', '--', ...literally(own)]);
  await git.run(['update-index', '-z', '--index-info'], step.index.map((entry) => `${entry}\0`).join(''));
}

/** A file that HEAD lacks is removed, if it is staged. */
async function restoreFromHead(git: Git, paths: readonly string[]): Promise<void> {
  const args = ['restore', '--source=HEAD', '--staged', '--worktree', ...PATHS_FROM_INPUT];
  if (paths.length > 0) await git.run(args, literally(paths).join('\0'));
}

/** The tracked files that have changed beside the step's own. */
async function otherChanges(git: Git, { files }: Step): Promise<string[]> {
  const own = new Set(files.map(({ path }) => git.pathOf(path)));
  return (await git.changedPaths()).filter((path) => !own.has(path));
}

/** Puts back what has changed beside a step's own writes. A program did that, or else a person, so a copy is kept. */
async function restoreOtherChanges(git: Git, step: Step): Promise<void> {
  const others = await otherChanges(git, step);
  if (others.length === 0 && editedSince(step).length === 0) return;
  const copy = (await git.run(['stash', 'create'])).trim();
  await restoreFromHead(git, others);
  if (copy)
    git.context.warn(
      `files were changed during the release, and are put back too; "git stash show -p ${copy}" shows how`,
    );
}

/** What a release has done so far. */
export interface Progress {
  /** Where it has left HEAD. */
  head: string;
  madeTags: string[];
}

/** What undoes one step, where HEAD is at `head`. */
const undoingOf = (git: Git, step: Step, head: string): (() => Promise<unknown>)[] => [
  async () => head !== step.base && git.run(['update-ref', '-m', 'semver cut: undo', 'HEAD', step.base, head]),
  async () => {
    await restoreOtherChanges(git, step);
    restoreFiles(step.files);
  },
  () => restoreIndex(git, step),
];

/** Undoes a release that has just failed, and gives what could not be undone. One failure does not stop the rest. */
export async function undoRelease(git: Git, journal: Journal, { head, madeTags }: Progress): Promise<string[]> {
  const second = journal.development?.step;
  const actions = [
    async () =>
      madeTags.length > 0 &&
      git.run(['update-ref', '--stdin'], madeTags.map((tag) => `delete refs/tags/${tag}\n`).join('')),
    ...(second ? undoingOf(git, second, head) : []),
    ...undoingOf(git, journal, second?.base ?? head),
  ];
  const problems: string[] = [];
  for (const action of actions) await action().catch((error: unknown) => problems.push(reasonOf(error)));
  return problems;
}

/**
 * Undoes the writes of a step that was killed before its commit. Where someone has since edited one of its files, that
 * would lose their work, so nothing is done and the file's name is given.
 */
export async function undoWrites(git: Git, step: Step): Promise<string | undefined> {
  const uncommitted = await git.changedPaths();
  const edited = editedSince(step);
  const conflict = edited.map((path) => git.pathOf(path)).find((path) => uncommitted.includes(path));
  if (conflict) return conflict;
  restoreFiles(step.files.filter(({ path }) => !edited.includes(path)));
  await restoreIndex(git, step);
  return undefined;
}

/** Nothing tells the work of a command that never ended from a person's later work, so the stash gets all of it. */
async function stashUnknownChanges(git: Git, journal: Journal, commands: Commands): Promise<void> {
  await stageChanges(git, journal, commands);
  const others = await otherChanges(git, journal);
  const changed = [...others, ...editedSince(journal).map((path) => git.pathOf(path))];
  const copy = changed.length > 0 && (await git.run(['stash', 'create'])).trim();
  if (copy) {
    await git.run(['stash', 'store', '--message=semver cut: changes since an unfinished beforeCommit', copy]);
    git.context.warn(
      `an earlier run was stopped during beforeCommit, so the changes to ${nameSome(changed)} are moved to "git stash"; if one is your own, take it back with "git restore --source=${copy} FILE"`,
    );
  }
  await restoreFromHead(git, others);
  restoreFiles(journal.files);
}

/** The same as `undoWrites`, for what the commands of a killed run have changed. */
export async function undoCommands(git: Git, journal: Journal): Promise<string | undefined> {
  const { commands } = journal;
  if (!commands) return undefined;
  if (!commands.result) return void (await stashUnknownChanges(git, journal, commands));
  const { paths, index } = commands.result;
  const now = await git.indexEntries(paths);
  const entriesThen = new Map(index.map((entry) => [pathOfEntry(entry), entry]));
  const entriesNow = new Map(now.map((entry) => [pathOfEntry(entry), entry]));
  const uncommitted = new Set(await git.changedPaths());
  const unstaged = new Set(await git.unstagedPaths());
  const isOnDisk = (path: string): boolean => statOf(join(git.repository.root, path))?.isFile() === true;
  const isEdited = (path: string): boolean => {
    if (!entriesNow.has(path)) return isOnDisk(path);
    return uncommitted.has(path) && (unstaged.has(path) || entriesNow.get(path) !== entriesThen.get(path));
  };
  const conflict = paths.find(isEdited);
  if (conflict) return conflict;
  await restoreFromHead(
    git,
    paths.filter((path) => uncommitted.has(path)),
  );
  return undefined;
}

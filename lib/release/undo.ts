// Puts the tags, HEAD, the index and the files back as they were before a release.
import { rmSync } from 'node:fs';
import { attempt, reasonOf } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { readBytes, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import { literally, type Git } from './git';
import type { Journal } from './journal';

/** Whether HEAD is the commit that the release made. A hook may have added to its message. */
export async function isAtReleaseCommit(git: Git, { base, message, committed }: Journal): Promise<boolean> {
  if (committed.length === 0 || (await git.idOf('HEAD^')) !== base) return false;
  const [subject = ''] = message.trim().split('\n');
  return (await git.run(['cat-file', 'commit', 'HEAD'])).includes(subject.trim());
}

/** The files that hold neither what they did before the release, nor what it wrote. */
function editedSince({ files }: Journal): string[] {
  const isEdited = ({ path, before, after }: Journal['files'][number]): boolean => {
    const now = statOf(path) && readBytes(path);
    return now !== undefined && now.toString('base64') !== before && sha256(now) !== after;
  };
  return files.filter(isEdited).map(({ path }) => path);
}

function restoreFiles(files: Journal['files']): void {
  for (const { path, before } of files) {
    const now = statOf(path) && readBytes(path);
    if (now?.toString('base64') === before) continue;
    if (before === undefined) attempt(`remove ${path}`, () => rmSync(path));
    else writeFiles([{ path, bytes: Buffer.from(before, 'base64') }]);
  }
}

async function restoreIndex(git: Git, journal: Journal): Promise<void> {
  const own = journal.files.map(({ path }) => git.pathOf(path));
  const now = await git.indexEntries(own);
  // A lock that stopped `git add` would stop these commands too.
  if (now.join() === journal.index.join()) return;
  await git.run(['reset', '--quiet', '--', ...literally(own)]);
  await git.run(['update-index', '-z', '--index-info'], journal.index.map((entry) => `${entry}\0`).join(''));
}

/** Puts back what has changed beside the release's own writes. A hook did that, or else a person, so a copy is kept. */
async function restoreOtherChanges(git: Git, journal: Journal): Promise<void> {
  const own = journal.files.map(({ path }) => git.pathOf(path));
  const others = (await git.changedPaths()).filter((path) => !own.includes(path));
  if (others.length === 0 && editedSince(journal).length === 0) return;
  const copy = (await git.run(['stash', 'create'])).trim();
  if (others.length > 0)
    await git.run(['restore', '--source=HEAD', '--staged', '--worktree', '--', ...literally(others)]);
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

/** Undoes a release that has just failed, and gives what could not be undone. One failure does not stop the rest. */
export async function undoRelease(git: Git, journal: Journal, { head, madeTags }: Progress): Promise<string[]> {
  const steps = [
    async () =>
      madeTags.length > 0 &&
      git.run(['update-ref', '--stdin'], madeTags.map((tag) => `delete refs/tags/${tag}\n`).join('')),
    async () => head !== journal.base && git.run(['update-ref', '-m', 'semver cut: undo', 'HEAD', journal.base, head]),
    async () => {
      await restoreOtherChanges(git, journal);
      restoreFiles(journal.files);
    },
    () => restoreIndex(git, journal),
  ];
  const problems: string[] = [];
  for (const step of steps) await step().catch((error: unknown) => problems.push(reasonOf(error)));
  return problems;
}

/**
 * Undoes the writes of a run that was killed before its commit. Where someone has since edited one of its files, that
 * would lose their work, so nothing is done and the file's name is given.
 */
export async function undoWrites(git: Git, journal: Journal): Promise<string | undefined> {
  const uncommitted = await git.changedPaths();
  const edited = editedSince(journal);
  const conflict = edited.map((path) => git.pathOf(path)).find((path) => uncommitted.includes(path));
  if (conflict) return conflict;
  restoreFiles(journal.files.filter(({ path }) => !edited.includes(path)));
  await restoreIndex(git, journal);
  return undefined;
}

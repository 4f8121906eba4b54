// Puts the tag, HEAD, the index and the files back as they were before a release.
import { rmSync } from 'node:fs';
import { sha256 } from '../system/digest';
import { attempt, reasonOf } from '../system/errors';
import { readBytes, statOf } from '../system/read';
import { writeFiles } from '../system/write';
import { literally, type Git } from './git';
import type { Journal } from './journal';
import { gitPathOf } from './working-tree';

/** Whether HEAD is the commit that the release made. A hook may have added to its message. */
export async function isAtReleaseCommit(git: Git, { base, message, committed }: Journal): Promise<boolean> {
  if (committed.length === 0 || (await git.idOf('HEAD^')) !== base) return false;
  const [subject = ''] = message.trim().split('\n');
  return (await git.run(['cat-file', 'commit', 'HEAD'])).includes(subject.trim());
}

async function removeCommit(git: Git, { base, committed }: Journal): Promise<void> {
  if (committed.length === 0 || (await git.idOf('HEAD^')) !== base) return;
  await git.run(['update-ref', '-m', 'semver cut: undo', 'HEAD', base]);
}

/** Without `all`, a file that someone has changed since the release wrote it is left alone. */
function restoreFiles({ files }: Journal, all: boolean): void {
  for (const { path, before, after } of files) {
    const now = statOf(path) ? readBytes(path) : undefined;
    if (now?.toString('base64') === before || (!all && (!now || sha256(now) !== after))) continue;
    if (before === undefined) attempt(`remove ${path}`, () => rmSync(path));
    else writeFiles([{ path, bytes: Buffer.from(before, 'base64') }]);
  }
}

async function restoreIndex(git: Git, journal: Journal): Promise<void> {
  const own = journal.files.map(({ path }) => gitPathOf(git, path));
  const now = await git.indexEntries(own);
  // A lock that stopped `git add` would stop these commands too.
  if (now.join() === journal.index.join()) return;
  await git.run(['reset', '--quiet', '--', ...literally(own)]);
  await git.run(['update-index', '-z', '--index-info'], journal.index.map((entry) => `${entry}\0`).join(''));
}

/** The other tracked files were clean, so a hook has changed them. It may also have been a person, so a copy is kept. */
async function restoreOtherFiles(git: Git, journal: Journal): Promise<void> {
  const own = journal.files.map(({ path }) => gitPathOf(git, path));
  const others = (await git.changedPaths()).filter((path) => !own.includes(path));
  if (others.length === 0) return;
  const copy = (await git.run(['stash', 'create'])).trim();
  await git.run(['restore', '--source=HEAD', '--staged', '--worktree', '--', ...literally(others)]);
  git.context.warn(
    `other files changed during the release, and are put back too; "git stash show -p ${copy}" shows how`,
  );
}

/** Undoes a release that has just failed, and gives what could not be undone. One failure does not stop the rest. */
export async function undoRelease(git: Git, journal: Journal, hasMadeTag: boolean): Promise<string[]> {
  const steps = [
    async () => hasMadeTag && git.run(['update-ref', '-d', `refs/tags/${journal.tag}`]),
    () => removeCommit(git, journal),
    () => restoreOtherFiles(git, journal),
    async () => restoreFiles(journal, true),
    () => restoreIndex(git, journal),
  ];
  const problems: string[] = [];
  for (const step of steps) await step().catch((error: unknown) => problems.push(reasonOf(error)));
  return problems;
}

/** Undoes the writes of a run that was killed before its commit. Whatever a person has done since stays. */
export async function undoWrites(git: Git, journal: Journal): Promise<void> {
  restoreFiles(journal, false);
  await restoreIndex(git, journal);
}

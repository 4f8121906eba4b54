// Carries a release out, all or nothing, and finishes one that a kill has left half done.
import { GitError } from '../git/errors';
import { DuatError, FileError, redact } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { readBytes, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import type { Transaction, Write } from './assemble';
import { runCommands } from './commits/commands';
import { commitStep, requireCommitted, takeFiles } from './commits/commit';
import { commitDevelopment, type FilesOf } from './commits/development';
import { branchesOf, type Destination } from './remote/destination';
import type { Git } from './git';
import {
  abandonJournal,
  journalPath,
  nameOf,
  readJournal,
  removeJournal,
  tagsOf,
  writeJournal,
  type Journal,
  type Step,
} from './journal';
import { findArrival, pushRelease, UnsettledPush } from './remote/push';
import { completeTag, makeTag } from './tags';
import { isCommitOf, undoCommands, undoRelease, undoWrites, type Progress } from './undo';

function requireUnchanged({ path, before }: Write): void {
  const now = statOf(path) ? readBytes(path) : undefined;
  if (now?.toString('latin1') !== before?.toString('latin1'))
    throw new FileError(`${path} has changed while the release was being planned; cut it again`);
}

function withRemark(error: unknown, remark: string): unknown {
  return error instanceof DuatError ? new GitError(`${error.message}\n${remark}`, { cause: error }) : error;
}

/** The two commands that push a release by hand, to any server. */
function pushCommands(destination: Destination, journal: Journal): string {
  const push = `git push ${redact(destination.remote)}`;
  const branches = branchesOf(destination).map((branch) => `HEAD:refs/heads/${branch}`);
  return `"${push} ${branches.join(' ')}" and then "${push} ${tagsOf(journal).join(' ')}"`;
}

function unsettled(error: UnsettledPush, journal: Journal): unknown {
  const reason = error.hasPartlyArrived ? 'a part of the push has arrived' : 'the push may have arrived';
  const remedy = `Run this again to finish, or run ${pushCommands(journal.destination as Destination, journal)} by hand.`;
  return withRemark(error, `The commit and the tag ${nameOf(journal)} are kept, as ${reason}. ${remedy}`);
}

export async function apply(git: Git, transaction: Transaction, filesOf: FilesOf): Promise<void> {
  const { journal, writes } = transaction;
  const { repository } = git;
  await withLocks([journalPath(repository), ...writes.map(({ path }) => path)], () => {
    if (readJournal(repository)) throw new GitError('another run has begun a release meanwhile; cut it again');
    writes.forEach(requireUnchanged);
    writeJournal(repository, journal);
    try {
      writeFiles(writes.filter(({ before, bytes }) => !before?.equals(bytes)));
    } catch (error) {
      removeJournal(repository);
      throw error;
    }
  });

  const progress: Progress = { head: journal.base, madeTags: [] };
  try {
    if (journal.commands) {
      await runCommands(git, journal, journal.commands);
      if (!takeFiles(journal, transaction))
        throw new GitError('beforeCommit has taken the new version out of its file');
      writeJournal(repository, journal);
    }
    await commitStep(git, journal, journal, transaction);
    if (journal.committed.length > 0) progress.head = (await git.idOf('HEAD')) ?? journal.base;
    await requireCommitted(git, journal);
    for (const release of journal.releases) {
      await makeTag(git, journal, release, progress.head);
      progress.madeTags.push(release.tag);
    }
    if (journal.development) {
      await commitDevelopment(git, journal, filesOf);
      progress.head = (await git.idOf('HEAD')) ?? progress.head;
      await requireCommitted(git, journal.development.step as Step);
    }
    const commit = progress.head === journal.base ? undefined : progress.head;
    if (journal.destination) await pushRelease(git, journal.destination, tagsOf(journal), commit);
    removeJournal(repository);
  } catch (error) {
    throw await afterFailure(git, journal, progress, error);
  } finally {
    abandonJournal(repository);
  }
}

/** Undoes the release where that is safe, and gives the error to report. */
async function afterFailure(git: Git, journal: Journal, progress: Progress, error: unknown): Promise<unknown> {
  if (error instanceof UnsettledPush) return unsettled(error, journal);
  if ((await git.idOf('HEAD')) !== progress.head)
    return withRemark(error, leftUnfinished(git, journal, 'is not undone, as HEAD has moved meanwhile'));
  // A hook may push each commit as it is made.
  const first = (journal.committed.length > 0 && journal.development?.step?.base) || 'HEAD';
  const holders = ['for-each-ref', '--count=1', '--format=%(refname:short)', `--contains=${first}`, 'refs/remotes'];
  const holder = progress.head !== journal.base && (await git.run(holders)).trim();
  if (holder) return withRemark(error, leftUnfinished(git, journal, `is not undone, as ${holder} has its commit`));
  const problems = await undoRelease(git, journal, progress);
  if (problems.length > 0)
    return withRemark(error, `Putting things back failed too; see "git status".\n${problems.join('\n')}`);
  removeJournal(git.repository);
  return withRemark(error, 'Nothing was released, and all is as it was.');
}

/** Says why a release is left as it is, and how to finish or drop it by hand. */
function leftUnfinished(git: Git, journal: Journal, reason: string): string {
  const { destination, message, base, development } = journal;
  const second = development ? ` and is followed by "${development.message.split('\n')[0]}"` : '';
  const tags = tagsOf(journal).join(' ');
  const push = destination ? `, and run ${pushCommands(destination, journal)}` : '';
  return (
    `the release ${nameOf(journal)} was left unfinished, and ${reason}\n` +
    `To finish it, make sure that the commit "${message.split('\n')[0]}" is tagged ${tags}${second}${push}. ` +
    `To drop it, delete what was tagged and committed for it after ${base.slice(0, 8)}. Then delete ${journalPath(git.repository)}.`
  );
}

async function finishDevelopment(git: Git, journal: Journal, isCommitted: boolean, filesOf: FilesOf): Promise<void> {
  try {
    if (!isCommitted) await commitDevelopment(git, journal, filesOf);
    await requireCommitted(git, journal.development?.step as Step);
  } catch (error) {
    throw withRemark(error, leftUnfinished(git, journal, 'its second commit cannot be made'));
  } finally {
    abandonJournal(git.repository);
  }
}

/**
 * Deals with the journal of a stopped run. True when that release is now finished; false when nothing of it is left, or
 * the user has finished it and gone on. A failure here undoes nothing, as the user may have worked since.
 */
export async function resume(git: Git, journal: Journal, isSameRequest: boolean, filesOf: FilesOf): Promise<boolean> {
  const { repository } = git;
  const { destination } = journal;
  const tags = tagsOf(journal);
  const second = journal.development?.step;
  const tip = (await git.idOf('HEAD')) ?? '';
  const hasSecond = second !== undefined && (await isCommitOf(git, second, tip));
  // The release's own commit, if all is as the run left it.
  const head = hasSecond ? second.base : tip;
  const commitsOfTags = await repository.tagCommits({ names: new Set(tags) });
  const tagged = tags.flatMap((tag) => commitsOfTags.get(tag) ?? []);
  const isCommitted = await isCommitOf(git, journal, head);
  const refuseEdited = (path: string | undefined): void => {
    if (path) throw new GitError(leftUnfinished(git, journal, `${path} has been edited since`));
  };

  // A second commit that was not made is begun afresh.
  if (tip === second?.base) refuseEdited(await undoWrites(git, second));
  if (tip === journal.base && tagged.length === 0) {
    refuseEdited(await undoCommands(git, journal));
    refuseEdited(await undoWrites(git, journal));
    removeJournal(repository);
    return false;
  }
  const arrival = destination && tagged.length > 0 ? await findArrival(git, destination, tags) : undefined;
  const isAtRelease = (isCommitted || head === journal.base) && tagged.every((commit) => commit === head);
  const lacksSecond = isAtRelease && journal.development !== undefined && !hasSecond;
  if (!isAtRelease || !isSameRequest) {
    const isFinished = tagged.length === tags.length && !lacksSecond && (!destination || arrival?.isComplete);
    if (isFinished) {
      removeJournal(repository);
      return false;
    }
    if (!isAtRelease) throw new GitError(leftUnfinished(git, journal, 'HEAD has moved since'));
    const command = ['semver', ...journal.flags, ...(destination ? ['-push'] : []), 'cut', journal.request];
    throw new GitError(
      `the release ${nameOf(journal)} was left unfinished; first finish it, with "${command.join(' ')}"`,
    );
  }

  git.context.warn(`finishing the release ${nameOf(journal)}, which an earlier run began`);
  await requireCommitted(git, journal).catch((error: unknown) => {
    throw withRemark(error, leftUnfinished(git, journal, 'its commit is not whole'));
  });
  for (const release of journal.releases) {
    if (commitsOfTags.has(release.tag)) await completeTag(git, journal, release, head, arrival?.tags.has(release.tag));
    else await makeTag(git, journal, release, head);
  }
  if (journal.development) await finishDevelopment(git, journal, hasSecond, filesOf);
  if (destination && (!arrival?.isComplete || lacksSecond)) {
    await pushRelease(git, destination, tags).catch((error: unknown) => {
      if (error instanceof UnsettledPush) throw unsettled(error, journal);
      throw withRemark(error, leftUnfinished(git, journal, 'its push is refused'));
    });
  }
  removeJournal(repository);
  return true;
}

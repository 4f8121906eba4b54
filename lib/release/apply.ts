// Carries a release out, all or nothing, and finishes one that a kill has left half done.
import { GitError } from '../git/errors';
import { DuatError, FileError, redact } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { readBytes, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import type { Transaction, Write } from './assemble';
import { commitFiles, requireCommitted } from './commit';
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
} from './journal';
import { findArrival, pushRelease, UnsettledPush } from './remote/push';
import { completeTag, makeTag } from './tags';
import { isAtReleaseCommit, undoRelease, undoWrites, type Progress } from './undo';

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

export async function apply(git: Git, transaction: Transaction): Promise<void> {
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
    await commitFiles(git, transaction);
    if (journal.committed.length > 0) progress.head = (await git.idOf('HEAD')) ?? journal.base;
    await requireCommitted(git, journal);
    for (const release of journal.releases) {
      await makeTag(git, journal, release);
      progress.madeTags.push(release.tag);
    }
    const commit = journal.committed.length > 0 ? progress.head : undefined;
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
  const holders = ['for-each-ref', '--count=1', '--format=%(refname:short)', '--contains=HEAD', 'refs/remotes'];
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
  const { destination, message, base } = journal;
  const tags = tagsOf(journal).join(' ');
  const push = destination ? `, and run ${pushCommands(destination, journal)}` : '';
  return (
    `the release ${nameOf(journal)} was left unfinished, and ${reason}\n` +
    `To finish it, make sure that the commit "${message.split('\n')[0]}" is tagged ${tags}${push}. ` +
    `To drop it, delete what was tagged and committed for it after ${base.slice(0, 8)}. Then delete ${journalPath(git.repository)}.`
  );
}

/**
 * Deals with the journal of a stopped run. True when that release is now finished; false when nothing of it is left, or
 * the user has finished it and gone on. A failure here undoes nothing, as the user may have worked since.
 */
export async function resume(git: Git, journal: Journal, isSameRequest: boolean): Promise<boolean> {
  const { repository } = git;
  const { destination } = journal;
  const tags = tagsOf(journal);
  const head = await git.idOf('HEAD');
  const commitsOfTags = await repository.tagCommits({ names: new Set(tags) });
  const tagged = tags.flatMap((tag) => commitsOfTags.get(tag) ?? []);
  const isCommitted = await isAtReleaseCommit(git, journal);

  if (head === journal.base && tagged.length === 0) {
    const edited = await undoWrites(git, journal);
    if (edited) throw new GitError(leftUnfinished(git, journal, `${edited} has been edited since`));
    removeJournal(repository);
    return false;
  }
  const arrival = destination && tagged.length > 0 ? await findArrival(git, destination, tags) : undefined;
  const isAtRelease = (isCommitted || head === journal.base) && tagged.every((commit) => commit === head);
  if (!isAtRelease || !isSameRequest) {
    const isFinished = tagged.length === tags.length && (!destination || arrival?.isComplete);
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
    if (commitsOfTags.has(release.tag)) await completeTag(git, journal, release, arrival?.tags.has(release.tag));
    else await makeTag(git, journal, release);
  }
  if (destination && !arrival?.isComplete) {
    await pushRelease(git, destination, tags).catch((error: unknown) => {
      if (error instanceof UnsettledPush) throw unsettled(error, journal);
      throw withRemark(error, leftUnfinished(git, journal, 'its push is refused'));
    });
  }
  removeJournal(repository);
  return true;
}

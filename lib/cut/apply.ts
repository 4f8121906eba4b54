// Carries a plan out, all or nothing, and finishes one that a kill has left half done.
import { GitError } from '../git/errors';
import { DuatError, FileError, redact } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { readBytes, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import type { Plan, Write } from './assemble';
import { commitFiles, requireCommitted } from './commit';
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
  type Release,
} from './journal';
import { hasArrived, pushRelease, UnsettledPush } from './remote';
import { isAtReleaseCommit, undoRelease, undoWrites, type Progress } from './undo';

/**
 * A message makes the tag annotated, and signed if the user's configuration says so. Headings start with "#", which git
 * would strip.
 */
async function makeTag(git: Git, { message, releases }: Journal, { tag, tagNotes }: Release): Promise<void> {
  const title = releases.length > 1 ? `Release ${tag}` : message;
  await git.run(['tag', '--cleanup=whitespace', '--file=-', '--', tag], `${title}\n\n${tagNotes}`);
}

function requireUnchanged({ path, before }: Write): void {
  const now = statOf(path) ? readBytes(path) : undefined;
  if (now?.toString('latin1') !== before?.toString('latin1'))
    throw new FileError(`${path} has changed while the release was being planned; cut it again`);
}

function withRemark(error: unknown, remark: string): unknown {
  return error instanceof DuatError ? new GitError(`${error.message}\n${remark}`, { cause: error }) : error;
}

function unsettled(error: unknown, journal: Journal): unknown {
  return withRemark(
    error,
    `The commit and the tag ${nameOf(journal)} are kept, as the push may have arrived. Run this again to finish.`,
  );
}

export async function applyPlan(git: Git, plan: Plan): Promise<void> {
  const { journal, writes } = plan;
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
    await commitFiles(git, plan);
    if (journal.committed.length > 0) progress.head = (await git.idOf('HEAD')) ?? journal.base;
    await requireCommitted(git, journal);
    for (const release of journal.releases) {
      await makeTag(git, journal, release);
      progress.madeTags.push(release.tag);
    }
    if (journal.destination) await pushRelease(git, journal.destination, tagsOf(journal));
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
    return withRemark(error, byHand(git, journal, 'is not undone, as HEAD has moved meanwhile').message);
  const problems = await undoRelease(git, journal, progress);
  if (problems.length > 0)
    return withRemark(error, `Putting things back failed too; see "git status".\n${problems.join('\n')}`);
  removeJournal(git.repository);
  return withRemark(error, 'Nothing was released, and all is as it was.');
}

/** The commands that finish or drop a release by hand. */
function byHand(git: Git, journal: Journal, reason: string): GitError {
  const { destination, message, base } = journal;
  const tags = tagsOf(journal).join(' ');
  const push = destination
    ? `, and run "git push --atomic ${redact(destination.remote)} ${destination.branch} ${tags}"`
    : '';
  return new GitError(
    `the release ${nameOf(journal)} was left unfinished, and ${reason}\n` +
      `To finish it, make sure that the commit "${message.split('\n')[0]}" is tagged ${tags}${push}. ` +
      `To drop it, delete what was tagged and committed for it after ${base.slice(0, 8)}. Then delete ${journalPath(git.repository)}.`,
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
    if (edited) throw byHand(git, journal, `${edited} has been edited since`);
    removeJournal(repository);
    return false;
  }
  const isAtRelease = (isCommitted || head === journal.base) && tagged.every((commit) => commit === head);
  if (!isAtRelease || !isSameRequest) {
    const isFinished = tagged.length === tags.length && (!destination || (await hasArrived(git, destination, tags)));
    if (isFinished) {
      removeJournal(repository);
      return false;
    }
    if (!isAtRelease) throw byHand(git, journal, 'HEAD has moved since');
    const command = ['semver', ...journal.flags, ...(destination ? ['-push'] : []), 'cut', journal.request];
    throw new GitError(
      `the release ${nameOf(journal)} was left unfinished; first finish it, with "${command.join(' ')}"`,
    );
  }

  git.context.warn(`finishing the release ${nameOf(journal)}, which an earlier run began`);
  for (const release of journal.releases.filter(({ tag }) => !commitsOfTags.has(tag)))
    await makeTag(git, journal, release);
  if (destination && !(await hasArrived(git, destination, tags))) {
    await pushRelease(git, destination, tags).catch((error: unknown) => {
      if (error instanceof UnsettledPush) throw unsettled(error, journal);
      throw withRemark(error, byHand(git, journal, 'its push is refused').message);
    });
  }
  removeJournal(repository);
  return true;
}

// Carries a plan out, all or nothing, and finishes one that a kill has left half done.
import { GitError } from '../git/errors';
import { DuatError, FileError } from '../system/errors';
import { withLocks } from '../system/files/lock';
import { readBytes, statOf } from '../system/files/read';
import { writeFiles } from '../system/files/write';
import { literally, type Git } from './git';
import { abandonJournal, journalPath, readJournal, removeJournal, writeJournal, type Journal } from './journal';
import type { Plan, Write } from './plan';
import { hasArrived, pushRelease, UnsettledPush } from './remote';
import { isAtReleaseCommit, undoRelease, undoWrites, type Progress } from './undo';

/** The commit's message, then the notes without the heading that would repeat the version. */
function tagMessage({ message, notes }: Journal): string {
  return `${message}\n\n${notes.replace(/^## .*\n+/, '')}`;
}

async function commitFiles(git: Git, journal: Journal): Promise<void> {
  // A file that is now as HEAD has it may still have another content in the index.
  const tracked = journal.index.map((entry) => entry.slice(entry.indexOf('\t') + 1));
  const paths = [...new Set([...journal.committed, ...tracked])];
  if (paths.length > 0) await git.run(['add', '--force', '--', ...literally(paths)]);
  if (journal.committed.length > 0)
    await git.run(['commit', '--quiet', '--cleanup=whitespace', `--message=${journal.message}`]);
}

/** A file that git is told to overlook, or that a hook has unstaged, would leave the old version under the new tag. */
async function requireCommitted(git: Git, { base, committed }: Journal): Promise<void> {
  const changed = await git.list(['diff-tree', '-r', '-z', '--name-only', '--no-renames', base, 'HEAD']);
  const missing = committed.find((path) => !changed.includes(path));
  if (missing)
    throw new GitError(
      `the commit lacks ${missing}; check the hooks, and "git ls-files -v" for a file that git overlooks`,
    );
}

/**
 * A message makes the tag annotated, and signed if the user's configuration says so. Headings start with "#", which git
 * would strip.
 */
async function makeTag(git: Git, journal: Journal): Promise<void> {
  await git.run(['tag', '--cleanup=whitespace', '--file=-', '--', journal.tag], tagMessage(journal));
}

function requireUnchanged({ path, before }: Write): void {
  const now = statOf(path) ? readBytes(path) : undefined;
  if (now?.toString('latin1') !== before?.toString('latin1'))
    throw new FileError(`${path} has changed while the release was being planned; cut it again`);
}

function withRemark(error: unknown, remark: string): unknown {
  return error instanceof DuatError ? new GitError(`${error.message}\n${remark}`, { cause: error }) : error;
}

function unsettled(error: unknown, { tag }: Journal): unknown {
  return withRemark(
    error,
    `The commit and the tag ${tag} are kept, as the push may have arrived. Run this again to finish.`,
  );
}

export async function applyPlan(git: Git, { journal, writes }: Plan): Promise<void> {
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

  const progress: Progress = { head: journal.base, hasMadeTag: false };
  try {
    await commitFiles(git, journal);
    if (journal.committed.length > 0) progress.head = (await git.idOf('HEAD')) ?? journal.base;
    await requireCommitted(git, journal);
    await makeTag(git, journal);
    progress.hasMadeTag = true;
    if (journal.destination) await pushRelease(git, journal.destination, journal.tag);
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
  const { tag, destination, message, base } = journal;
  const push = destination ? `, and run "git push --atomic ${destination.remote} ${destination.branch} ${tag}"` : '';
  return new GitError(
    `the release ${tag} was left unfinished, and ${reason}\n` +
      `To finish it, make sure that the commit "${message.split('\n')[0]}" has the tag ${tag}${push}. ` +
      `To drop it, delete that tag and what was committed for it after ${base.slice(0, 8)}. Then delete ${journalPath(git.repository)}.`,
  );
}

/**
 * Deals with the journal of a stopped run. True when that release is now finished; false when nothing of it is left, or
 * the user has finished it and gone on. A failure here undoes nothing, as the user may have worked since.
 */
export async function resume(git: Git, journal: Journal, isSameRequest: boolean): Promise<boolean> {
  const { repository } = git;
  const { tag, destination } = journal;
  const head = await git.idOf('HEAD');
  const tagged = await git.idOf(`refs/tags/${tag}^{commit}`);
  const isCommitted = await isAtReleaseCommit(git, journal);

  if (head === journal.base && !tagged) {
    const edited = await undoWrites(git, journal);
    if (edited) throw byHand(git, journal, `${edited} has been edited since`);
    removeJournal(repository);
    return false;
  }
  const isAtRelease = (isCommitted || head === journal.base) && (!tagged || tagged === head);
  if (!isAtRelease || !isSameRequest) {
    const isFinished = tagged !== undefined && (!destination || (await hasArrived(git, destination, tag)));
    if (isFinished) {
      removeJournal(repository);
      return false;
    }
    if (!isAtRelease) throw byHand(git, journal, 'HEAD has moved since');
    const flags = `${journal.tagPrefix && `-tag-prefix ${journal.tagPrefix} `}${destination ? '-push ' : ''}`;
    throw new GitError(
      `the release ${tag} was left unfinished; first finish it, with "semver ${flags}cut ${journal.request}"`,
    );
  }

  git.context.warn(`finishing the release ${tag}, which an earlier run began`);
  if (!tagged) await makeTag(git, journal);
  if (destination && !(await hasArrived(git, destination, tag))) {
    await pushRelease(git, destination, tag).catch((error: unknown) => {
      if (error instanceof UnsettledPush) throw unsettled(error, journal);
      throw withRemark(error, byHand(git, journal, 'its push is refused').message);
    });
  }
  removeJournal(repository);
  return true;
}

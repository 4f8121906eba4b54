// The release's commit, and a second try where a hook objects to something that can be mended.
import { resolve } from 'node:path';
import { GitError } from '../git/errors';
import { DuatError, excerpt } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { readBytes, readOptional, statOf } from '../system/files/read';
import type { Transaction } from './assemble';
import { failureOf, literally, pathOfEntry, type Git } from './git';
import { writeJournal, type Journal } from './journal';

async function stage(git: Git, journal: Journal): Promise<void> {
  // A file that is now as HEAD has it may still have another content in the index.
  const tracked = journal.index.map(pathOfEntry);
  const paths = [...new Set([...journal.committed, ...tracked])];
  const args = ['add', '--force', '--pathspec-from-file=-', '--pathspec-file-nul'];
  if (paths.length > 0) await git.run(args, literally(paths).join('\0'));
}

/** Makes what a hook has done to the release's files a part of the release. False if it did nothing, or undid it. */
function takeReformatting({ journal, isIntact }: Transaction): boolean {
  const now = journal.files.map((file) => ({ ...file, after: statOf(file.path) ? sha256(readBytes(file.path)) : '' }));
  const isChanged = now.some(({ after }, index) => after !== journal.files[index]?.after);
  try {
    if (!isChanged || now.some(({ after }) => !after) || !isIntact()) return false;
  } catch (error) {
    if (error instanceof DuatError) return false;
    throw error;
  }
  journal.files = now;
  return true;
}

/** Git writes the message to a file only once pre-commit has passed. */
async function mayHaveRefusedMessage(git: Git, { message }: Journal): Promise<boolean> {
  const hook = (await git.run(['rev-parse', '--git-path', 'hooks/commit-msg'])).trim();
  const hasHook = statOf(resolve(git.repository.root, hook))?.isFile() === true;
  const [subject = ''] = message.split('\n');
  return hasHook && (readOptional(git.repository.ownFile('COMMIT_EDITMSG'))?.includes(subject) ?? false);
}

/** Updates the transaction's journal, in memory and on disk, with whatever it has to change. */
export async function commitFiles(git: Git, transaction: Transaction): Promise<void> {
  const { journal } = transaction;
  let { fallbackMessage } = transaction;
  let mayTakeReformatting = true;
  const remarks: string[] = [];
  for (;;) {
    await stage(git, journal);
    if (journal.committed.length === 0) return;
    const args = ['commit', '--quiet', '--cleanup=whitespace'];
    const result = await git.withMessage(journal.message, (file) => git.attempt([...args, file]));
    if (result.status === 0) break;

    if (mayTakeReformatting && takeReformatting(transaction)) {
      mayTakeReformatting = false;
      remarks.push("a hook reformatted the release's files, and the commit holds its changes");
    } else if (fallbackMessage && (await mayHaveRefusedMessage(git, journal))) {
      remarks.push(
        `a hook refused the message "${excerpt(journal.message)}", so it is "${excerpt(fallbackMessage)}"; "commit" in duat.json sets it`,
      );
      journal.message = fallbackMessage;
      fallbackMessage = undefined;
    } else {
      throw failureOf(args, result);
    }
    writeJournal(git.repository, journal);
  }
  for (const remark of remarks) git.context.warn(remark);
}

/** A file that git is told to overlook, or that a hook has unstaged, would leave the old version under the new tag. */
export async function requireCommitted(git: Git, { base, committed }: Journal): Promise<void> {
  const changed = new Set(await git.list(['diff-tree', '-r', '-z', '--name-only', '--no-renames', base, 'HEAD']));
  const missing = committed.find((path) => !changed.has(path));
  if (missing)
    throw new GitError(
      `the commit lacks ${missing}; check the hooks, and "git ls-files -v" for a file that git overlooks`,
    );
}

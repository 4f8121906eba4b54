// The release's commit, and a second try where a hook objects to something that can be mended.
import { resolve } from 'node:path';
import { GitError } from '../../git/errors';
import { DuatError, excerpt } from '../../system/errors';
import { sha256 } from '../../system/files/digest';
import { readBytes, readOptional, statOf } from '../../system/files/read';
import type { Transaction } from '../assemble';
import { failureOf, literally, pathOfEntry, PATHS_FROM_INPUT, type Git } from '../git';
import { writeJournal, type Commands, type Journal, type Step } from '../journal';

type Options = Pick<Transaction, 'isIntact' | 'fallbackMessage'>;

/** What the commands have changed beside the release's own files. That is a part of the first commit. */
const madeByCommands = (journal: Journal, step: Step): Commands['result'] =>
  step === journal ? journal.commands?.result : undefined;

async function stage(git: Git, step: Step, alreadyStaged: readonly string[] = []): Promise<void> {
  // A file that is now as HEAD has it may still have another content in the index.
  const paths = new Set([...step.committed, ...step.index.map(pathOfEntry)]);
  for (const path of alreadyStaged) paths.delete(path);
  if (paths.size > 0) await git.run(['add', '--force', ...PATHS_FROM_INPUT], literally([...paths]).join('\0'));
}

/** Records the step's files as they are now. False if one is gone, or no longer holds the new version. */
export function takeFiles(step: Step, { isIntact }: Options): boolean {
  try {
    if (step.files.some(({ path }) => !statOf(path)) || !isIntact()) return false;
  } catch (error) {
    if (error instanceof DuatError) return false;
    throw error;
  }
  step.files = step.files.map((file) => ({ ...file, after: sha256(readBytes(file.path)) }));
  return true;
}

/** Makes what a hook has done to the step's files a part of it. False if it did nothing, or undid the release. */
async function takeReformatting(git: Git, step: Step, made: Commands['result'], options: Options): Promise<boolean> {
  const isChanged = step.files.some(({ path, after }) => statOf(path) && sha256(readBytes(path)) !== after);
  const unstaged = new Set(made ? await git.unstagedPaths() : []);
  const reformatted = made?.paths.filter((path) => unstaged.has(path)) ?? [];
  if ((!isChanged && reformatted.length === 0) || !takeFiles(step, options)) return false;
  await git.stageAsOnDisk(reformatted);
  if (made) made.index = await git.indexEntries(made.paths);
  return true;
}

/** Git writes the message to a file only once pre-commit has passed. */
async function mayHaveRefusedMessage(git: Git, { message }: Step): Promise<boolean> {
  const hook = (await git.run(['rev-parse', '--git-path', 'hooks/commit-msg'])).trim();
  const hasHook = statOf(resolve(git.repository.root, hook))?.isFile() === true;
  const [subject = ''] = message.split('\n');
  return hasHook && (readOptional(git.repository.ownFile('COMMIT_EDITMSG'))?.includes(subject) ?? false);
}

/** Commits one step of the journal, and updates that, in memory and on disk, with whatever it has to change. */
export async function commitStep(git: Git, journal: Journal, step: Step, options: Options): Promise<void> {
  const made = madeByCommands(journal, step);
  let { fallbackMessage } = options;
  let mayTakeReformatting = true;
  const remarks: string[] = [];
  for (;;) {
    await stage(git, step, made?.paths);
    if (step.committed.length === 0) return;
    const args = ['commit', '--quiet', '--cleanup=whitespace'];
    const result = await git.withMessage(step.message, (file) => git.attempt([...args, file]));
    if (result.status === 0) break;

    if (mayTakeReformatting && (await takeReformatting(git, step, made, options))) {
      mayTakeReformatting = false;
      remarks.push("a hook reformatted the release's files, and the commit holds its changes");
    } else if (fallbackMessage && (await mayHaveRefusedMessage(git, step))) {
      remarks.push(
        `a hook refused the message "${excerpt(step.message)}", so it is "${excerpt(fallbackMessage)}"; "commit" in duat.json sets it`,
      );
      step.message = fallbackMessage;
      fallbackMessage = undefined;
    } else {
      throw failureOf(args, result);
    }
    writeJournal(git.repository, journal);
  }
  for (const remark of remarks) git.context.warn(remark);
}

/** A file that git is told to overlook, or that a hook has unstaged, would leave the old version under the new tag. */
export async function requireCommitted(git: Git, { base, committed }: Step): Promise<void> {
  const changed = new Set(await git.list(['diff-tree', '-r', '-z', '--name-only', '--no-renames', base, 'HEAD']));
  const missing = committed.find((path) => !changed.has(path));
  if (missing)
    throw new GitError(
      `the commit lacks ${missing}; check the hooks, and "git ls-files -v" for a file that git overlooks`,
    );
}

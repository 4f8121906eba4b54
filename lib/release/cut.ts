// A whole release: the version files, the changelog, a commit, a tag and a push.
import { GitError } from '../git/errors';
import type { Selection } from '../project/resolve/choice';
import { resolveAll, resolveUnit } from '../project/resolve/resolve';
import type { Context } from '../system/context';
import { excerpt, redact, UsageError } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { displayPath } from '../system/files/read';
import { lazy } from '../system/lazy';
import { apply, resume } from './apply';
import { describeCommand } from './commits/commands';
import type { FilesOf } from './commits/development';
import { Git } from './git';
import { nameOf, readJournal, tagsOf, type Journal, type Release } from './journal';
import type { CutJob } from './options';
import { filesAmong, prepare, type NoRelease } from './prepare';
import { branchesOf } from './remote/destination';

export interface Cut {
  releases: Release[];
  /** The tagged commit. Absent in a dry run, unless that is HEAD as it stands. */
  commit?: string;
  /** The files that were written or, in a dry run, would be. */
  changed: string[];
  /** What was or would be done, a line for each step. */
  steps: string[];
}

function describe({ context }: Git, journal: Journal, commit: string | undefined): Cut {
  const { releases, message, committed, destination, commands, development } = journal;
  const changed = journal.files
    .filter(({ before, after }) => before === undefined || sha256(Buffer.from(before, 'base64')) !== after)
    .map(({ path }) => path);
  const steps = changed.map((path) => `write ${displayPath(context, path)}`);
  for (const { line, folder } of commands?.list ?? [])
    steps.push(`run ${describeCommand(line)}${folder && ` in ${folder}`}`);
  // Until the commands have run, nobody knows whether they change anything.
  if (committed.length > 0 || (commands && !commands.result)) steps.push(`commit "${excerpt(message, 100)}"`);
  steps.push(...tagsOf(journal).map((tag) => `tag ${tag}`));
  if (development) {
    steps.push(
      ...development.versions.map(({ name, spelling }) => `write ${spelling} to the version files of ${name}`),
    );
    steps.push(`commit "${excerpt(development.message.split('\n')[0] ?? '', 100)}"`);
  }
  if (destination)
    steps.push(`push ${branchesOf(destination).join(', ')} and ${nameOf(journal)} to ${redact(destination.remote)}`);
  return { releases, commit, changed, steps };
}

const taggedCommit = (git: Git, journal: Journal): Promise<string | undefined> =>
  git.idOf(`refs/tags/${tagsOf(journal)[0]}^{commit}`);

/** Finishes the release that an earlier run left, if that was asked for in the same way. Otherwise makes a new one. */
export async function cut(context: Context, selection: Selection, job: CutJob): Promise<Cut | NoRelease> {
  if (!/^v?$/i.test(job.prefix ?? ''))
    throw new UsageError("for cut, -p takes only v; give a component's name as -tag-prefix");
  const unit = resolveUnit(context, selection);
  const flags = job.workspaces
    ? ['-workspaces']
    : [...unit.selector(), ...(job.channel ? ['-channel', job.channel] : [])];
  const git = new Git(unit.checkout);
  const left = readJournal(git.repository);
  if (left && job.dryRun)
    throw new GitError(
      `the release ${nameOf(left)} was left unfinished; run "semver cut" as before, without -dry-run, to finish it`,
    );
  if (left) {
    const isSameRequest =
      left.request === job.step &&
      left.flags.join() === flags.join() &&
      Boolean(left.destination) === Boolean(job.push);
    // The units are read only after the half-made writes are undone.
    const files = lazy(() =>
      filesAmong(job.workspaces ? resolveAll(context, selection) : [resolveUnit(context, selection)], job),
    );
    const filesOf: FilesOf = (name) => files()(name);
    if (await resume(git, left, isSameRequest, filesOf)) return describe(git, left, await taggedCommit(git, left));
    // Nothing of that release is left. Undoing it has changed files that may have been read already.
    return cut(context, selection, job);
  }

  const units = job.workspaces ? resolveAll(context, selection) : [unit];
  const transaction = await prepare(git, units, job, flags);
  if ('reason' in transaction) return transaction;
  const { journal } = transaction;
  const tagsHead = journal.committed.length === 0 && !journal.commands;
  if (job.dryRun) return describe(git, journal, tagsHead ? journal.base : undefined);
  await apply(git, transaction, filesAmong(units, job));
  return describe(git, journal, await taggedCommit(git, journal));
}

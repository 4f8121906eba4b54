// A whole release: the version files, the changelog, a commit, a tag and a push.
import { GitError } from '../git/errors';
import type { Selection } from '../project/resolve/choice';
import { resolveAll, resolveUnit } from '../project/resolve/resolve';
import type { Context } from '../system/context';
import { excerpt, redact, UsageError } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { displayPath } from '../system/files/read';
import { apply, resume } from './apply';
import { Git } from './git';
import { nameOf, readJournal, tagsOf, type Journal, type Release } from './journal';
import type { CutJob } from './options';
import { prepare, type NoRelease } from './prepare';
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
  const { releases, message, committed, destination } = journal;
  const changed = journal.files
    .filter(({ before, after }) => before === undefined || sha256(Buffer.from(before, 'base64')) !== after)
    .map(({ path }) => path);
  const steps = changed.map((path) => `write ${displayPath(context, path)}`);
  if (committed.length > 0) steps.push(`commit "${excerpt(message, 100)}"`);
  steps.push(...tagsOf(journal).map((tag) => `tag ${tag}`));
  if (destination)
    steps.push(`push ${branchesOf(destination).join(', ')} and ${nameOf(journal)} to ${redact(destination.remote)}`);
  return { releases, commit, changed, steps };
}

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
    if (await resume(git, left, isSameRequest)) return describe(git, left, await git.idOf('HEAD'));
    // Nothing of that release is left. Undoing it has changed files that may have been read already.
    return cut(context, selection, job);
  }

  const transaction = await prepare(git, job.workspaces ? resolveAll(context, selection) : [unit], job, flags);
  if ('reason' in transaction) return transaction;
  const { journal } = transaction;
  if (job.dryRun) return describe(git, journal, journal.committed.length === 0 ? journal.base : undefined);
  await apply(git, transaction);
  return describe(git, journal, await git.idOf(`refs/tags/${tagsOf(journal)[0]}^{commit}`));
}

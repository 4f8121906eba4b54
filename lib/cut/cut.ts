// A whole release: the version files, the changelog, a commit, a tag and a push.
import { GitError } from '../git/errors';
import { Project } from '../project/project';
import { excerpt, redact, UsageError } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { displayPath } from '../system/files/read';
import { applyPlan, resume } from './apply';
import type { Plan } from './assemble';
import { branchesOf } from './destination';
import { Git } from './git';
import { nameOf, readJournal, tagsOf, type Journal, type Release } from './journal';
import { flagsOf, planCut, type CutOptions, type NoPlan } from './plan';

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
export async function runCut(
  project: Project,
  asked: Pick<Journal, 'request' | 'flags'>,
  { dryRun, push }: Pick<CutOptions, 'dryRun' | 'push'>,
  makePlan: (project: Project, git: Git) => Promise<Plan | NoPlan>,
): Promise<Cut | NoPlan> {
  const git = new Git(project.checkout, project.repository());
  const left = readJournal(git.repository);
  if (left && dryRun)
    throw new GitError(
      `the release ${nameOf(left)} was left unfinished; run "semver cut" as before, without -dry-run, to finish it`,
    );
  if (left) {
    const isSameRequest =
      left.request === asked.request &&
      left.flags.join() === asked.flags.join() &&
      Boolean(left.destination) === Boolean(push);
    if (await resume(git, left, isSameRequest)) return describe(git, left, await git.idOf('HEAD'));
  }

  // Undoing an unfinished release changes files that the project may have read already.
  const plan = await makePlan(left ? new Project(project.context, project.options) : project, git);
  if ('reason' in plan) return plan;
  const { journal } = plan;
  if (dryRun) return describe(git, journal, journal.committed.length === 0 ? journal.base : undefined);
  await applyPlan(git, plan);
  return describe(git, journal, await git.idOf(`refs/tags/${tagsOf(journal)[0]}^{commit}`));
}

export async function cut(project: Project, request: string, options: CutOptions): Promise<Cut | NoPlan> {
  if (!/^v?$/i.test(options.prefix ?? ''))
    throw new UsageError("for cut, -p takes only v; give a component's name as -tag-prefix");
  const asked = { request, flags: flagsOf(project, options) };
  return runCut(project, asked, options, (current, git) => planCut(current, git, request, options));
}

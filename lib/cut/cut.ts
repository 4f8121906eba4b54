// A whole release: the version files, the changelog, a commit, a tag and a push.
import { GitError } from '../git/errors';
import type { Project } from '../project/project';
import { excerpt, UsageError } from '../system/errors';
import { sha256 } from '../system/files/digest';
import { displayPath } from '../system/files/read';
import { applyPlan, resume } from './apply';
import { Git } from './git';
import { readJournal, type Journal } from './journal';
import { planCut, type CutOptions } from './plan';

export interface Cut {
  /** With its prefix. Where there was nothing to release, it is the last release's. */
  spelling: string;
  previous?: string;
  /** Absent when there was nothing to release. */
  tag?: string;
  /** The tagged commit. Absent in a dry run, unless that is HEAD as it stands. */
  commit?: string;
  notes: string;
  /** The files that were written or, in a dry run, would be. */
  changed: string[];
  /** What was or would be done, a line for each step. */
  steps: string[];
  /** Why there was nothing to release. */
  reason?: string;
}

function describe({ context }: Project, journal: Journal, commit: string | undefined): Cut {
  const { version, previous, tag, notes, message, committed, destination } = journal;
  const changed = journal.files
    .filter(({ before, after }) => before === undefined || sha256(Buffer.from(before, 'base64')) !== after)
    .map(({ path }) => path);
  const steps = changed.map((path) => `write ${displayPath(context, path)}`);
  if (committed.length > 0) steps.push(`commit "${excerpt(message, 100)}"`);
  steps.push(`tag ${tag}`);
  if (destination) steps.push(`push ${destination.branch} and ${tag} to ${destination.remote}`);
  return { spelling: version, previous, tag, commit, notes, changed, steps };
}

export async function cut(project: Project, request: string, options: CutOptions): Promise<Cut> {
  if (!/^v?$/i.test(options.prefix ?? ''))
    throw new UsageError("for cut, -p takes only v; give a component's name as -tag-prefix");
  const git = new Git(project.context, project.repository());

  const left = readJournal(git.repository);
  if (left && options.dryRun)
    throw new GitError(
      `the release ${left.tag} was left unfinished; run "semver cut" as before, without -dry-run, to finish it`,
    );
  if (left) {
    const isSameRequest =
      left.request === request &&
      left.tagPrefix === project.tagPrefix &&
      Boolean(left.destination) === Boolean(options.push);
    if (await resume(git, left, isSameRequest)) return describe(project, left, await git.idOf('HEAD'));
  }

  const plan = await planCut(project, git, request, options);
  if ('last' in plan) return { spelling: plan.last, notes: '', changed: [], steps: [], reason: plan.reason };
  const { journal } = plan;
  if (options.dryRun) return describe(project, journal, journal.committed.length === 0 ? journal.base : undefined);
  await applyPlan(git, plan);
  return describe(project, journal, await git.idOf(`refs/tags/${journal.tag}^{commit}`));
}

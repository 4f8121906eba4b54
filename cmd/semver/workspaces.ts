// The commands for all components at once.
import { EXIT } from '../../lib/cli/command';
import { UsageError } from '../../lib/system/errors';
import { describeStatus, statusOfAll } from '../../lib/workspace/status';
import type { Job } from './actions';
import { reportNothing, reportSteps } from './cut';

/** Each of these says something of one component alone. */
const FOR_ONE = ['component', 'f', 't', 'g', 'p', 'tag-prefix', 'path', 'changelog', 'range', 'channel'];

function asTable(rows: readonly string[][]): string[] {
  const widths = rows[0]?.map((_, column) => rows.reduce((most, row) => Math.max(most, row[column]?.length ?? 0), 0));
  return rows.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widths?.[column] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export async function showStatus({ project, flags, print, printData }: Job): Promise<number> {
  const all = (await statusOfAll(project)).map(describeStatus);
  const shown = all.filter(({ name }) => !flags.component || name === flags.component);
  const rows = shown.map(({ name, version, next, reason }) => [name, version ?? '-', next ?? '-', reason]);
  if (printData) printData(shown, 'components');
  else print(...asTable([['COMPONENT', 'VERSION', 'NEXT', 'REASON'], ...rows]));
  return EXIT.done;
}

export async function cutAll(job: Job): Promise<number> {
  const { args, flags, project, options, timesGiven, print, printData } = job;
  const clash = FOR_ONE.find((flag) => timesGiven(flag) > 0);
  if (clash) throw new UsageError(`-${clash} is for one component, so it cannot go with -workspaces`);
  if ((args[1] ?? 'next') !== 'next')
    throw new UsageError(
      `-workspaces takes each version from the commits; for ${args[1]}, name one component with -component`,
    );
  const { cutWorkspace } = await import('../../lib/workspace/cut');
  const result = await cutWorkspace(project, { ...flags, dryRun: options.dryRun });
  if ('reason' in result) return reportNothing(job, `${result.reason}; "semver status" shows what each has`);

  const { releases, changed, commit } = result;
  reportSteps(job, result);
  const parts = releases.map(({ name, version, previous, tag }) => ({ name, version, previous, tag }));
  if (printData) printData({ releases: parts, tags: parts.map(({ tag }) => tag), changed, commit: commit ?? null });
  else print(...releases.map(({ tag }) => tag));
  return EXIT.done;
}

import { EXIT } from '../../lib/cli/command';
import { commaList } from '../../lib/cli/flags';
import type { Cut } from '../../lib/cut/cut';
import type { Release } from '../../lib/cut/journal';
import { describeVersion } from '../../lib/version/describe';
import { requireVersion } from '../../lib/version/version';
import type { Job } from './actions';

export function reportNothing({ context }: Job, reason: string): number {
  context.say(`nothing to release: ${reason}`);
  return EXIT.no;
}

/** A dry run shows its plan and the notes. A real one tells what it did only where someone is watching. */
export function reportSteps({ context, options }: Job, { releases, steps }: Cut): void {
  if (!options.dryRun) return steps.forEach((line) => context.tell(`done: ${line}`));
  const isOne = releases.length === 1;
  const title = releases.map(({ version, tag }) => (isOne ? version : tag)).join(', ');
  const notes = releases.map((release) => `\n${isOne ? '' : `# ${release.tag}\n\n`}${release.notes.trimEnd()}`);
  context.say([`the plan for ${title}:`, ...steps.map((line) => `  ${line}`), ...notes].join('\n'));
}

export async function cutRelease(job: Job): Promise<number> {
  const { args, flags, project, options, print, printData } = job;
  const { changelog, template, message, push } = flags;
  const { cut } = await import('../../lib/cut/cut');
  const result = await cut(project, args[1] ?? 'next', {
    ...options,
    changelog,
    template,
    message,
    push,
    targets: commaList(flags.t),
  });
  if ('reason' in result)
    return reportNothing(
      job,
      `${result.reason}; "raise" in duat.json says what each type raises, and "semver cut patch" releases anyway`,
    );

  const { releases, changed, commit } = result;
  const [{ version, previous, tag }] = releases as [Release];
  reportSteps(job, result);
  if (printData)
    printData({ ...describeVersion(requireVersion(version)), version, previous, changed, tag, commit: commit ?? null });
  else print(version);
  return EXIT.done;
}

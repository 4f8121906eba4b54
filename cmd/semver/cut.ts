import { EXIT } from '../../lib/cli/command';
import { commaList } from '../../lib/cli/flags';
import { cut, type Cut } from '../../lib/release/cut';
import type { Release } from '../../lib/release/journal';
import { UsageError } from '../../lib/system/errors';
import { describeVersion } from '../../lib/version/describe';
import { requireVersion } from '../../lib/version/version';
import type { Job } from './job';

/** Each of these says something of one component alone. */
const FOR_ONE = ['component', 'f', 't', 'g', 'p', 'tag-prefix', 'path', 'changelog', 'range'] as const;

/** A variable is refused as its flag is: to pass over it would release what it was set to prevent. */
function refuseFlagsForOne({ flags, options, sourceOf }: Job, step: string): void {
  const isSet = (flag: (typeof FOR_ONE)[number]): boolean => sourceOf(flag) !== undefined && flags[flag] !== false;
  const clash = FOR_ONE.find(isSet) ?? (options.channel === undefined ? undefined : 'channel');
  const source = clash && sourceOf(clash);
  const remedy = source?.startsWith('-') ? '' : '; unset it for this command';
  if (source) throw new UsageError(`${source} is for one component, so it cannot go with -workspaces${remedy}`);
  if (step !== 'next')
    throw new UsageError(
      `-workspaces takes each version from the commits; for ${step}, name one component with -component`,
    );
}

/** A dry run shows its plan and the notes. A real one tells what it did only where someone is watching. */
function reportSteps({ context, options }: Job, { releases, steps }: Cut): void {
  if (!options.dryRun) return steps.forEach((line) => context.tell(`done: ${line}`));
  const isOne = releases.length === 1;
  const title = releases.map(({ version, tag }) => (isOne ? version : tag)).join(', ');
  const notes = releases.map((release) => `\n${isOne ? '' : `# ${release.tag}\n\n`}${release.notes.trimEnd()}`);
  context.say([`the plan for ${title}:`, ...steps.map((line) => `  ${line}`), ...notes].join('\n'));
}

function printOne({ print, printData }: Job, { releases, changed, commit }: Cut): void {
  const [{ version, previous, tag }] = releases as [Release];
  if (printData)
    printData({ ...describeVersion(requireVersion(version)), version, previous, changed, tag, commit: commit ?? null });
  else print(version);
}

function printAll({ print, printData }: Job, { releases, changed, commit }: Cut): void {
  const parts = releases.map(({ name, version, previous, tag }) => ({ name, version, previous, tag }));
  const tags = releases.map(({ tag }) => tag);
  if (printData) printData({ releases: parts, tags, changed, commit: commit ?? null });
  else print(...tags);
}

export async function cutRelease(job: Job): Promise<number> {
  const { args, flags, context, selection, options } = job;
  const { workspaces, changelog, template, message, push } = flags;
  const step = args[1] ?? 'next';
  if (workspaces) refuseFlagsForOne(job, step);
  const targets = commaList(flags.t);
  const asked = { ...options, step, workspaces, changelog, template, message, push, targets };
  const result = await cut(context, selection, asked);
  if ('reason' in result) {
    const advice = workspaces
      ? '"semver status" shows what each has'
      : '"raise" in duat.json says what each type raises, and "semver cut patch" releases anyway';
    context.say(`nothing to release: ${result.reason}; ${advice}`);
    return EXIT.no;
  }
  reportSteps(job, result);
  if (workspaces) printAll(job, result);
  else printOne(job, result);
  return EXIT.done;
}

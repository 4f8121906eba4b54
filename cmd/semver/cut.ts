import { EXIT } from '../../lib/cli/command';
import { commaList } from '../../lib/cli/flags';
import { cut } from '../../lib/cut/cut';
import type { Release } from '../../lib/cut/journal';
import { describeVersion } from '../../lib/version/describe';
import { requireVersion } from '../../lib/version/version';
import type { Job } from './actions';

export async function cutRelease({ args, flags, project, options, context, print, printData }: Job): Promise<number> {
  const { changelog, template, message, push } = flags;
  const settings = { ...options, changelog, template, message, push, targets: commaList(flags.t) };
  const result = await cut(project, args[1] ?? 'next', settings);
  if ('reason' in result) {
    context.say(
      `nothing to release: ${result.reason}; "raise" in duat.json says what each type raises, and "semver cut patch" releases anyway`,
    );
    return EXIT.no;
  }
  const { releases, changed, commit, steps } = result;
  const [{ version: spelling, previous, tag, notes }] = releases as [Release];
  if (options.dryRun)
    context.say([`the plan for ${spelling}:`, ...steps.map((line) => `  ${line}`), '', notes.trimEnd()].join('\n'));
  else for (const line of steps) context.tell(`done: ${line}`);
  const parts = describeVersion(requireVersion(spelling));
  if (printData) printData({ ...parts, version: spelling, previous, changed, tag, commit: commit ?? null });
  else print(spelling);
  return EXIT.done;
}

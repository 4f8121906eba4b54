import { join, resolve } from 'node:path';
import { defineCommand, EXIT, type Invocation } from '../lib/cli/command';
import * as library from '../lib/index';
import { UsageError } from '../lib/system/errors';
import { enterFolder } from '../lib/system/host';
import { shown } from '../lib/system/read';
import { writeStarter } from '../lib/system/starters';
import { parseSpan } from '../lib/system/time';
import { beginRun, type Run } from '../lib/tasks/run';
import { exitCodeOf, failureMessages } from '../lib/tasks/wand/failures';
import { Loader } from '../lib/tasks/wand/loader';
import { locateWandfiles } from '../lib/tasks/wand/locate';
import { signatureReader } from '../lib/tasks/wand/signatures';
import { supervise } from '../lib/tasks/wand/supervise';
import { Targets } from '../lib/tasks/wand/targets';
import { callsOf, helpFor, listing } from '../lib/tasks/wand/usage';

const flags = {
  l: { help: 'list the targets' },
  h: { help: "show a target's whole comment and its arguments" },
  init: { help: 'write a starter wandfile.ts' },
  d: { value: 'DIR', help: 'the folder of the wandfile (default the nearest, upwards)' },
  w: { value: 'DIR', help: "the folder to run in (default the wandfile's)" },
  v: { help: 'show commands and timings' },
  t: { value: 'DURATION', help: 'a deadline, such as 90s or 5m' },
} as const;

type Job = Invocation<typeof flags>;

async function perform(
  { flags, args, context, print }: Job,
  run: Run,
  loader: Loader,
  files: readonly string[],
): Promise<void> {
  const modules: [string, unknown][] = [];
  for (const file of files) modules.push([shown(context, file), await loader.load(file)]);
  const targets = new Targets(modules, signatureReader(loader.loaded));
  if (flags.h) return print(args.map((name) => helpFor(targets.require(name))).join('\n\n'));
  if (flags.l || (args.length === 0 && !targets.fallback)) return print(...listing(targets));
  for (const target of targets.all.toReversed()) run.known.set(target.task, target);
  for (const { target, args: values } of callsOf(targets, args)) await run.once(target.task, values);
}

export default defineCommand({
  name: 'wand',
  summary: 'runs the exported functions of wandfile.ts as targets',
  usage: '[flags] [TARGET [ARGS]]…',
  flags,
  examples: [
    ['wand -init && wand -l', 'start a wandfile, and list its targets'],
    ['wand test docker:push staging', 'run two targets, the second with an argument'],
    ['wand -v -t 5m release', 'show each command, and give up after five minutes'],
  ],
  async run(job) {
    const { flags, args, context } = job;
    const start = resolve(context.cwd, flags.d ?? '.');
    if (flags.h && args.length === 0) return job.help();
    if (flags.init) {
      writeStarter('wandfile.ts', join(start, 'wandfile.ts'));
      job.print(shown(context, join(start, 'wandfile.ts')));
      return EXIT.done;
    }
    const milliseconds = parseSpan(flags.t ?? '0', '-t');
    const { folder, files } = locateWandfiles(start, flags.d === undefined);
    const run = beginRun({ ...context, cwd: enterFolder(resolve(context.cwd, flags.w ?? folder)) });
    const loader = new Loader(library);
    try {
      await supervise(run, milliseconds > 0 ? { milliseconds, text: flags.t ?? '' } : undefined, () =>
        perform(job, run, loader, files),
      );
      return EXIT.done;
    } catch (error) {
      if (error instanceof UsageError && !run.failures.has(error)) throw error;
      for (const message of failureMessages(context, run, error, loader.sources)) context.error(message);
      return exitCodeOf(error) ?? EXIT.failed;
    }
  },
});

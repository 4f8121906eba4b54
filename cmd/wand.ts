import { join, resolve } from 'node:path';
import { defineCommand, EXIT, type Invocation } from '../lib/cli/command';
import * as library from '../lib/index';
import { UsageError } from '../lib/system/errors';
import { displayPath } from '../lib/system/files/read';
import { writeStarter } from '../lib/system/files/starters';
import { enterFolder, setOwnPath } from '../lib/system/host';
import { pathFolders } from '../lib/system/processes/programs';
import { parseSpan } from '../lib/system/time';
import { beginRun, type Run } from '../lib/tasks/run';
import { pinnedTools, withPinnedTools } from '../lib/tasks/sh/pinned';
import { callsOf } from '../lib/tasks/wand/arguments';
import { hasPackage, TYPES_FILE, writeEditorTypes } from '../lib/tasks/wand/editor-types';
import { exitCodeOf, failureMessages } from '../lib/tasks/wand/ending/failures';
import { fileComment } from '../lib/tasks/wand/source/file-comment';
import { helpFor, listing } from '../lib/tasks/wand/help';
import { Loader, readSource } from '../lib/tasks/wand/loading/loader';
import { locateWandfiles, type Wandfiles } from '../lib/tasks/wand/loading/locate';
import { signatureReader } from '../lib/tasks/wand/source/signatures';
import { supervise } from '../lib/tasks/wand/ending/supervise';
import { Targets } from '../lib/tasks/wand/targets';

const flags = {
  l: { help: 'list the targets and their arguments' },
  h: { help: "show a target's whole comment and its arguments" },
  init: { help: 'write a starter wandfile.ts' },
  types: { help: "write or renew the library's types for an editor" },
  d: { value: 'DIR', help: 'the folder of the wandfile (default the nearest, upwards)' },
  w: { value: 'DIR', help: "the folder to run in (default the wandfile's)" },
  v: { help: 'show commands and timings' },
  t: { value: 'DURATION', help: 'a deadline, such as 90s or 5m' },
  grace: { value: 'DURATION', default: '5s', help: 'the time to clean up after a deadline, a signal or a failure' },
} as const;

type Job = Invocation<typeof flags>;

async function perform(
  { flags, args, dashesAt = Infinity, context, print }: Job,
  run: Run,
  loader: Loader,
  { files, skipped }: Wandfiles,
): Promise<void> {
  const modules: [string, unknown][] = [];
  for (const file of files) modules.push([displayPath(context, file), await loader.load(file)]);
  const skippedNames = skipped.map((file) => displayPath(context, file));
  run.signatureOf = signatureReader(loader.loaded);
  const targets = new Targets(modules, run.signatureOf, skippedNames);
  if (flags.h) return print(args.map((name) => helpFor(targets.require(name))).join('\n\n'));
  if (flags.l || (args.length === 0 && !targets.fallback)) {
    const comments = files.flatMap((file) => fileComment(readSource(file)) ?? []);
    return print(...listing(targets, comments));
  }
  for (const target of targets.all.toReversed()) run.known.set(target.task, target);
  const words = args.map((text, index) => ({ text, isLiteral: index >= dashesAt }));
  const calls = callsOf(targets, words);
  for (const call of calls) await run.noteSecrets(call.target.task, call.args);
  // `sh` does this for each command. A target that can start programs in another way needs it beforehand.
  if (loader.hasForeignCode)
    setOwnPath(pathFolders(await withPinnedTools(run.context, await pinnedTools(run.context))));
  for (const call of calls) await run.once(call.target.task, call.args);
}

function initialise({ context, print }: Job, folder: string): void {
  const path = join(folder, 'wandfile.ts');
  const needsTypes = !hasPackage(folder);
  writeStarter('wandfile.ts', path, needsTypes ? `/// <reference path="./${TYPES_FILE}" />\n` : '');
  if (needsTypes) writeEditorTypes(folder);
  print(displayPath(context, path));
}

export default defineCommand({
  name: 'wand',
  summary: 'runs the exported functions of wandfile.ts as targets',
  usage: '[flags] [TARGET [ARGS]]…',
  flags,
  runsUserCode: true,
  examples: [
    ['wand -init && wand -l', 'start a wandfile, and list its targets'],
    ['wand test docker:push staging', 'run two targets, the second with an argument'],
    ['wand -v -t 5m release', 'show each command, and give up after five minutes'],
  ],
  idleFlags: ({ flags }) => [
    { when: flags.init, flags: ['l', 'types', 'w', 't', 'grace'], reason: 'with -init' },
    { when: flags.types, flags: ['l', 'w', 't', 'grace'], reason: 'with -types' },
    { when: flags.h, flags: ['l'], reason: 'with -h' },
  ],
  async complete({ flags, context }) {
    const { files } = locateWandfiles(resolve(context.cwd, flags.d ?? '.'), flags.d === undefined);
    const { exportedNames } = await import('../lib/tasks/wand/source/exported-names');
    return files.flatMap(exportedNames);
  },
  async run(job) {
    const { flags, args, context } = job;
    const start = resolve(context.cwd, flags.d ?? '.');
    if (flags.h && args.length === 0) return job.help();
    if (flags.init) {
      initialise(job, start);
      return EXIT.done;
    }
    const limits = {
      deadline: { milliseconds: parseSpan(flags.t ?? '0', '-t'), text: flags.t ?? '' },
      grace: { milliseconds: parseSpan(flags.grace, '-grace'), text: flags.grace },
    };
    const wandfiles = locateWandfiles(start, flags.d === undefined);
    if (flags.types) {
      job.print(displayPath(context, writeEditorTypes(wandfiles.folder)));
      return EXIT.done;
    }
    const run = beginRun({ ...context, cwd: enterFolder(resolve(context.cwd, flags.w ?? wandfiles.folder)) });
    const loader = new Loader(library);
    try {
      await supervise(run, limits, () => perform(job, run, loader, wandfiles));
      return EXIT.done;
    } catch (error) {
      if (error instanceof UsageError && !run.failures.has(error)) throw error;
      for (const message of failureMessages(context, run, error, loader.sources)) context.error(message);
      return exitCodeOf(error) ?? EXIT.failed;
    }
  },
});

import { basename } from 'node:path';
import { hasAbandonedWork } from '../system/deadline';
import { reasonOf } from '../system/errors';
import { dieIfInterrupted } from '../system/lifetime';
import { EXIT, type Command } from './command';
import { main } from './main';
import { processTerminal } from './terminal';

/** The name this program was started under, without a platform or an extension. */
function startedAs(): string {
  // A single executable repeats its real path where Node puts the script's.
  const path = process.argv[1] === process.execPath ? process.argv0 : (process.argv[1] ?? '');
  return basename(path).replace(/(?:-(?:linux|darwin|windows)-\w+)?(?:\.exe|\.js)?$/i, '');
}

/** In an executable that holds several tools, its name or its first argument picks one. */
async function run(program: Command, argv: string[]): Promise<number> {
  const terminal = processTerminal();
  if (!program.tools) return main(program, argv, terminal);
  const linked = program.tools.get(startedAs());
  const load = linked ?? program.tools.get(argv[0] ?? '');
  if (!load) return main(program, argv, terminal);
  return main((await load()).default, linked ? argv : argv.slice(1), terminal);
}

/** The entry point of every executable. The exit is forced only when work that ran out of time would delay it. */
export function start(program: Command): void {
  run(program, process.argv.slice(2)).then(
    (status) => {
      dieIfInterrupted(status);
      if (hasAbandonedWork()) process.exit(status);
      process.exitCode = status || (process.exitCode ?? status);
    },
    (error: unknown) => {
      process.stderr.write(`${startedAs()}: error: ${reasonOf(error)}\n`);
      process.exitCode = EXIT.failed;
    },
  );
}

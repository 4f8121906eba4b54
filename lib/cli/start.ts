import { basename } from 'node:path';
import { hasAbandonedWork } from '../system/deadline';
import { reasonOf } from '../system/errors';
import { EXIT, type Command } from './command';
import { main } from './main';
import { processTerminal } from './terminal';

/** An executable that holds several tools. `self` runs when neither its name nor its first argument picks one. */
export interface Suite {
  self: Command;
  tools: ReadonlyMap<string, () => Promise<{ default: Command }>>;
}

/** The name this program was started under, without a platform or an extension. */
function startedAs(): string {
  // A single executable repeats its real path where Node puts the script's.
  const path = process.argv[1] === process.execPath ? process.argv0 : (process.argv[1] ?? '');
  return basename(path).replace(/(?:-(?:linux|darwin|windows)-\w+)?(?:\.exe|\.js)?$/i, '');
}

async function run(program: Command | Suite, argv: string[]): Promise<number> {
  const terminal = processTerminal();
  if (!('tools' in program)) return main(program, argv, terminal);
  const linked = program.tools.get(startedAs());
  const load = linked ?? program.tools.get(argv[0] ?? '');
  if (!load) return main(program.self, argv, terminal);
  return main((await load()).default, linked ? argv : argv.slice(1), terminal);
}

/** The entry point of every executable. The exit is forced only when work that ran out of time would delay it. */
export function start(program: Command | Suite): void {
  run(program, process.argv.slice(2)).then(
    (status) => (hasAbandonedWork() ? process.exit(status) : (process.exitCode = status)),
    (error: unknown) => {
      process.stderr.write(`${startedAs()}: error: ${reasonOf(error)}\n`);
      process.exitCode = EXIT.failed;
    },
  );
}

import { basename, join } from 'node:path';
import { hasAbandonedWork } from '../system/deadline';
import { reasonOf } from '../system/errors';
import { dieIfInterrupted } from '../system/processes/lifetime';
import { chooseTool, startedAs } from './choose';
import { EXIT, type Command } from './command';
import { main } from './main';
import { processTerminal } from './terminal';

/**
 * In the portable archive, `process.execPath` is glibc's loader. It is set to the launcher, for wandfiles that start
 * this program again.
 */
function correctOwnPath(): void {
  if (basename(process.execPath).startsWith('ld-linux-'))
    process.execPath = join(process.execPath, '../../../bin/duat');
}

async function run(program: Command): Promise<number> {
  const load = program.tools?.get(chooseTool([...program.tools.keys()]) ?? '');
  correctOwnPath();
  return main(load ? (await load()).default : program, process.argv.slice(2), processTerminal());
}

/** The entry point of every executable. The exit is forced only when work that ran out of time would delay it. */
export function start(program: Command): void {
  run(program).then(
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

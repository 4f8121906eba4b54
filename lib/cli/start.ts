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

async function run(program: Command): Promise<{ status: number; command: Command }> {
  const load = program.tools?.get(chooseTool([...program.tools.keys()]) ?? '');
  correctOwnPath();
  const command = load ? (await load()).default : program;
  return { status: await main(command, process.argv.slice(2), processTerminal()), command };
}

/** Then all output is written, and what Node would still do is to tidy a heap that is about to go. */
const isIdle = (): boolean =>
  process.getActiveResourcesInfo().length === 0 && process.listenerCount('beforeExit') === 0;

/** The entry point of every executable. It exits at once if nothing is left to do, or only work that ran out of time. */
export function start(program: Command): void {
  run(program).then(
    ({ status, command }) => {
      dieIfInterrupted(status);
      if (hasAbandonedWork()) process.exit(status);
      process.exitCode = status || (process.exitCode ?? status);
      if (!command.runsUserCode && isIdle()) process.exit();
    },
    (error: unknown) => {
      process.stderr.write(`${startedAs()}: error: ${reasonOf(error)}\n`);
      process.exitCode = EXIT.failed;
    },
  );
}

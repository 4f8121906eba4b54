// Running programs from a task. There is no shell, so every argument arrives as it is written.
import { DuatError } from '../../system/errors';
import { processorCount } from '../../system/host';
import { inParallel } from '../../system/parallel';
import { TaskError } from '../errors';
import { currentRun } from '../run';
import { commandOf, type Command, type CommandOptions, type CommandPart } from './command';
import { execute } from './execute';

export interface ParallelOptions extends CommandOptions {
  /** How many run at once. The default is the number of processors. */
  limit?: number;
}

/** An error that is made when a program ends no longer knows who started it, so the caller's stack is added. */
async function withCallerStack<T>(work: () => Promise<T>): Promise<T> {
  const { stack = '' } = new Error();
  try {
    return await work();
  } catch (error) {
    if (error instanceof DuatError && error !== currentRun().stopping.signal.reason)
      error.stack = `${error.name}: ${error.message}${stack.replace(/^.*/, '')}`;
    throw error;
  }
}

function start(command: string | Command, parts: readonly CommandPart[], captures: boolean): Promise<string> {
  const run = currentRun();
  return execute(run, commandOf(run.context, command, parts), captures);
}

/** Runs programs without a shell. One that fails throws a CommandError, whose status becomes wand's. */
export const sh = {
  /** Shares this process's streams with the program. Several commands run in order. */
  run(command: string | Command | readonly Command[], ...parts: CommandPart[]): Promise<void> {
    return withCallerStack(async () => {
      for (const each of [command].flat()) await start(each, parts, false);
    });
  },
  /** Gives the program's standard output, without its last line break. */
  output(command: string | Command, ...parts: CommandPart[]): Promise<string> {
    return withCallerStack(() => start(command, parts, true));
  },
  /** Runs commands side by side. After a failure no more start, and those under way are waited for. */
  parallel(
    commands: readonly Command[],
    { limit = processorCount(), ...options }: ParallelOptions = {},
  ): Promise<void> {
    return withCallerStack(async () => {
      if (!(limit >= 1)) throw new TaskError('the limit of sh.parallel must be 1 or more');
      const errors: unknown[] = [];
      await inParallel(commands, Math.min(limit, commands.length), async (each) => {
        if (errors.length === 0) await start(each, [options], false).catch((error: unknown) => errors.push(error));
      });
      if (errors.length === 0) return;
      currentRun().failedBeside.set(errors[0], errors);
      throw errors[0];
    });
  },
};

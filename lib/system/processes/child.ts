// Programs that share this process's streams.
import type { ChildProcess, StdioOptions } from 'node:child_process';
import type { Environment } from '../context';
import { codeOf, DuatError, reasonOf } from '../errors';
import { startPlan } from './programs';

/** A program could not be started, or it failed. */
export class CommandError extends DuatError {
  override name = 'CommandError';
  /** The end of what the program printed, if that was captured and not shown. */
  output = '';

  /** `exitCode` is as a shell gives it: 127 for a program that is not there, and 128 plus a signal's number. */
  constructor(
    message: string,
    readonly exitCode: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

interface Launch {
  cwd: string;
  env: Environment;
  /** Standard input, output and error. By default they are this process's own. */
  stdio?: StdioOptions;
  /** `program` is a whole command line, for the system's shell. */
  shell?: boolean;
}

export function signalStatus(signal: NodeJS.Signals): number {
  return 128 + (require('node:os') as typeof import('node:os')).constants.signals[signal];
}

export function exitStatus(code: number | null, signal: NodeJS.Signals | null): number {
  return signal ? signalStatus(signal) : (code ?? 1);
}

/** Starts a program, by default without a shell. `status` is its exit status, once its output has ended. */
export function launch(
  program: string,
  args: readonly string[],
  { cwd, env, stdio = 'inherit', shell }: Launch,
): { child: ChildProcess; status: Promise<number> } {
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const startError = (error: unknown): Error =>
    codeOf(error) === 'ENOENT'
      ? new CommandError(`cannot run ${program}: it is not installed, or not in PATH`, 127, { cause: error })
      : new CommandError(`cannot run ${program}: ${reasonOf(error)}`, 126, { cause: error });
  try {
    const plan = startPlan(program, args, cwd, env);
    const child = spawn(plan.program, plan.args, { cwd, stdio, shell, ...plan.options });
    const status = new Promise<number>((done, failed) => {
      child.on('error', (error) => failed(startError(error)));
      child.on('close', (code, signal) => done(exitStatus(code, signal)));
    });
    return { child, status };
  } catch (error) {
    throw startError(error);
  }
}

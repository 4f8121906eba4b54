// Programs that share this process's streams.
import type { ChildProcess } from 'node:child_process';
import type { Environment } from './context';
import { codeOf, DuatError, reasonOf } from './errors';

/** A program could not be started, or it failed. */
export class CommandError extends DuatError {
  override name = 'CommandError';

  /** `exitCode` is as a shell gives it: 127 for a program that is not there, and 128 plus a signal's number. */
  constructor(
    message: string,
    readonly exitCode: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

export interface Launch {
  cwd: string;
  env: Environment;
  /** Keep standard output, for the caller to read, in place of sharing it. */
  pipe?: boolean;
}

export function signalStatus(signal: NodeJS.Signals): number {
  return 128 + (require('node:os') as typeof import('node:os')).constants.signals[signal];
}

/** Starts a program without a shell. `status` is its exit status, once its output has ended. */
export function launch(
  program: string,
  args: readonly string[],
  { cwd, env, pipe }: Launch,
): { child: ChildProcess; status: Promise<number> } {
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const unstarted = (error: unknown): Error =>
    codeOf(error) === 'ENOENT'
      ? new CommandError(`cannot run ${program}: it is not installed, or not in PATH`, 127, { cause: error })
      : new CommandError(`cannot run ${program}: ${reasonOf(error)}`, 126, { cause: error });
  try {
    const child = spawn(program, args, { cwd, env, stdio: ['inherit', pipe ? 'pipe' : 'inherit', 'inherit'] });
    const status = new Promise<number>((done, failed) => {
      child.on('error', (error) => failed(unstarted(error)));
      child.on('close', (code, signal) => done(signal ? signalStatus(signal) : (code ?? 1)));
    });
    return { child, status };
  } catch (error) {
    throw unstarted(error);
  }
}

import type { Environment } from '../context';
import { codeOf, DuatError, reasonOf } from '../errors';
import { MAX_GENERATED_BYTES, tooLarge } from '../files/read';
import { platform, sendSignal } from '../host';
import { startPlan } from './programs';

export interface Captured {
  /** Null when a signal or the time limit ended the program. */
  status: number | null;
  timedOut: boolean;
  stdout: string;
  stderr: string;
}

export interface CaptureOptions {
  cwd: string;
  env: Environment;
  input?: Buffer | string;
  timeoutMs?: number;
}

/**
 * Runs a program without a shell and collects its output; undefined when it is not installed. One with a time
 * limit gets a session of its own: it cannot prompt on the terminal, and its children end with it.
 */
export function capture(
  program: string,
  args: readonly string[],
  { cwd, env, input, timeoutMs }: CaptureOptions,
): Promise<Captured | undefined> {
  const { spawn } = require('node:child_process') as typeof import('node:child_process');
  const detached = timeoutMs !== undefined && platform !== 'win32';
  return new Promise((done, failed) => {
    const plan = startPlan(program, args, cwd, env);
    const child = spawn(plan.program, plan.args, { cwd, detached, windowsHide: true, ...plan.options });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    const finish = (status: number | null, timedOut = false): void => {
      clearTimeout(timer);
      done({ status, timedOut, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString() });
    };
    const stop = (): void => {
      if (child.pid) sendSignal(detached ? -child.pid : child.pid, 'SIGKILL');
      child.stdout.destroy();
      child.stderr.destroy();
    };
    const expire = (): void => {
      stop();
      finish(null, true);
    };
    const timer = timeoutMs === undefined ? undefined : setTimeout(expire, timeoutMs);
    let size = 0;
    const collect = (chunks: Buffer[], chunk: Buffer): void => {
      chunks.push(chunk);
      size += chunk.length;
      if (size <= MAX_GENERATED_BYTES) return;
      stop();
      stdout.length = stderr.length = 0;
      failed(tooLarge(`the output of ${program}`, MAX_GENERATED_BYTES));
    };
    child.stdout.on('data', (chunk: Buffer) => collect(stdout, chunk));
    child.stderr.on('data', (chunk: Buffer) => collect(stderr, chunk));
    child.stdin.on('error', () => undefined).end(input);
    child.on('close', (status) => finish(status));
    child.on('error', (error) => {
      clearTimeout(timer);
      if (codeOf(error) === 'ENOENT') done(undefined);
      else failed(new DuatError(`cannot run ${program}: ${reasonOf(error)}`, { cause: error }));
    });
  });
}

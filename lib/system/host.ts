// Facts of the running process. The linter keeps `process` and the clock out of the features.
import { readFileSync, readlinkSync } from 'node:fs';
import type { Context } from './context';
import { attempt, codeOf } from './errors';
import { lazy } from './lazy';

export const { arch, platform, pid } = process;

const os = (): typeof import('node:os') => require('node:os') as typeof import('node:os');
const ignore = (): void => undefined;

export const clock = (): number => Date.now();

export const sleep = (milliseconds: number): Promise<void> => new Promise((done) => setTimeout(done, milliseconds));

export const temporaryFolder = (): string => os().tmpdir();

export const processorCount = (): number => os().availableParallelism();

/** A context for this process that prints nothing. */
export function quietContext(): Context {
  return {
    cwd: process.cwd(),
    env: process.env,
    now: clock,
    warn: ignore,
    tell: ignore,
    debug: ignore,
    progress: ignore,
  };
}

/** The current user. Containers often run under an id with no passwd entry, and then the id serves as the name. */
export function currentUser({ env }: Context): { id: string; groupId: string; name: string } {
  const id = String(process.getuid?.() ?? '');
  const groupId = String(process.getgid?.() ?? '');
  try {
    return { id, groupId, name: os().userInfo().username };
  } catch {
    return { id, groupId, name: env.USER || env.USERNAME || id };
  }
}

/** Names the set of processes whose ids mean here what they mean to themselves: this machine, or this container. */
export const processSpace = lazy((): string => {
  try {
    return readFileSync('/proc/sys/kernel/random/boot_id', 'latin1') + readlinkSync('/proc/self/ns/pid');
  } catch {
    return os().hostname();
  }
});

/** A file of Linux's /proc. It is empty on other systems, and for a process that has gone or is another user's. */
export function procFile(id: number | 'self', name: string): string {
  try {
    return readFileSync(`/proc/${id}/${name}`, 'latin1');
  } catch {
    return '';
  }
}

/** `foreground` is the group that has the process's terminal. */
export function processStatus(
  id: number | 'self',
): { isZombie: boolean; parent: number; group: number; foreground: number } | undefined {
  const [state, parent, group, , , foreground] = procFile(id, 'stat')
    .replace(/^[^]*\) /, '')
    .split(' ');
  if (!state) return undefined;
  return { isZombie: state === 'Z', parent: Number(parent), group: Number(group), foreground: Number(foreground) };
}

/** A shell starts its background jobs so. Only Linux tells. */
export function ignoresCtrlC(id: number): boolean {
  const SIGINT_BIT = 2;
  const [, lastDigit = '0'] = /^SigIgn:.*(\w)$/m.exec(procFile(id, 'status')) ?? [];
  return (Number.parseInt(lastDigit, 16) & SIGINT_BIT) !== 0;
}

export function isRunning(id: number): boolean {
  if (id === pid) return true;
  try {
    process.kill(id, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
  // A killed process stays a zombie for ever in a container whose first process reaps nothing.
  return !processStatus(id)?.isZombie;
}

/** Signals a process, or a process group by its negated id. False when there is none. */
export function sendSignal(id: number, signal: NodeJS.Signals | 0): boolean {
  try {
    return process.kill(id, signal);
  } catch {
    return false;
  }
}

/** Runs `work` with a variable set, for a library that takes a setting from nowhere else. */
export function withVariable<T>(name: string, value: string, work: () => T): T {
  const before = process.env[name];
  process.env[name] = value;
  try {
    return work();
  } finally {
    if (before === undefined) delete process.env[name];
    else process.env[name] = before;
  }
}

/** Changes the process's folder, for a user's own code, and gives its real path. */
export function enterFolder(path: string): string {
  attempt(`enter ${path}`, () => process.chdir(path));
  return (process.env.PWD = process.cwd());
}

/** For the programs that other people's code starts. */
export function setOwnPath(folders: readonly string[]): void {
  if (folders.length > 0) process.env.PATH = folders.join(platform === 'win32' ? ';' : ':');
}

// What ends this process, for the commands that run other programs or a user's own code.
import { codeOf, FileError, reasonOf } from '../errors';
import { processStatus, sleep } from '../host';

const INTERRUPTED = 130;
/** The exit statuses for SIGHUP, SIGINT and SIGTERM, which are often sent to a whole process group. */
const STOPPED = [129, INTERRUPTED, 143];
const LATE_SIGNAL_MS = 1000;
const POLL_MS = 10;

let wasInterrupted = false;

/** Calls `handle` on these signals instead of exiting. Returns a function that removes the handlers. */
export function onSignals(signals: readonly NodeJS.Signals[], handle: (signal: NodeJS.Signals) => void): () => void {
  const listen = (signal: NodeJS.Signals): void => {
    wasInterrupted ||= signal === 'SIGINT' && reachedChildren(signal);
    handle(signal);
  };
  for (const signal of signals) process.on(signal, listen);
  return () => signals.forEach((signal) => process.off(signal, listen));
}

const ENDING: NodeJS.Signals[] = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/** How many pieces of work hold the signals back. */
let holders = 0;

function endNow(signal: NodeJS.Signals): void {
  // Whoever else listens decides what the signal does.
  if (process.listenerCount(signal) === 1) process.off(signal, endNow).kill(process.pid, signal);
}

/**
 * Keeps these signals from ending the process in the middle of synchronous work. One that arrives ends it once the
 * work is done. Call the result then.
 */
export function holdSignals(): () => void {
  if (holders++ === 0) for (const signal of ENDING) process.prependListener(signal, endNow);
  const release = (): void => {
    if (--holders === 0) for (const signal of ENDING) process.off(signal, endNow);
  };
  // A signal that has arrived is heard only in the event loop's next whole turn.
  return () => void setImmediate(() => setImmediate(release));
}

/** Whether a terminal has sent this signal to the child processes too, as it does on Ctrl-C. */
export function reachedChildren(signal: NodeJS.Signals): boolean {
  if (signal !== 'SIGINT' && signal !== 'SIGQUIT') return false;
  const own = processStatus('self');
  return own ? own.group === own.foreground : [0, 1, 2].some((require('node:tty') as typeof import('node:tty')).isatty);
}

/**
 * When one signal is sent to this process and its child, the child's end may be heard of first. So after a `status`
 * that tells of such a signal, this waits a moment for it to arrive here too.
 */
export async function awaitOwnSignal(status: number, hasArrived: () => boolean): Promise<void> {
  if (!STOPPED.includes(status)) return;
  for (let waited = 0; waited < LATE_SIGNAL_MS && !hasArrived(); waited += POLL_MS) await sleep(POLL_MS);
}

/** Calls `handle` when the event loop is empty and the process is about to exit. */
export function onIdle(handle: () => void): () => void {
  process.on('beforeExit', handle);
  return () => void process.off('beforeExit', handle);
}

/** Raises SIGINT again after the clean-up, because a shell's loop stops only if the program dies of that signal. */
export function dieIfInterrupted(status: number): void {
  if (wasInterrupted && status === INTERRUPTED && process.platform !== 'win32')
    process.removeAllListeners('SIGINT').kill(process.pid, 'SIGINT');
}

/**
 * Calls `handle` with the errors that nothing catches, and when the output cannot be written for another reason than
 * a closed pipe. It also makes `console` write at once, so that nothing is lost at exit or overtaken by a child.
 */
export function onStrayError(handle: (error: unknown) => void): () => void {
  for (const stream of [process.stdout, process.stderr]) {
    (stream as { _handle?: { setBlocking?(on: boolean): void } })._handle?.setBlocking?.(true);
    stream.on('error', (error) => {
      if (stream === process.stdout && !isClosedPipe(error))
        handle(new FileError(`cannot write to standard output: ${reasonOf(error)}`));
    });
  }
  process.on('uncaughtException', handle).on('unhandledRejection', handle);
  return () => void process.off('uncaughtException', handle).off('unhandledRejection', handle);
}

export const isClosedPipe = (error: unknown): boolean => /^(?:EPIPE|EOF|ECONNRESET)$/.test(codeOf(error) ?? '');

/** Whether this process waits for a child. */
export const hasChildren = (): boolean => process.getActiveResourcesInfo().includes('ProcessWrap');

/** Puts a variable into the environment of every process started from now on, and gives its entry there. */
export function markChildren(): string {
  process.env.DUAT_PARENT = String(process.pid);
  return `DUAT_PARENT=${process.pid}`;
}

// Ends a run at its deadline or on a signal, and gives it time to clean up.
import { CommandError, signalStatus } from '../../system/child';
import { abandonWork } from '../../system/deadline';
import { onIdle, onSignals, reachedChildren, sleep } from '../../system/host';
import { TaskError } from '../errors';
import type { Run } from '../run';
import { Descendants } from './processes';

const GRACE_MS = 5000;
const POLL_MS = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Settles as `work` does, unless it is stopped: then it fails with the reason, once nothing is left running. */
export async function supervise(
  run: Run,
  deadline: { milliseconds: number; text: string } | undefined,
  work: () => Promise<void>,
): Promise<void> {
  const { context, stopping } = run;
  const processes = new Descendants(context);
  let [isOver, giveUpAt, signalled] = [false, Infinity, Promise.resolve()];
  function stop(reason: Error, signal?: NodeJS.Signals): void {
    // A second Ctrl-C does not wait.
    if (giveUpAt !== Infinity) return void (giveUpAt = 0);
    giveUpAt = context.now() + GRACE_MS;
    // The processes are signalled first, so that those which a target starts to clean up are spared.
    signalled = processes.signal(signal).finally(() => stopping.abort(reason));
  }
  const undo = [
    onSignals(['SIGINT', 'SIGTERM', 'SIGHUP'], (signal) =>
      stop(
        new CommandError(`stopped by ${signal}`, signalStatus(signal)),
        reachedChildren(signal) ? undefined : signal,
      ),
    ),
    onIdle(() => {
      stop(new TaskError('a target waits for something that will never happen'));
      giveUpAt = 0;
    }),
  ];
  const timer =
    deadline &&
    setTimeout(
      () => stop(new TaskError(`timed out after ${deadline.text}`), 'SIGTERM'),
      Math.min(deadline.milliseconds, LONGEST_TIMER_MS),
    );
  try {
    const working = work().finally(() => (isOver = true));
    await Promise.race([
      working.catch(() => undefined),
      new Promise((aborted) => stopping.signal.addEventListener('abort', aborted)),
    ]);
    if (giveUpAt === Infinity) return await working;
    await signalled;
    while ((!isOver || processes.anyRunning) && context.now() < giveUpAt) await sleep(POLL_MS);
    await processes.signal('SIGKILL');
    throw stopping.signal.reason;
  } catch (error) {
    abandonWork();
    throw error;
  } finally {
    clearTimeout(timer);
    for (const remove of undo) remove();
  }
}

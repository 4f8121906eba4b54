// Ends a run at its deadline, on a signal or on a failure, and gives it time to clean up.
import { CommandError, signalStatus } from '../../system/child';
import { abandonWork } from '../../system/deadline';
import { sleep } from '../../system/host';
import { hasChildren, onIdle, onSignals, onStrayError, reachedChildren } from '../../system/lifetime';
import { TaskError } from '../errors';
import type { Run } from '../run';
import { Descendants } from './processes';

const GRACE_MS = 5000;
const POLL_MS = 20;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Settles when `work` and all that it began have ended. If it is stopped, it fails once nothing is left running. */
export async function supervise(
  run: Run,
  deadline: { milliseconds: number; text: string } | undefined,
  work: () => Promise<void>,
): Promise<void> {
  const { context, stopping } = run;
  const processes = new Descendants(context);
  let [isOver, wasSignalled, giveUpAt, settle] = [false, false, Infinity, (): void => undefined];
  let failure: { reason: unknown } | undefined;
  const settled = new Promise<void>((done) => (settle = done));
  function stop(reason: unknown, signalled?: () => Promise<void>): void {
    if (failure) return;
    [failure, giveUpAt] = [{ reason }, context.now() + GRACE_MS];
    const abort = (): void => {
      stopping.abort(reason);
      settle();
    };
    // The processes are signalled first, so that those which a target starts to clean up are spared.
    if (signalled) signalled().then(abort, abort);
    else abort();
  }
  const terminate = (): Promise<void> => processes.signal('SIGTERM');
  // The pause lets Node forget a child that has just ended.
  const fail = (reason: unknown): void =>
    stop(reason, () => sleep(0).then(() => (processes.mayBeFound ? terminate() : undefined)));
  const undo = [
    onSignals(['SIGINT', 'SIGTERM', 'SIGHUP'], (signal) => {
      // A second Ctrl-C does not wait.
      if (wasSignalled) giveUpAt = 0;
      wasSignalled = true;
      stop(new CommandError(`stopped by ${signal}`, signalStatus(signal)), () =>
        processes.signal(reachedChildren(signal) ? undefined : signal),
      );
    }),
    onStrayError(fail),
    onIdle(() => {
      if (isOver) return settle();
      stop(new TaskError('a target waits for something that will never happen'));
      giveUpAt = 0;
    }),
  ];
  const timer =
    deadline &&
    setTimeout(
      () => stop(new TaskError(`timed out after ${deadline.text}`), terminate),
      Math.min(deadline.milliseconds, LONGEST_TIMER_MS),
    );
  void work()
    .finally(() => {
      isOver = true;
      timer?.unref();
    })
    .catch(fail);
  try {
    await settled;
    if (!failure) return;
    abandonWork();
    const isBusy = (): boolean => !isOver || processes.anyRunning || hasChildren();
    while (isBusy() && context.now() < giveUpAt) await sleep(POLL_MS);
    if (isBusy()) await processes.kill();
    throw failure.reason;
  } finally {
    clearTimeout(timer);
    for (const remove of undo) remove();
  }
}

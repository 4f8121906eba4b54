// Ends a run at its deadline, on a signal or on a failure, and gives it time to clean up.
import { abandonWork } from '../../../system/deadline';
import { sleep } from '../../../system/host';
import { CommandError, signalStatus } from '../../../system/processes/child';
import { hasChildren, onIdle, onSignals, onStrayError, reachedChildren } from '../../../system/processes/lifetime';
import { TaskError } from '../../errors';
import type { Run } from '../../run';
import { Descendants } from './processes';

const POLL_MS = 20;
/** Most programs end at once on Ctrl-C, and need no word about waiting. */
const NOTICEABLE_MS = 300;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A length of time, with the user's own spelling for messages. */
interface Span {
  milliseconds: number;
  text: string;
}

interface Limits {
  /** Zero means none. */
  deadline: Span;
  /** How long a stopped run may clean up. */
  grace: Span;
}

class Supervisor {
  private readonly processes: Descendants;
  private failure?: { reason: unknown };
  private isWorkOver = false;
  private signals = 0;
  /** After Ctrl-C on a terminal a person is watching, so commands get all the time that they need. */
  private isWatched = false;
  private mustKill = false;
  private settle = (): void => undefined;

  constructor(
    private readonly run: Run,
    private readonly limits: Limits,
  ) {
    this.processes = new Descendants(run.context);
  }

  async supervise(work: () => Promise<void>): Promise<void> {
    const settled = new Promise<void>((done) => (this.settle = done));
    const listeners = [
      onSignals(['SIGINT', 'SIGTERM', 'SIGHUP'], (signal) => this.onSignal(signal)),
      onStrayError((error) => this.onFailure(error)),
      onIdle(() => this.onIdle()),
    ];
    const timer = this.startDeadline();
    void work()
      .finally(() => {
        this.isWorkOver = true;
        timer?.unref();
      })
      .catch((error: unknown) => this.onFailure(error));
    try {
      await settled;
      if (!this.failure) return;
      abandonWork();
      await this.awaitCleanUp();
      throw this.failure.reason;
    } finally {
      clearTimeout(timer);
      for (const remove of listeners) remove();
    }
  }

  private startDeadline(): NodeJS.Timeout | undefined {
    const { milliseconds, text } = this.limits.deadline;
    if (milliseconds <= 0) return undefined;
    const expire = (): void => {
      this.isWatched = false;
      this.stop(new TaskError(`timed out after ${text}`), () => this.processes.signal('SIGTERM'));
    };
    return setTimeout(expire, Math.min(milliseconds, LONGEST_TIMER_MS));
  }

  private onSignal(signal: NodeJS.Signals): void {
    const isFromTerminal = reachedChildren(signal);
    this.isWatched = isFromTerminal;
    if (++this.signals > 1) this.mustKill = true;
    const reason = new CommandError(`stopped by ${signal}`, signalStatus(signal));
    this.stop(reason, () => this.processes.signal(isFromTerminal ? undefined : signal));
  }

  private onFailure(reason: unknown): void {
    this.stop(reason, async () => {
      // The pause lets Node forget a child that has just ended.
      await sleep(0);
      if (this.processes.mayBeFound) await this.processes.signal('SIGTERM');
    });
  }

  private onIdle(): void {
    if (this.isWorkOver) return this.settle();
    this.mustKill = true;
    this.stop(new TaskError('a target waits for something that will never happen'), async () => undefined);
  }

  /**
   * The processes are signalled before the targets hear of it, so that those which a target starts to clean up are
   * spared.
   */
  private stop(reason: unknown, signalProcesses: () => Promise<void>): void {
    if (this.failure) return;
    this.failure = { reason };
    const abort = (): void => {
      this.run.stopping.abort(reason);
      this.settle();
    };
    signalProcesses().then(abort, abort);
  }

  private async awaitCleanUp(): Promise<void> {
    const { processes } = this;
    const { context } = this.run;
    const { grace } = this.limits;
    const hasProcesses = (): boolean => processes.anyRunning || hasChildren();
    const began = context.now();
    let graceFrom = began;
    let hasWarned = false;
    while ((!this.isWorkOver || hasProcesses()) && !this.mustKill) {
      if (this.isWatched && !hasWarned && context.now() - began > NOTICEABLE_MS) {
        context.warn('waiting for the running commands to clean up; a second Ctrl-C kills them');
        hasWarned = true;
      }
      if (this.isWatched && (hasChildren() || processes.anyCleaningUp)) graceFrom = context.now();
      else if (context.now() - graceFrom >= grace.milliseconds) break;
      await sleep(POLL_MS);
    }
    if (hasProcesses() && !this.mustKill)
      context.warn(`killing what still runs after ${grace.text}; -grace gives it longer`);
    if (!this.isWorkOver || hasProcesses()) await processes.kill();
  }
}

/** Settles when `work` and all that it began have ended. If it is stopped, it fails once nothing is left running. */
export function supervise(run: Run, limits: Limits, work: () => Promise<void>): Promise<void> {
  return new Supervisor(run, limits).supervise(work);
}

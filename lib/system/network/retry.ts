import type { Context } from '../context';
import { DuatError } from '../errors';
import { sleep } from '../host';

/** A server could not be reached, or its answer was cut off or was a refusal. */
export class NetworkError extends DuatError {
  override name = 'NetworkError';
}

/** A network failure after which the same request may succeed. */
export class TransientError extends NetworkError {}

/** The server throttles or is overloaded. `waitMs` is how long it asked to be left alone. */
export class BusyError extends TransientError {
  constructor(
    message: string,
    readonly waitMs?: number,
  ) {
    super(message);
  }
}

const ATTEMPTS = 4;
const FIRST_WAIT_MS = 200;
const LONGEST_BACKOFF_MS = 10_000;
/** The longest wait that a server may ask for. */
const MAX_WAIT_MS = 120_000;
const DEFAULT_BUSY_SECONDS = 60;
const MAX_BUSY_SECONDS = 3600;
/** A user is told of waiting that lasts longer than this. */
const NOTICEABLE_MS = 1000;

/** Whether a status says that the same request may succeed later. */
export const isRetryable = (status: number): boolean => [408, 429, 500, 502, 503, 504].includes(status);

/** The error for a status that refuses. `waitMs` is the server's Retry-After. */
export function statusError(status: number, message: string, waitMs?: number): NetworkError {
  if (!isRetryable(status)) return new NetworkError(message);
  const isBusy = status === 429 || status === 503 || waitMs !== undefined;
  return isBusy ? new BusyError(message, waitMs) : new TransientError(message);
}

/** How long to go on trying a busy server. */
function busyLimitMs({ env }: Context): number {
  const seconds = Number(env.DUAT_HTTP_RETRY_TIME?.trim() || NaN);
  return 1000 * (seconds >= 0 ? Math.min(seconds, MAX_BUSY_SECONDS) : DEFAULT_BUSY_SECONDS);
}

/**
 * Doubles with each attempt. It is random within a quarter either way, so that parallel jobs do not return together.
 */
function backoffMs(attempt: number): number {
  const doubled = Math.min(FIRST_WAIT_MS * 2 ** (attempt - 1), LONGEST_BACKOFF_MS);
  return doubled * (0.75 + Math.random() / 2);
}

const inSeconds = (milliseconds: number): number => Math.ceil(milliseconds / 1000);

/** Adds a remark to the error's first line. The result is not retried, so that nested loops do not multiply. */
function finalError(error: Error, remark: string): NetworkError {
  const [first, ...rest] = error.message.split('\n');
  return new NetworkError([`${first}; ${remark}`, ...rest].join('\n'), { cause: error });
}

/**
 * Repeats `operation` after a TransientError: four times in all, and for a busy server until a minute of waiting has
 * passed. Work with a `deadline` has no such minute, and gets only the four tries.
 */
export async function retrying<T>(context: Context, operation: () => Promise<T>, deadline?: AbortSignal): Promise<T> {
  const limitMs = deadline ? 0 : busyLimitMs(context);
  let waitedMs = 0;
  let failures = 0;
  let hasWarned = false;
  for (let attempt = 1; ; attempt++) {
    try {
      return await operation();
    } catch (error) {
      if (!(error instanceof TransientError) || deadline?.aborted) throw error;
      const isBusy = error instanceof BusyError;
      if (!isBusy && ++failures === ATTEMPTS) throw error;
      if (isBusy && attempt >= ATTEMPTS && waitedMs >= limitMs) {
        if (deadline) throw error;
        throw finalError(error, `gave up after ${inSeconds(waitedMs)} s, which DUAT_HTTP_RETRY_TIME can extend`);
      }

      const askedMs = (isBusy && error.waitMs) || 0;
      if (askedMs > MAX_WAIT_MS) throw finalError(error, `try again in ${inSeconds(askedMs)} s`);
      const waitMs = Math.max(askedMs, backoffMs(isBusy ? attempt : failures));
      waitedMs += waitMs;

      const reason = error.message.replace(/\n[^]*/, '');
      if (askedMs > 2 * NOTICEABLE_MS) {
        context.warn(`${reason}; trying again in ${inSeconds(askedMs)} s`);
      } else if (isBusy && !hasWarned && waitedMs > NOTICEABLE_MS && waitedMs < limitMs) {
        context.warn(`${reason}; the server is busy, so trying again for up to ${inSeconds(limitMs)} s`);
        hasWarned = true;
      } else {
        context.debug(`${reason}; trying again`);
      }
      await sleep(waitMs);
    }
  }
}

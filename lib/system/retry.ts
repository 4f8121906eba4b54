import type { Context } from './context';
import { DuatError } from './errors';
import { sleep } from './host';

/** A server could not be reached, or its answer was cut off or was a refusal. */
export class NetworkError extends DuatError {
  override name = 'NetworkError';
}

/** A network failure that may pass. `waitMs` is how long the server asked to be left alone. */
export class TransientError extends NetworkError {
  constructor(
    message: string,
    readonly waitMs?: number,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

const ATTEMPTS = 4;
const FIRST_WAIT_MS = 200;
const MAX_WAIT_MS = 120_000;

/** Repeats `operation` after a TransientError, a bounded number of times, waiting longer each time. */
export async function retrying<T>(context: Context, operation: () => Promise<T>, signal?: AbortSignal): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await operation();
    } catch (error) {
      if (!(error instanceof TransientError) || attempt === ATTEMPTS || signal?.aborted) throw error;
      const waitMs = error.waitMs ?? FIRST_WAIT_MS * 2 ** (attempt - 1);
      const seconds = Math.ceil(waitMs / 1000);
      if (waitMs > MAX_WAIT_MS) throw new NetworkError(`${error.message}; try again in ${seconds} s`, { cause: error });
      if (seconds > 2) context.warn(`${error.message}; trying again in ${seconds} s`);
      else context.debug(`${error.message}; trying again`);
      await sleep(waitMs);
    }
  }
}

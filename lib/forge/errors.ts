import { DuatError } from '../system/errors';

/** A release cannot be made or read as asked. */
export class ReleaseError extends DuatError {
  override name = 'ReleaseError';
}

/** The server said no. `codes` are those of a failed validation, such as `already_exists`. */
export class ForgeRefusal extends ReleaseError {
  constructor(
    message: string,
    readonly status: number,
    readonly codes: readonly string[],
  ) {
    super(message);
  }
}

export const isRefusal = (error: unknown, status: number): boolean =>
  error instanceof ForgeRefusal && error.status === status;

/** Gives undefined for a 404, in a promise's `catch`. */
export function unlessMissing(error: unknown): undefined {
  if (!isRefusal(error, 404)) throw error;
}

export const unexpectedAnswer = (what: string): Error =>
  new ReleaseError(`the answer is not GitHub's description of ${what}; check -api-url`);

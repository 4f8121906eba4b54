import { DuatError } from '../system/errors';

/** A release cannot be made or read as asked. */
export class ReleaseError extends DuatError {
  override name = 'ReleaseError';
}

/** GitHub said no. `codes` are those of a failed validation, such as `already_exists`. */
export class GitHubRefusal extends ReleaseError {
  constructor(
    message: string,
    readonly status: number,
    readonly codes: readonly string[],
  ) {
    super(message);
  }
}

/** Gives undefined for a 404, in a promise's `catch`. */
export function unlessMissing(error: unknown): undefined {
  if (!(error instanceof GitHubRefusal) || error.status !== 404) throw error;
}

import { DuatError } from '../system/errors';

/** An image cannot be named, found or changed as asked. */
export class ImageError extends DuatError {
  override name = 'ImageError';
}

/** A registry said no to a request. `reason` is its own words, which may be empty. */
export class RegistryRefusal extends ImageError {
  constructor(
    message: string,
    readonly status: number,
    readonly reason = '',
    /** It asks for another token than the one that its token server gave. */
    readonly wantsToken = false,
  ) {
    super(message);
  }
}

/** A registry's token server said no. */
export class TokenRefusal extends ImageError {}

/** A manifest's tags were removed so that it could be deleted. It was not, and they could not be put back. */
export class LostTags extends ImageError {
  constructor(readonly refusal: string) {
    super(`${refusal}; its tags are removed, and could not be put back`);
  }
}

/** One manifest cannot be read, though others of its repository may be. */
export class UnreadableManifest extends ImageError {}

export const isRefused = (error: unknown, ...statuses: number[]): error is RegistryRefusal =>
  error instanceof RegistryRefusal && statuses.includes(error.status);

/** Gives undefined when the registry says no, in the `catch` of a question that a job can do without. */
export function unlessRefused(error: unknown): undefined {
  if (!(error instanceof ImageError)) throw error;
}

/** Whether a failure concerns one image, and not the login or the connection. */
export const concernsOneImage = (error: unknown): error is ImageError =>
  error instanceof UnreadableManifest || (error instanceof RegistryRefusal && error.status !== 401);

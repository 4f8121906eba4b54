import { DuatError } from '../system/errors';

/** There is no repository, or it cannot answer. */
export class GitError extends DuatError {
  override name = 'GitError';
}

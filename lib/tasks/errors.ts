import { DuatError } from '../system/errors';

/** Tasks are wrongly defined or used: a cycle, a collision of names, a path outside the project. */
export class TaskError extends DuatError {
  override name = 'TaskError';
}

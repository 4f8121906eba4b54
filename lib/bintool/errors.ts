import { DuatError } from '../system/errors';

/** A pinned tool is wrongly defined, or cannot be installed as it is pinned. */
export class ToolError extends DuatError {
  override name = 'ToolError';
}

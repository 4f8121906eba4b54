import { DuatError } from '../system/errors';

/** An image cannot be named, found or changed as asked. */
export class ImageError extends DuatError {
  override name = 'ImageError';
}

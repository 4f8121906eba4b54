import { DuatError } from '../system/errors';

/** A version is missing or malformed, or a version file cannot hold it. */
export class VersionError extends DuatError {
  override name = 'VersionError';
}

/** The file has no place for a version at all, so a search may go on to the next folder. */
export class NoVersionError extends VersionError {}

import { DuatError } from '../system/errors';

/** A version is missing or malformed, or a version file cannot hold it. */
export class VersionError extends DuatError {
  override name = 'VersionError';
}

/** The version that advice names for a project that has never had one. */
const FIRST_VERSION = '0.1.0';

/** There is no file, or the file has no place for a version. A project may do without, and go by its tags. */
export class NoVersionError extends VersionError {
  /** In `remedy`, `{version}` stands for the version that the user should write. */
  constructor(
    private readonly problem: string,
    private readonly remedy: string,
    version = FIRST_VERSION,
  ) {
    super(`${problem}; ${remedy.replaceAll('{version}', version)}`);
  }

  /** The same error, whose advice does not lower a version that the project has elsewhere. */
  advising(version: string | undefined): NoVersionError {
    return new NoVersionError(this.problem, this.remedy, version);
  }
}

/** No file was named or marked, and the manifests do not settle the version: they disagree, or cannot be read. */
export class UnsettledVersionError extends VersionError {}

/** Overwriting the expression would cut the file off from where its version really is. */
export class ComputedVersionError extends VersionError {
  constructor(file: string, expression: string) {
    super(`${file} computes its version, as ${expression}; name the file that holds the value, or go by tags with -g`);
  }
}

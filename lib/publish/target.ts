import type { Forge } from '../forge/forge';
import type { Version } from '../version/version';

/** Which release a project means, and where. */
export interface Target {
  releases: Forge;
  tag: string;
  version: Version;
  /** What the tag has between the project's prefix and the version. */
  prefix: string;
}

import type { ReleaseTarget } from './target';

export interface ReleaseOptions extends ReleaseTarget {
  /** The default is the tag. */
  title?: string;
  notes?: string;
  /** Let GitHub write notes from the pull requests, after any `notes`. */
  generateNotes?: boolean;
  /** Whether it becomes the repository's latest release. By default the highest version of the main product is. */
  latest?: boolean;
  /** Leave the release unpublished. */
  draft?: boolean;
  /** Replace released files that differ from the local ones. */
  replace?: boolean;
  /** Add a SHA256SUMS file. */
  checksums?: boolean;
  dryRun?: boolean;
}

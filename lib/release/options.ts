export interface CutOptions {
  /** The files that get the version, beside the version file. */
  targets?: readonly string[];
  /** The file that gets the notes. The default is a CHANGELOG.md that exists beside the version file. */
  changelog?: string;
  /** A Handlebars file that lays out the notes. */
  template?: string;
  /** The commit's message, in which `{version}` and `{tag}` are filled in. The default is `Release {version}`. */
  message?: string;
  /** Send the branch and the tag to the remote, in one atomic push. */
  push?: boolean;
  /** Refuse a version outside this npm range. */
  range?: string;
  /** Go by the tags of this branch; a version file is then optional. */
  fromTags?: boolean;
  /** `v` goes before the version, in the tag too. */
  prefix?: string;
  /** For `rc`: count only local tags. */
  offline?: boolean;
  /** For `rc`: another word for the candidate, such as `beta`, with a count of its own. */
  channel?: string;
  dryRun?: boolean;
}

export type WorkspaceCutOptions = Pick<CutOptions, 'template' | 'message' | 'push' | 'dryRun'>;

/** One run of `cut`. */
export interface CutJob extends CutOptions {
  /** Such as `next` or `1.3.0`. */
  step: string;
  /** Release every component that has changes. */
  workspaces?: boolean;
}

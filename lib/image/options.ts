/** Where an image lives, and which tags it gets. */
export interface ImageOptions {
  /** The repository's whole name, in place of `<owner>/<repository>/<module>`. */
  repository?: string;
  /** The registry's host, which a path may follow. */
  registry?: string;
  /** Use the AWS account's ECR as the registry. */
  ecr?: boolean;
  /** Allow plain HTTP to hosts other than loopback. */
  insecure?: boolean;
  /** `release`, `prerelease`, `pullRequest`, `schedule`, `branch` or `branch:NAME`, in place of what CI or HEAD says. */
  occasion?: string;
  /** Each tag ends in a dash and this. */
  variant?: string;
  /** The only tag. It may have placeholders. */
  tag?: string;
}

export type TagChoice = Pick<ImageOptions, 'occasion' | 'variant' | 'tag'>;
export type ImagePlace = Omit<ImageOptions, 'occasion' | 'variant' | 'tag'>;

export interface PromoteOptions extends ImagePlace {
  /** The build's tag or digest. The default is the build of what is checked out. */
  from?: string;
  /** `release` or `prerelease` gives the build the version of HEAD's tag. Any other occasion leaves it its own numbers. */
  occasion?: string;
  /** Give it all the release's tags, such as `X.Y`, `X` and `latest`, where no higher release holds them. */
  all?: boolean;
  /** Another registry to put the release in. */
  to?: string;
  dryRun?: boolean;
}

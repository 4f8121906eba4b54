// What a caller may ask for, and the release that this means.
import { ReleaseError } from '../forge/errors';
import type { Upload } from '../forge/forge';
import { openForge } from '../forge/open';
import type { Unit } from '../project/unit';
import type { Context } from '../system/context';
import { UsageError } from '../system/errors';
import { chooseTag, type Target } from './tag';

export interface ReleaseTarget {
  /** The default is GITHUB_TOKEN, then GH_TOKEN. */
  token?: string;
  /** The default is GITHUB_API_URL, then github.com's. */
  apiUrl?: string;
  /** Goes before the version in the tag and the title, usually `v`. */
  prefix?: string;
  /** What the tags of a monorepo's component start with, such as `api/`. It goes before `prefix`. */
  tagPrefix?: string;
}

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

/** What the steps of one publication share. */
export interface Run extends Target {
  context: Context;
  options: ReleaseOptions;
  head: string;
  files: readonly Upload[];
}

export function tokenOf({ context: { env } }: Unit, options: ReleaseTarget): string | undefined {
  return (options.token || env.GITHUB_TOKEN || env.GH_TOKEN)?.trim() || undefined;
}

export async function openTarget(unit: Unit, options: ReleaseTarget, writes: boolean): Promise<Target> {
  const token = tokenOf(unit, options);
  if (writes && !token) throw new ReleaseError('there is no GitHub token; set GITHUB_TOKEN, or give -github-token');
  if (!/^(?:\w[\w./@-]*)?$/.test(options.prefix ?? ''))
    throw new UsageError('-p takes the start of a git tag, such as v');
  if (!/^(?![-./])[\w./@\u00a1-\uffff-]*$/.test(unit.series().prefix))
    throw new UsageError('-tag-prefix takes the start of a git tag, such as api/');
  const forge = openForge(unit.context, await unit.checkout.repository().remote(), options.apiUrl, token);
  return chooseTag(unit, forge, options.prefix);
}

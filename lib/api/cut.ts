import type { ChangelogOptions } from '../changelog/notes';
import type { Release } from '../release/journal';
import type { CutOptions } from '../release/options';
import { describeVersion } from '../version/describe';
import { requireVersion } from '../version/version';
import { contextOf, isOffline, open, selectionOf, type ComponentOptions } from './options';
import type { VersionChange } from './project';

export interface CutResult extends VersionChange {
  tag: string;
  /** The tagged commit. Absent in a dry run that would make one. */
  commit?: string;
  /** In Markdown. */
  notes: string;
}

/**
 * Does what `semver cut` does. `step` is `next`, `major`, `minor`, `patch`, `rc`, `release` or a version.
 * Undefined when there is nothing to release.
 */
export async function cutRelease(
  folder: string,
  step = 'next',
  options: ComponentOptions & CutOptions = {},
): Promise<CutResult | undefined> {
  const { cut } = await import('../release/cut');
  const context = contextOf(folder, options);
  const offline = options.offline ?? isOffline(context);
  const result = await cut(context, selectionOf(options, true), { ...options, step, offline, workspaces: false });
  if ('reason' in result) return undefined;
  const { releases, changed, commit } = result;
  const [{ version, previous, tag, notes }] = releases as [Release];
  return { ...describeVersion(requireVersion(version)), previous, changed, tag, commit, notes };
}

/** The Markdown that `semver changelog` prints. */
export async function renderChangelog(
  folder: string,
  options: ComponentOptions & ChangelogOptions = {},
): Promise<string> {
  const { changelogText } = await import('../changelog/notes');
  return changelogText(open(folder, options, true), options);
}

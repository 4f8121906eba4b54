import type { WorkspaceCutOptions } from '../workspace/cut';
import type { ComponentStatus } from '../workspace/status';
import { open, type Options } from './options';

export interface WorkspaceRelease {
  /** Each after those that it depends on. `notes` are in Markdown. */
  releases: { name: string; version: string; previous?: string; tag: string; notes: string }[];
  /** The tagged commit. Absent in a dry run that would make one. */
  commit?: string;
  /** The files that were written or, in a dry run, would be. */
  changed: string[];
}

/** What `semver status` shows. */
export async function workspaceStatus(folder: string, options: Options = {}): Promise<ComponentStatus[]> {
  const { describeStatus, statusOfAll } = await import('../workspace/status');
  return (await statusOfAll(open(folder, options, true))).map(describeStatus);
}

/** Does what `semver -workspaces cut` does. Undefined when there is nothing to release. */
export async function cutWorkspace(
  folder: string,
  options: Options & WorkspaceCutOptions = {},
): Promise<WorkspaceRelease | undefined> {
  const result = await (await import('../workspace/cut')).cutWorkspace(open(folder, options, true), options);
  if ('reason' in result) return undefined;
  const releases = result.releases.map(({ name = '', version, previous, tag, notes }) => ({
    name,
    version,
    previous,
    tag,
    notes,
  }));
  return { releases, commit: result.commit, changed: result.changed };
}

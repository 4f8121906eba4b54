import { resolveAll } from '../project/resolve/resolve';
import type { ComponentStatus } from '../project/status';
import type { WorkspaceCutOptions } from '../release/options';
import { contextOf, selectionOf, type Options } from './options';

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
  const { statusOf } = await import('../project/status');
  return statusOf(resolveAll(contextOf(folder, options), selectionOf(options, true)));
}

/** Does what `semver -workspaces cut` does. Undefined when there is nothing to release. */
export async function cutWorkspace(
  folder: string,
  options: Options & WorkspaceCutOptions = {},
): Promise<WorkspaceRelease | undefined> {
  const { cut } = await import('../release/cut');
  const { template, message, push, dryRun } = options;
  const job = { step: 'next', workspaces: true, template, message, push, dryRun };
  const result = await cut(contextOf(folder, options), selectionOf(options, true), job);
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

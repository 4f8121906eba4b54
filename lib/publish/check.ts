import type { Project } from '../project/project';
import { findByName, findFiles, isSame, sameSized } from './files';
import { openReleases, type ReleaseTarget } from './target';

export interface ReleaseStatus {
  tag: string;
  /** Absent when there is no release yet. */
  url?: string;
  draft: boolean;
  /** The names of all that the release holds. */
  assets: string[];
  /** The files that were asked about. Nothing in a draft counts as released. */
  files: { name: string; state: 'released' | 'different' | 'unpublished' | 'missing' }[];
}

export async function checkRelease(
  project: Project,
  patterns: readonly string[],
  options: ReleaseTarget,
): Promise<ReleaseStatus> {
  const local = findFiles(project.context, patterns, []);
  const { releases, tag } = await openReleases(project, options, false);
  const release = await releases.find(tag);
  const assets = release ? (await releases.assets(release)).filter(({ complete }) => complete) : [];
  await releases.addSums(sameSized(assets, local));
  const files = local.map((file): ReleaseStatus['files'][number] => {
    const asset = findByName(assets, file.name);
    if (!asset) return { name: file.name, state: 'missing' };
    if (!isSame(asset, file)) return { name: file.name, state: 'different' };
    return { name: file.name, state: release?.draft ? 'unpublished' : 'released' };
  });
  return { tag, url: release?.url, draft: release?.draft ?? false, assets: assets.map(({ name }) => name), files };
}

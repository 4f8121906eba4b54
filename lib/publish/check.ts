import type { Unit } from '../project/unit';
import { isSame, named, needsComparing } from './assets';
import { findFiles } from './files';
import { openTarget, type ReleaseTarget } from './options';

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
  unit: Unit,
  patterns: readonly string[],
  options: ReleaseTarget,
): Promise<ReleaseStatus> {
  const local = findFiles(unit.context, patterns, []);
  const { forge, tag } = await openTarget(unit, options, false);
  const release = await forge.find(tag);
  const assets = release ? (await forge.assets(release, needsComparing(local))).filter(({ complete }) => complete) : [];
  const files = local.map((file): ReleaseStatus['files'][number] => {
    const holders = named(assets, file.name);
    if (holders.length === 0) return { name: file.name, state: 'missing' };
    if (!holders.every((asset) => isSame(asset, file))) return { name: file.name, state: 'different' };
    return { name: file.name, state: release?.draft ? 'unpublished' : 'released' };
  });
  return { tag, url: release?.url, draft: release?.draft ?? false, assets: assets.map(({ name }) => name), files };
}

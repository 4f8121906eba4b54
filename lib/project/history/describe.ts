import type { Commit } from '../../git/objects/objects';
import { compareTags, highest, type VersionTag } from '../../version/tags';
import type { Unit } from '../unit';
import { ownCommits } from './changes';
import { noTag, placedTags, tagsOn, type PlacedTag } from './tags';

/**
 * The version tag with the fewest commits since and, when there are any, `<their number>.<8 hex>` as build metadata.
 */
export function describeHead(unit: Unit): Promise<VersionTag> {
  return unit.checkout.repository().withHistory(async (history) => {
    const { head = '' } = history;
    const tags = await placedTags(unit);
    const exact = highest(tagsOn([head], tags));
    if (exact) return exact;

    const tagged = new Set(tags.map(({ commit }) => commit));
    const nearest = tagged.size > 0 ? (await history.since((id) => tagged.has(id))).nearest : [];
    let best: { tag: PlacedTag; commits: Commit[] } | undefined;
    for (const tag of tagsOn(nearest, tags).sort(compareTags)) {
      const { commits } = await history.since((id) => id === tag.commit);
      if (!best || commits.length <= best.commits.length) best = { tag, commits };
    }
    if (!best) throw noTag(unit, 'leads to HEAD');

    const { tag } = best;
    const distance = (await ownCommits(unit, best.commits)).length;
    if (distance === 0) return tag;
    const since = `${distance}.${head.slice(0, 8)}`;
    const build = tag.build ? `${tag.build}.${since}` : since;
    return { ...tag, build, name: `${tag.name.replace(/\+.*/, '')}+${build}` };
  });
}

// Which builds are old enough to go. Only their tags say so.
import { withoutVariant } from '../endings';
import { buildOfTag, isAttachmentTag, isCommitTag, wholeVersionOfTag } from '../reference';
import type { Image } from '../store';
import { buildIdOf } from './platform-tags';

/**
 * The tags that are due, oldest first. Times are Unix seconds. A build is due when it is stamped before `cutoff`, and
 * is either past the newest `keep` of its branch or on a branch whose newest is stamped before `idleCutoff`.
 */
export function dueTags(tags: readonly string[], keep: number, cutoff: number, idleCutoff = -Infinity): string[] {
  const builds = tags.flatMap((tag) => {
    const build = buildOfTag(tag);
    return build ? [{ tag, ...build }] : [];
  });
  const newestFirst = builds.sort(
    (a, b) => b.seconds - a.seconds || descending(a.id, b.id) || descending(a.tag, b.tag),
  );
  const branches = new Map<string, { ids: Set<string>; isIdle: boolean }>();
  const due: string[] = [];
  for (const { tag, id, branch, seconds } of newestFirst) {
    const seen = branches.get(branch) ?? { ids: new Set(), isIdle: seconds < idleCutoff };
    branches.set(branch, seen);
    seen.ids.add(id);
    if ((seen.ids.size > keep || seen.isIdle) && seconds < cutoff) due.push(tag);
  }
  return due.reverse();
}

const descending = (a: string, b: string): number => Number(a < b) - Number(a > b);

/** A build's tag, a release's or a release candidate's. */
function isOwnVersion(tag: string): boolean {
  const version = wholeVersionOfTag(tag);
  return buildIdOf(tag) !== undefined || (version !== undefined && /^(?:$|rc\.\d)/.test(version.prerelease));
}

/** A tag that is written beside a version: a commit's, or one such as `1.2` that follows the releases. */
const isCompanion = (tag: string): boolean => isCommitTag(tag) || /^(?:latest|v?\d+(?:\.\d+)?)$/.test(tag);

/** The tags that pruning cannot judge, such as `pr-12`. Their images stay, however old they are. */
export function tagsOfOtherShapes(images: readonly Image[], variants?: readonly string[]): string[] {
  return images.flatMap(({ tags }) => {
    const hasVersion = tags.some((tag) => isOwnVersion(withoutVariant(tag, variants)));
    const isKnown = (tag: string): boolean =>
      isOwnVersion(tag) || isAttachmentTag(tag) || (hasVersion && isCompanion(tag));
    return tags.filter((tag) => !isKnown(withoutVariant(tag, variants)));
  });
}

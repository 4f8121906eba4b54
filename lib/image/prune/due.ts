// Which builds are old enough to go. Only their tags say so.
import { buildOfTag } from '../reference';

/**
 * The tags that are due, oldest first. Times are Unix seconds. A build is due when it is stamped before `cutoff`, and
 * is either past the newest `keep` of its branch or on a branch whose newest is stamped before `idleCutoff`.
 */
export function dueTags(tags: readonly string[], keep: number, cutoff: number, idleCutoff = -Infinity): string[] {
  const builds = tags.flatMap((tag) => {
    const build = buildOfTag(tag);
    return build ? [{ tag, ...build }] : [];
  });
  const newestFirst = builds.sort((a, b) => b.seconds - a.seconds || (a.tag < b.tag ? 1 : -1));
  const branches = new Map<string, { count: number; isIdle: boolean }>();
  const due: string[] = [];
  for (const { tag, branch, seconds } of newestFirst) {
    const seen = branches.get(branch) ?? { count: 0, isIdle: seconds < idleCutoff };
    branches.set(branch, seen);
    seen.count++;
    if ((seen.count > keep || seen.isIdle) && seconds < cutoff) due.push(tag);
  }
  return due.reverse();
}

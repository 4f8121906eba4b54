// A commit and its revert cancel each other.
import { groupBy } from '../system/collections';
import { lazy } from '../system/lazy';
import { readRevert, titleOf, withoutPullNumber, type Reverted } from './commit-message';
import type { LoggedCommit } from './conventional';

/** Messages name commits by at least this many digits. */
const SHORT_ID = 7;

/** `commits` are newest first, so a revert that was itself reverted is gone before its turn comes. */
export function withoutReverted<C extends LoggedCommit>(commits: readonly C[]): C[] {
  const byShortId = lazy(() => groupBy(commits, ({ id }) => id.slice(0, SHORT_ID)));
  const byTitle = lazy(() => groupBy(commits, ({ message }) => withoutPullNumber(titleOf(message))));
  const cancelled = new Set<string>();
  const newer = new Set<string>();

  const withId = (id: string): LoggedCommit | undefined =>
    byShortId()
      .get(id.slice(0, SHORT_ID))
      ?.find((commit) => commit.id.startsWith(id));

  /** The commits that a revert names. Undefined stands for one that is not among these, and so was released. */
  function targetsOf({ ids, title }: Reverted): (LoggedCommit | undefined)[] {
    const named = ids.map(withId);
    if (named.some(Boolean) || title === undefined) return named.length > 0 ? named : [undefined];
    // A rebase changes the id that the message names, and GitHub's own reverts name none.
    const hasNumber = title !== withoutPullNumber(title);
    const namesakes = byTitle().get(withoutPullNumber(title)) ?? [];
    const fits = ({ id, message }: LoggedCommit): boolean =>
      !newer.has(id) && !cancelled.has(id) && (!hasNumber || titleOf(message) === title);
    return [namesakes.find(fits)];
  }

  function ancestryOf(ids: readonly string[]): Set<string> {
    const found = new Set(ids);
    for (const id of found) for (const parent of withId(id)?.parents ?? []) found.add(parent);
    return found;
  }

  /** The revert of a merge also undoes all that the merge brought in. */
  function cancel({ id, parents }: LoggedCommit): void {
    cancelled.add(id);
    if (parents.length < 2) return;
    const mainline = ancestryOf(parents.slice(0, 1));
    for (const merged of ancestryOf(parents.slice(1))) if (!mainline.has(merged)) cancelled.add(merged);
  }

  for (const { id, message } of commits) {
    newer.add(id);
    const revert = cancelled.has(id) ? undefined : readRevert(message);
    if (!revert) continue;
    const targets = targetsOf(revert);
    for (const target of targets) if (target) cancel(target);
    if (targets.every(Boolean)) cancelled.add(id);
  }
  return commits.filter(({ id }) => !cancelled.has(id));
}

// Questions about the history of one commit, answered from as little of it as will do.
import { GitError } from './errors';
import type { Commit, Objects } from './objects/objects';

export const UNSHALLOW = 'run "git fetch --unshallow --tags", or check out with fetch-depth: 0 or GIT_DEPTH: 0';

/**
 * Rebases and wrong clocks disorder commit dates, so a walk ends where the shape of the history proves its answer.
 * Where branches stay open for too long to give that proof, it ends after this many older commits.
 */
const OLDER_COMMITS_TO_READ = 1000;

interface Span {
  /** The commits that no stop includes, newest first. */
  commits: Commit[];
  /** The stops that no other stop includes. */
  nearest: string[];
}

/** Sorts the commits of a walk into those that a stop includes, and the rest. */
class Division {
  readonly seen = new Map<string, Commit>();
  /** The ancestors of stops. */
  private readonly behind = new Set<string>();
  /** Parents that have not been seen yet, and those of them that no stop is known to include. */
  private readonly waiting = new Set<string>();
  private readonly open = new Set<string>();
  private hasRoot = false;
  private oldestOwnTime = Infinity;
  private olderCommits = 0;

  constructor(private readonly isStop: (id: string) => boolean) {}

  add(commit: Commit): void {
    this.seen.set(commit.id, commit);
    this.waiting.delete(commit.id);
    this.open.delete(commit.id);
    this.hasRoot ||= commit.parents.length === 0;
    const unseen = commit.parents.filter((id) => !this.seen.has(id));
    for (const id of unseen) this.waiting.add(id);
    if (this.isIncluded(commit.id)) {
      this.markBehind(commit.parents);
      if (commit.time < this.oldestOwnTime && this.open.size === 0) this.olderCommits++;
      return;
    }
    for (const id of unseen) if (!this.behind.has(id)) this.open.add(id);
    this.oldestOwnTime = Math.min(this.oldestOwnTime, commit.time);
    this.olderCommits = 0;
  }

  /**
   * With one parent left and no root met, all that was seen descends from it, so none of that can turn out to be its
   * ancestor.
   */
  isSettled(): boolean {
    if (this.open.size > 0) return false;
    return (this.waiting.size <= 1 && !this.hasRoot) || this.olderCommits >= OLDER_COMMITS_TO_READ;
  }

  span(): Span {
    const ahead = [...this.seen.values()].filter(({ id }) => !this.behind.has(id));
    return {
      commits: ahead.filter(({ id }) => !this.isStop(id)),
      nearest: ahead.map(({ id }) => id).filter(this.isStop),
    };
  }

  private isIncluded(id: string): boolean {
    return this.behind.has(id) || this.isStop(id);
  }

  private markBehind(ids: readonly string[]): void {
    const stack = [...ids];
    for (let id = stack.pop(); id !== undefined; id = stack.pop()) {
      if (this.behind.has(id)) continue;
      this.behind.add(id);
      this.open.delete(id);
      stack.push(...(this.seen.get(id)?.parents ?? []));
    }
  }
}

export class History {
  /** What has been read, in the order of the walk. Each question starts again from the first. */
  private readonly commits: Commit[] = [];
  private readonly ids = new Set<string>();
  private readonly spans = new Map<string | undefined, readonly Commit[]>();
  private readonly batches: AsyncGenerator<Commit[]> | undefined;

  /** `head` is absent before the first commit. `shallow` holds the commits whose parents the clone lacks. */
  constructor(
    private readonly objects: Objects,
    readonly head: string | undefined,
    private readonly shallow: ReadonlySet<string>,
  ) {
    this.batches = head === undefined ? undefined : objects.walk(head);
  }

  /** The commits since the stops. In a shallow clone that lacks some of them, this fails. */
  async since(isStop: (id: string) => boolean): Promise<Span> {
    const division = new Division(isStop);
    await this.readUntil((commit) => {
      division.add(commit);
      return division.isSettled();
    });
    const span = division.span();
    await this.requireWhole(span.commits, division.seen);
    return span;
  }

  /** The commits since one commit, or all of them. The answer is kept. */
  async after(commit: string | undefined): Promise<readonly Commit[]> {
    const commits = this.spans.get(commit) ?? (await this.since((id) => id === commit)).commits;
    this.spans.set(commit, commits);
    return commits;
  }

  /** Whether a commit is known to be in this history, without reading any more of it. */
  hasRead(id: string): boolean {
    return this.ids.has(id);
  }

  /** Those of `ids` that are in this history. It is searched back to the time of the earliest one. */
  async findAmong(ids: ReadonlySet<string>): Promise<string[]> {
    if (ids.size === 0) return [];
    const earliest = await this.objects.earliestTime([...ids]);
    const found: string[] = [];
    let olderCommits = 0;
    await this.readUntil(({ id, time }) => {
      if (ids.has(id)) found.push(id);
      olderCommits = time < earliest ? olderCommits + 1 : 0;
      return found.length === ids.size || olderCommits >= OLDER_COMMITS_TO_READ;
    });
    return found;
  }

  /** Whether one of `ids` is among the newest `count` commits. */
  async hasRecent(ids: ReadonlySet<string>, count: number): Promise<boolean> {
    let isFound = false;
    let read = 0;
    await this.readUntil(({ id }) => {
      isFound = ids.has(id);
      return isFound || ++read === count;
    });
    return isFound;
  }

  /** The commit that this is the history of. */
  async first(): Promise<Commit | undefined> {
    return (await this.newest(1))[0];
  }

  /** The newest commits, up to `count`. */
  async newest(count: number): Promise<Commit[]> {
    let read = 0;
    await this.readUntil(() => ++read === count);
    return this.commits.slice(0, count);
  }

  async close(): Promise<void> {
    await this.batches?.return(undefined);
  }

  private async readUntil(isEnough: (commit: Commit) => boolean): Promise<void> {
    for (let index = 0; ; index++) {
      while (index === this.commits.length) {
        const batch = await this.batches?.next();
        if (!batch || batch.done) return;
        for (const commit of batch.value) {
          this.commits.push(commit);
          this.ids.add(commit.id);
        }
      }
      if (isEnough(this.commits[index] as Commit)) return;
    }
  }

  /** A line of commits that ends without meeting a stop may be cut off, or may join a stop's history behind a cut. */
  private async requireWhole(commits: readonly Commit[], seen: ReadonlyMap<string, Commit>): Promise<void> {
    if (this.shallow.size === 0 || commits.every(({ parents }) => parents.length > 0)) return;
    for (const id of this.shallow) {
      if (seen.has(id) && (await this.objects.hasParent(id)))
        throw new GitError(`this clone is shallow, and lacks commits that count; ${UNSHALLOW}`);
    }
  }
}

// What is asked of a repository's commits and tag objects.

export interface Commit {
  id: string;
  /** Empty for the first commit, and where a shallow clone ends. */
  parents: string[];
  /** When it was committed, in Unix seconds. */
  time: number;
  message: string;
}

export interface Objects {
  /** For each id, what remains once annotated tags are followed. */
  peel(ids: readonly string[]): Promise<string[]>;
  /**
   * The history of a commit, in batches. Each commit comes after one of its children, and otherwise the newest first.
   */
  walk(start: string): AsyncGenerator<Commit[]>;
  /** The earliest time among these commits. Ids that are not commits are passed over. */
  earliestTime(ids: readonly string[]): Promise<number>;
  /** The ids of the commits that differ from their first parent under one of `paths`, given from the root. */
  touching(commits: readonly Commit[], paths: readonly string[]): Promise<Set<string>>;
  /** For each commit that differs from its first parent, the files in which it does. */
  changedPaths(commits: readonly Commit[]): Promise<Map<string, string[]>>;
  /** The content of a file at a commit. Only text in UTF-8 is sure to come back whole. */
  fileAt(commit: string, path: string): Promise<Buffer | undefined>;
  /** Whether a commit names a parent, even one that a shallow clone lacks. */
  hasParent(id: string): Promise<boolean>;
}

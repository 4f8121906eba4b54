// Questions about a commit graph. None relies on commit dates, which rebases and wrong clocks disorder.
import type { Graph } from './objects';

/** A commit and all it descends from, not going past those where `stops` holds. */
function ancestry(graph: Graph, start: string, stops?: (commit: string) => boolean): Set<string> {
  const seen = new Set([start]);
  for (const commit of seen) {
    if (!stops?.(commit)) for (const parent of graph.get(commit) ?? []) seen.add(parent);
  }
  return seen;
}

/** The commits of the graph that `base` does not include. */
export function commitsSince(graph: Graph, base?: string): string[] {
  const included = base === undefined ? new Set() : ancestry(graph, base);
  return [...graph.keys()].filter((commit) => !included.has(commit));
}

/** The marked commit with the fewest commits between it and `head`. */
export function nearestMarked(
  graph: Graph,
  head: string,
  marked: (commit: string) => boolean,
): { commit: string; distance: number } | undefined {
  let nearest: { commit: string; distance: number } | undefined;
  const outdone = new Set<string>();
  for (const commit of ancestry(graph, head, marked)) {
    if (!marked(commit) || outdone.has(commit)) continue;
    const included = ancestry(graph, commit);
    const distance = graph.size - included.size;
    if (!nearest || distance < nearest.distance) nearest = { commit, distance };
    for (const older of included) outdone.add(older);
  }
  return nearest;
}

/** Defers `make` to the first call and keeps its result, so that a run pays only for what it uses. */
export function lazy<T>(make: () => T): () => T {
  let made: { value: T } | undefined;
  return () => (made ??= { value: make() }).value;
}

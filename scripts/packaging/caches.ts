/**
 * The ending of the code cache that a command line needs. Reading a cache takes 0.5 ms for each 100 KB, so the code of
 * the larger jobs is kept out of the everyday one.
 */
export function cacheFor(tool: string | undefined, words: readonly string[]): string {
  if (tool === 'semver' && words.some((word) => /^(?:next|status|build|cut)$/.test(word))) return 'release.cache';
  return words.some((word) => /^(?:rc|--?g|--?values-file(?:=.*)?)$/.test(word)) ? 'large.cache' : 'cache';
}

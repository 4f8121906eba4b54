const letters = (text: string): string => [...text.toLowerCase()].sort().join('');

/** "; did you mean …?" for the known name nearest to a mistyped one, or nothing when none is near. */
export function didYouMean(name: string, known: Iterable<string>, prefix = ''): string {
  const { distance } = require('fastest-levenshtein') as typeof import('fastest-levenshtein');
  let best: string | undefined;
  let least = Math.min(name.length, Math.max(2, Math.floor(name.length / 3)) + 1);
  for (const candidate of known) {
    // Letters in the wrong order are the likeliest slip.
    const edits =
      distance(name.toLowerCase(), candidate.toLowerCase()) - (letters(name) === letters(candidate) ? 0.5 : 0);
    if (edits < least) {
      best = candidate;
      least = edits;
    }
  }
  return best === undefined ? '' : `; did you mean ${prefix}${best}?`;
}

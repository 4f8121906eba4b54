// Named lists of phrases. Each is tried on a text's words, in lower case and joined by spaces.

/** The tests have an example and a counter-example for each name. */
export type Phrases = Readonly<Record<string, RegExp>>;

/** A pattern for any of the phrases, as whole words. `after` is what must follow. */
export function anyOf(phrases: Phrases, after = ''): RegExp {
  const sources = Object.values(phrases).map(({ source }) => source);
  return new RegExp(`\\b(?:${sources.join('|')})\\b${after}`);
}

/** Reading a code cache takes 0.5 ms for each 100 KB, so the code of these jobs is kept out of the everyday one. */
export const needsLargeCache = (words: readonly string[]): boolean =>
  words.some((word) => /^(?:rc|--?g|--?values-file(?:=.*)?)$/.test(word));

// Maven's ranges, such as `[1.0,2.0)`. A list of them lets in what any one does.

const INTERVAL = /([[(])([^,\])]*)(?:,([^\])]*))?([\])])/g;

/** A plain version is no range: it asks for just that one. */
export const isMavenRange = (text: string): boolean => /^\s*[[(]/.test(text);

/** `compareTo` is above 0 where the version in question is higher than a bound, and 0 where it is the same. */
export function isInRange(range: string, compareTo: (bound: string) => number): boolean {
  return [...range.replaceAll(' ', '').matchAll(INTERVAL)].some(([, opens, from = '', to = from, closes]) => {
    const isAbove = !from || compareTo(from) > 0 || (opens === '[' && compareTo(from) === 0);
    const isBelow = !to || compareTo(to) < 0 || (closes === ']' && compareTo(to) === 0);
    return isAbove && isBelow;
  });
}

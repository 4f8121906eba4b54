// Maven's `${name}`, for releases and for licence scans alike.
import { excerpt } from '../../system/errors';
import { LimitError } from '../../system/files/read';

/** Gives a property's value; undefined leaves `${name}` as it is written. */
type ValueOf = (name: string) => string | undefined;

/** Only names, versions and addresses are filled in, which are far shorter. */
const MAX_FILLED_LENGTH = 4096;

/** For properties that name properties, parents of parents, and BOMs that import BOMs. */
export const MAX_POM_DEPTH = 100;

/** Puts in each property's value as it is written. `file` is the pom, for messages. */
export function fillProperties(text: string, valueOf: ValueOf, file: string): string {
  let length = 0;
  return text.replace(/\$\{([^${}]+)\}/g, (whole, name: string) => {
    const value = valueOf(name) ?? whole;
    length += value.length;
    if (length <= MAX_FILLED_LENGTH) return value;
    throw new LimitError(`${file}: ${excerpt(text)} expands to more than the limit of ${MAX_FILLED_LENGTH} characters`);
  });
}

/** Also fills in the properties that a value names, each only once. One that names itself stays as it is written. */
export function propertyExpander(valueOf: ValueOf, file: string): (text: string) => string {
  const expanded = new Map<string, string | undefined>();
  function expandedValueOf(name: string, depth: number): string | undefined {
    if (expanded.has(name)) return expanded.get(name);
    if (depth > MAX_POM_DEPTH)
      throw new LimitError(`${file}: properties name each other beyond the limit of ${MAX_POM_DEPTH} levels`);
    // Until its value is known, a property counts as undefined, which ends any circle.
    expanded.set(name, undefined);
    const written = valueOf(name);
    if (written) expanded.set(name, expand(written, depth + 1));
    return expanded.get(name);
  }
  const expand = (text: string, depth: number): string =>
    fillProperties(text, (name) => expandedValueOf(name, depth), file);
  return (text) => expand(text, 1);
}

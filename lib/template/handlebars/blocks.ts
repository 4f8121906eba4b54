// Handlebars' block helpers, for our values.
import type { HelperOptions } from 'handlebars';
import { Output } from '../files/output';
import { checkItems } from '../model/limits';
import { isDict, isInt, isList, isTrue, orNil, sortedEntries, type Missing, type Value } from '../model/value';

type Result = Value | Missing;
type Block = (context: Result, value: Result, options: HelperOptions) => string;

/** In Handlebars an empty map is true. */
const holds = (value: Result, { hash }: HelperOptions): boolean =>
  isDict(value) || isTrue(value) || (value === 0 && (hash as Record<string, unknown>)['=includeZero'] === true);

const each: Block = (context, value, options) => {
  const entries = isDict(value) ? sortedEntries(value) : undefined;
  let count = entries?.length ?? 0;
  if (isList(value)) count = value.length;
  if (isInt(value)) count = Number(value);
  if (count <= 0) return options.inverse(context);
  checkItems(count);
  const output = new Output();
  const outer = options.data as object;
  for (let index = 0; index < count; index++) {
    const [key, item] = entries?.[index] ?? [index, isList(value) ? value[index] : index];
    const data = { ...outer, _parent: outer, key, index, first: index === 0, last: index === count - 1 };
    output.write(options.fn(item, { data, blockParams: [item, key] }));
  }
  return output.toBytes();
};

const inside: Block = (context, value, options) =>
  value === 0 || holds(value, options) ? options.fn(value, { blockParams: [value] }) : options.inverse(context);

export const BLOCK_HELPERS: Record<string, Block> = {
  if: (context, value, options) => (holds(value, options) ? options.fn : options.inverse)(context),
  unless: (context, value, options) => (holds(value, options) ? options.inverse : options.fn)(context),
  with: inside,
  each,
  /** `{{#name}}`, as in Mustache. */
  section(context, value, options) {
    if (isList(value)) return each(context, value, options);
    if (orNil(value) === null || value === false) return options.inverse(context);
    return options.fn(value === true ? context : value);
  },
};

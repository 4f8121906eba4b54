// Trimming, cutting, joining and quoting. Lengths and positions count bytes.
import { show } from '../format/print';
import { quote } from '../format/quote';
import { decode, decodeLossy, encode, fromBuffer, isAscii, runesOf, SPACE } from '../model/bytes';
import { ANY, fn, INT, printing, STRING, variadic, type Functions } from '../model/callable';
import { fail } from '../model/errors';
import { checkBytes, checkItems, checkTree, MAX_ITEMS } from '../model/limits';
import { isList, listOf, type Callable, type Dict, type Value } from '../model/value';
import { lower, upper } from './text/letter-case';

const IS_SPACE = new RegExp(`^[${SPACE}]$`);

export function toText(value: Value): string {
  return isList(value) && value.element === 'uint8' ? fromBuffer(Buffer.from(value as number[])) : show(value);
}

const present = (values: readonly Value[]): Value[] => values.filter((value) => value !== null);

/** A list's items as strings, without the nil ones. Anything else counts as a list of one. */
const toTexts = (value: Value): string[] => present(isList(value) ? checkTree(value) : [value]).map(toText);

/** `drops` is asked about each character at either end. */
function trimWhile(bytes: string, drops: (character: string) => boolean): string {
  const runes = isAscii(bytes) ? bytes : runesOf(bytes);
  let start = 0;
  let end = runes.length;
  while (start < end && drops(runes[start] as string)) start++;
  while (end > start && drops(runes[end - 1] as string)) end--;
  return typeof runes === 'string' ? runes.slice(start, end) : runes.slice(start, end).join('');
}

const trimAll = fn([STRING, STRING], (unwanted, text) => {
  const set = new Set(decodeLossy(unwanted));
  return trimWhile(text, (character) => set.has(decodeLossy(character)));
});

function occurrences(text: string, part: string): number {
  if (!part) return text.length + 1;
  let count = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++;
  return count;
}

function repeat(text: string, count: number): string {
  if (count < 0) fail(`the count ${count} is negative`);
  checkBytes(text.length * count);
  return text && text.repeat(count);
}

function replace(old: string, fresh: string, text: string): string {
  if ((text.length + 1) * fresh.length > MAX_ITEMS)
    checkBytes(text.length + occurrences(text, old) * (fresh.length - old.length));
  if (old) return text.includes(old) ? text.replaceAll(old, fresh.replaceAll('$', '$$$$')) : text;
  checkItems(text.length);
  return ['', ...runesOf(text), ''].join(fresh);
}

function indent(width: number, text: string): string {
  const margin = repeat(' ', width);
  return margin + replace('\n', `\n${margin}`, text);
}

/** At most `most` parts, unless that is negative. An empty separator gives the characters. */
function split(separator: string, text: string, most = -1): string[] {
  checkItems(occurrences(text, separator));
  const all = separator ? text.split(separator) : runesOf(text);
  const isCut = most >= 0 && all.length > most;
  if (isCut && most === 0) return [];
  const parts = isCut ? [...all.slice(0, most - 1), all.slice(most - 1).join(separator)] : all;
  // Go repairs each stray byte that it cuts off, but leaves the last part alone.
  return separator ? parts : parts.map((part, i) => (i < parts.length - 1 ? encode(decodeLossy(part)) : part));
}

const numbered = (parts: string[]): Dict =>
  Object.assign(new Map(parts.map((part, i) => [`_${i}`, part])), { element: 'string' });

function join(separator: string, parts: readonly string[]): string {
  checkBytes(separator.length * (parts.length - 1));
  return parts.join(separator);
}

function substring(start: number, end: number, text: string): string {
  const to = start >= 0 && (end < 0 || end > text.length) ? text.length : end;
  if (to < 0 || to > text.length || start > to)
    fail(`substr: ${start} to ${end} is out of range; the length is ${text.length}`);
  return text.slice(Math.max(start, 0), to);
}

const spaced = (write: (value: Value) => string): Callable =>
  printing(
    variadic([], ANY, (values) =>
      values.length === 1 && values[0] !== null ? write(values[0] as Value) : present(values).map(write).join(' '),
    ),
  );

export const strings: Functions = {
  hello: fn([], () => 'Hello!'),
  upper: fn([STRING], upper),
  lower: fn([STRING], lower),
  trim: fn([STRING], (text) => trimWhile(text, (character) => IS_SPACE.test(decode(character)))),
  trimAll,
  trimall: trimAll,
  trimPrefix: fn([STRING, STRING], (prefix, text) => (text.startsWith(prefix) ? text.slice(prefix.length) : text)),
  trimSuffix: fn([STRING, STRING], (end, text) =>
    text.endsWith(end) ? text.slice(0, text.length - end.length) : text,
  ),
  // Sprig reads each byte as a character here, and so garbles other scripts wherever it removes a space.
  nospace: fn([STRING], (text) =>
    /[\t-\r \x85\xa0]/.test(text) ? encode(text.replace(/[\t-\r \x85\xa0]/g, '')) : text,
  ),
  contains: fn([STRING, STRING], (part, text) => text.includes(part)),
  hasPrefix: fn([STRING, STRING], (prefix, text) => text.startsWith(prefix)),
  hasSuffix: fn([STRING, STRING], (suffix, text) => text.endsWith(suffix)),
  repeat: fn([INT, STRING], (count, text) => repeat(text, count)),
  replace: fn([STRING, STRING, STRING], replace),
  substr: fn([INT, INT, STRING], substring),
  trunc: fn([INT, STRING], (count, text) => (count < 0 ? text.slice(count) : text.slice(0, count))),
  indent: fn([INT, STRING], indent),
  nindent: fn([INT, STRING], (width, text) => `\n${indent(width, text)}`),
  plural: fn([STRING, STRING, INT], (one, many, count) => (count === 1 ? one : many)),
  quote: spaced((value) => quote(toText(value))),
  squote: spaced((value) => `'${show(value)}'`),
  cat: spaced(show),
  toString: printing(fn([ANY], toText)),
  toStrings: printing(
    fn([ANY], (value) => (isList(value) && value.element === 'string' ? value : listOf('string', toTexts(value)))),
  ),
  join: printing(fn([STRING, ANY], (separator, list) => join(separator, toTexts(list)))),
  split: fn([STRING, STRING], (separator, text) => numbered(split(separator, text))),
  splitn: fn([STRING, INT, STRING], (separator, most, text) => numbered(split(separator, text, most))),
  splitList: fn([STRING, STRING], (separator, text) => listOf('string', split(separator, text))),
  sortAlpha: fn([ANY], function (list) {
    if (!isList(list)) return listOf('string', [toText(list)]);
    if (list.element !== 'string') return listOf('string', toTexts(list).sort());
    // As in Sprig, a list of strings is sorted where it is.
    this.willChangeData();
    return (list as string[]).sort();
  }),
};

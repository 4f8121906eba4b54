// TOML as Go's BurntSushi/toml writes it.
import { plainFloat } from '../format/float';
import { hex } from '../model/bytes';
import { fail } from '../model/errors';
import { checkTree } from '../model/limits';
import {
  Complex,
  Float,
  GoObject,
  isDict,
  isList,
  isNil,
  sortedEntries,
  typeOf,
  type Dict,
  type Value,
} from '../model/value';
import { Duration } from '../time/duration';
import { RFC_3339_NANO } from '../time/layout';
import { Time } from '../time/time';

const NAMED: Record<string, string> = { '"': '"', '\\': '\\', '\b': 'b', '\t': 't', '\n': 'n', '\f': 'f', '\r': 'r' };

const string = (bytes: string): string =>
  `"${bytes.replace(/[\0-\x1f"\\\x7f]/g, (char) => `\\${NAMED[char] ?? `u${hex(char.charCodeAt(0), 4)}`}`)}"`;

const keyOf = (key: string): string => (/^[\w-]+$/.test(key) ? key : string(key));

function plainOf(value: Value): Value {
  if (!(value instanceof GoObject) || value instanceof Time) return value;
  return value instanceof Duration ? value.text() : value.plain();
}

const isTable = (value: Value): boolean =>
  !isNil(value) &&
  (isDict(value) || (isList(value) && value.length > 0 && value.every((item) => isDict(plainOf(item)))));

/** Plain values come first, then tables. Nil ones are still among them, though they are never written. */
function groupsOf(dict: Dict): [string, Value][][] {
  const entries = sortedEntries(dict).map(([key, value]): [string, Value] => [key, plainOf(value)]);
  return [entries.filter(([, value]) => !isTable(value)), entries.filter(([, value]) => isTable(value))];
}

const element = (item: Value): Value => (isNil(item) ? fail('TOML cannot hold a list with nil in it') : plainOf(item));

function float(number: number): string {
  if (Number.isNaN(number)) return 'nan';
  if (!Number.isFinite(number)) return number > 0 ? '+inf' : '-inf';
  return plainFloat(number) + (Number.isInteger(number) ? '.0' : '');
}

function inline(value: Value): string {
  if (typeof value === 'string') return string(value);
  if (value === null || typeof value !== 'object') return String(value);
  if (value instanceof Float) return float(value.value);
  if (value instanceof Time) return value.format(RFC_3339_NANO);
  if (value instanceof Complex || value instanceof GoObject) return fail(`TOML cannot hold ${typeOf(value)}`);
  if (isList(value)) return `[${value.map((item) => inline(element(item))).join(', ')}]`;
  const pairs = groupsOf(value)
    .flat()
    .map(([key, item], i, all) => {
      return isNil(item) ? '' : `${keyOf(key)} = ${inline(item)}${i < all.length - 1 ? ', ' : ''}`;
    });
  return `{${pairs.join('')}}`;
}

function writeTable(dict: Dict, path: readonly string[], lines: string[]): void {
  const margin = '  '.repeat(path.length);
  const [plain = [], tables = []] = groupsOf(dict);
  for (const [key, value] of plain) if (!isNil(value)) lines.push(`${margin}${keyOf(key)} = ${inline(value)}\n`);
  for (const [key, value] of tables) {
    const name = [...path, keyOf(key)];
    for (const table of isList(value) ? value.map(element) : [value]) {
      if (lines.length > 0 && (isList(value) || path.length === 0)) lines.push('\n');
      lines.push(isList(value) ? `${margin}[[${name.join('.')}]]\n` : `${margin}[${name.join('.')}]\n`);
      writeTable(table as Dict, name, lines);
    }
  }
}

export function toToml(given: Value): string {
  const value = plainOf(checkTree(given));
  if (!isDict(value)) fail(`a TOML document must be a map, not ${typeOf(given)}`);
  const lines: string[] = [];
  writeTable(value, [], lines);
  return lines.join('');
}

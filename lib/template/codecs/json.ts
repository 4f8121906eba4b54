// JSON as Go writes and reads it.
import { parseJson, requireFewValues, visitJson } from '../../system/formats/data';
import { showFloat } from '../format/float';
import { decode, encode, hex, isAscii, STRAY_BYTE } from '../model/bytes';
import { fail } from '../model/errors';
import { checkTree, MAX_DEPTH, tooDeep } from '../model/limits';
import { Complex, Float, GoObject, isList, sortedEntries, type Dict, type List, type Value } from '../model/value';

interface JsonStyle {
  /** `<`, `>` and `&` stay as they are. */
  raw?: true;
  pretty?: true;
}

const NAMED: Record<string, string> = { '"': '"', '\\': '\\', '\n': 'n', '\r': 'r', '\t': 't' };

function string(bytes: string, { raw }: JsonStyle): string {
  const unsafe = raw ? /[\0-\x1f"\\\u2028\u2029]/g : /[\0-\x1f"\\<>&\u2028\u2029]/g;
  const text = decode(bytes).replace(unsafe, (char) => `\\${NAMED[char] ?? `u${hex(char.charCodeAt(0), 4)}`}`);
  return `"${encode(text.replace(STRAY_BYTE, '\\ufffd'))}"`;
}

function write(value: Value, style: JsonStyle, indent: string): string {
  if (typeof value === 'string') return string(value, style);
  if (value === null || typeof value !== 'object') return String(value);
  if (value instanceof GoObject) return write(value.plain(), style, indent);
  if (value instanceof Complex) return fail('JSON cannot hold a complex number');
  if (value instanceof Float) {
    if (!Number.isFinite(value.value)) fail(`JSON cannot hold ${showFloat(value.value)}`);
    return Object.is(value.value, -0) ? '-0' : String(value.value);
  }
  if (value.isNil) return 'null';
  if (value.element === 'uint8') return `"${Buffer.from(value as number[]).toString('base64')}"`;
  const inner = style.pretty ? `${indent}  ` : '';
  const parts = isList(value)
    ? value.map((item) => write(item, style, inner))
    : sortedEntries(value).map(([key, item]) => `${string(key, style)}:${inner && ' '}${write(item, style, inner)}`);
  const body = inner && parts.length > 0 ? `\n${inner}${parts.join(`,\n${inner}`)}\n${indent}` : parts.join(',');
  return isList(value) ? `[${body}]` : `{${body}}`;
}

export const toJson = (value: Value, style: JsonStyle = {}): string => write(checkTree(value), style, '');

/** Makes the value of a number, which comes as its spelling where that matters. */
type NumberReader = (number: string | number) => Value;

const bytesOf = (text: string): string => (isAscii(text) ? text : encode(text.toWellFormed()));

/** Converts what JavaScript's own parser made. */
function converted(data: unknown, name: string, number: NumberReader, depth = 0): Value {
  if (typeof data === 'string') return bytesOf(data);
  if (typeof data === 'number') return number(data);
  if (typeof data !== 'object' || data === null) return data as boolean | null;
  if (depth >= MAX_DEPTH) throw tooDeep(`${name} is`);
  if (Array.isArray(data)) {
    for (let i = 0; i < data.length; i++) data[i] = converted(data[i], name, number, depth + 1);
    return data as List;
  }
  const dict: Dict = new Map();
  for (const key in data)
    dict.set(bytesOf(key), converted((data as Record<string, unknown>)[key], name, number, depth + 1));
  return dict;
}

/** Several times slower, but it sees how each number is spelled. */
function readSpelled(text: string, name: string, number: NumberReader): Value {
  requireFewValues(text, name, 'JSON');
  const open: (List | Dict)[] = [[]];
  let key = '';
  function add(value: Value): void {
    const parent = open[open.length - 1] as List | Dict;
    if (isList(parent)) parent.push(value);
    else parent.set(key, value);
  }
  function begin(container: List | Dict): void {
    add(container);
    if (open.push(container) > MAX_DEPTH + 1) throw tooDeep(`${name} is`);
  }
  visitJson(text, name, {
    onObjectBegin: () => begin(new Map()),
    onArrayBegin: () => begin([]),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty: (property) => void (key = bytesOf(property)),
    onLiteralValue(value: string | number | boolean | null, offset, length) {
      add(typeof value === 'number' ? number(text.slice(offset, offset + length)) : converted(value, name, number));
    },
  });
  return (open[0] as List)[0] ?? null;
}

/** A number that may be a whole float or a long integer: JavaScript's parser would lose the difference. */
const SPELLING_MATTERS = /(?:^|[:,[])\s*-?(?:\d+\.0+(?!\d)|[\d.]+e|[\d.]{16})/i;

export function readJson(text: string, name: string, number: NumberReader): Value {
  return SPELLING_MATTERS.test(text) ? readSpelled(text, name, number) : converted(parseJson(text, name), name, number);
}

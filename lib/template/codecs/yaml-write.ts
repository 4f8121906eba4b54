// YAML as Go's yaml.v2 writes it. Other writers differ in key order, quoting and folding.
import { showFloat } from '../format/float';
import { decodeLossy, encode } from '../model/bytes';
import { fail } from '../model/errors';
import { checkTree } from '../model/limits';
import { Complex, Float, GoObject, isDict, isList, type Dict, type Value } from '../model/value';
import { Duration } from '../time/duration';
import { RFC_3339_NANO } from '../time/layout';
import { Time } from '../time/time';
import { isSimpleKey, yamlString, type ScalarPlace } from './yaml-string';

const SPECIAL_FLOATS: Record<string, string> = { '+Inf': '.inf', '-Inf': '-.inf', NaN: '.nan' };

/** The Unicode pattern is slow to compile, so ASCII goes without it. */
const isLetter = (character = ''): boolean =>
  character < '\x80' ? character.toLowerCase() !== character.toUpperCase() : new RegExp('\\p{L}', 'u').test(character);

/** As in Go, a digit of another script counts by its distance from 0. */
const valueOf = (digits: string): bigint =>
  BigInt.asIntN(
    64,
    [...digits].reduce((sum, digit) => sum * 10n + BigInt((digit.codePointAt(0) ?? 0) - 48), 0n),
  );

/** Natural order: where two keys first differ, digits compare as numbers, and letters come after all else. */
function compareKeys(a: string, b: string): number {
  let at = 0;
  while (at < a.length && a[at] === b[at]) at++;
  if (at === a.length || at === b.length) return a.length - b.length;
  const byCharacter = (a.codePointAt(at) ?? 0) - (b.codePointAt(at) ?? 0);
  if (isLetter(a[at]) || isLetter(b[at])) return Number(isLetter(a[at])) - Number(isLetter(b[at])) || byCharacter;
  // Zeros in the middle of a number are not leading ones.
  const lead = (a[at] === '0' || b[at] === '0') && /[1-9]0*$/.test(a.slice(Math.max(0, at - 200), at)) ? '1' : '0';
  const [first = '', second = ''] = [a, b].map((key) => /^\p{Nd}*/u.exec(key.slice(at, at + 200))?.[0]);
  const x = valueOf(lead + first);
  const y = valueOf(lead + second);
  return Number(x - y) || first.length - second.length || byCharacter;
}

function orderedKeys(dict: Dict): string[] {
  const keys = [...dict.keys()].sort().map((key) => ({ key, text: decodeLossy(key) }));
  return keys.sort((a, b) => compareKeys(a.text, b.text)).map(({ key }) => key);
}

/** A struct's fields become keys in lower case. */
function plainOf(value: Value): Value {
  if (!(value instanceof GoObject) || value instanceof Time) return value;
  const plain = value instanceof Duration ? value.text() : value.plain();
  return isDict(plain) ? new Map([...plain].map(([key, item]) => [key.toLowerCase(), item])) : plain;
}

function scalar(value: Value, place: ScalarPlace): string {
  if (typeof value === 'string') return yamlString(value, place);
  if (value === null || typeof value !== 'object') return String(value);
  if (value instanceof Float) return SPECIAL_FLOATS[showFloat(value.value)] ?? showFloat(value.value);
  if (value instanceof Time) return value.format(RFC_3339_NANO);
  if (value instanceof Complex) fail('YAML cannot hold a complex number');
  return isList(value) ? '[]' : '{}';
}

const isBlock = (value: Value): boolean => (isList(value) ? value.length > 0 : isDict(value) && value.size > 0);

const line = (text: string): string => (/[\n\u2028\u2029]/.test(text.slice(-1)) ? text : `${text}\n`);

function entry(key: string, given: Value, indent: number): string {
  const margin = ' '.repeat(indent);
  if (!isSimpleKey(key)) return `? ${node(key, indent + 2)}${margin}: ${node(given, indent + 2)}`;
  const label = `${yamlString(key, { column: indent })}:`;
  const value = plainOf(given);
  if (!isBlock(value))
    return line(`${label} ${scalar(value, { column: indent + label.length + 1, indent: indent + 2 })}`);
  return isList(value)
    ? `${label}\n${margin}${node(value, indent)}`
    : `${label}\n${margin}  ${node(value, indent + 2)}`;
}

/** Whole lines. The first starts at column `indent`, and the others bring their own margin. */
function node(given: Value, indent: number): string {
  const value = plainOf(given);
  if (!isBlock(value)) return line(scalar(value, { column: indent, indent: indent || 2 }));
  const margin = ' '.repeat(indent);
  if (isList(value)) return value.map((item) => `- ${node(item, indent + 2)}`).join(margin);
  const dict = value as Dict;
  return orderedKeys(dict)
    .map((key) => entry(key, dict.get(key) ?? null, indent))
    .join(margin);
}

export const toYaml = (value: Value): string => encode(node(checkTree(value), 0));

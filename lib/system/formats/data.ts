// JSON, TOML and YAML through their libraries, with errors that name the file and the line.
import type { Document } from 'yaml';
import { DuatError, excerpt, reasonOf } from '../errors';
import { LimitError } from '../files/read';
import { lineAt } from './encoding';

/** A data file breaks the rules of its format. */
export class DataError extends DuatError {
  override name = 'DataError';
}

const broken = (name: string, line: number, format: string, reason: string): DataError =>
  new DataError(`${name}:${line}: not valid ${format}: ${excerpt(reason.split('\n')[0] ?? '', 120)}`);

/** Parsers recurse, so a file nested thousands deep exhausts the stack. */
export function shallow<T>(name: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw error instanceof RangeError ? new DataError(`${name}: nested too deeply`) : error;
  }
}

/** In millions. Each is what its parser can hold in 3 GB. */
const MAX_VALUES = { JSON: 10, YAML: 8, TOML: 2, XML: 2, '.env': 2 };

/** The yaml package needs a hundred times a text's size in memory. */
export const MAX_YAML_TREE_LENGTH = 4 * 1024 * 1024;

/** Each value needs one of these marks. In YAML, a comma may stand for a key and its value. */
const MARKS = {
  JSON: [',', '[', '{'],
  TOML: [',', '[', '{', '=', '.'],
  YAML: [',', ',', '[', '{', '\n', ': ', ':\t', '- ', '-\t', '?'],
  XML: ['<', '='],
  '.env': ['\n'],
};

const tooManyValues = (name: string, format: keyof typeof MARKS): LimitError =>
  new LimitError(`${name} exceeds the limit of about ${MAX_VALUES[format]} million values`);

/** Refuses, before it is parsed, a text whose values could fill the memory. */
export function requireFewValues(text: string, name: string, format: keyof typeof MARKS): void {
  const most = MAX_VALUES[format] * 1e6;
  let count = 0;
  for (const mark of text.length < most / 2 ? [] : MARKS[format]) {
    for (let at = text.indexOf(mark); at >= 0; at = text.indexOf(mark, at + 1)) {
      if (++count > most) throw tooManyValues(name, format);
    }
  }
}

/** Code that follows nested values recurses, and the stack holds only some thousands of calls. */
export const MAX_NESTING = 1000;

export const tooDeep = (name: string): LimitError =>
  new LimitError(`${name} is nested beyond the limit of ${MAX_NESTING} levels`);

/** Refuses parsed data that is too deep, or in which YAML's aliases repeat a part too often. */
export function requireBounded(data: unknown, name: string, format: 'JSON' | 'YAML'): unknown {
  let count = 0;
  function visit(value: unknown, depth: number): void {
    if (++count > MAX_VALUES[format] * 1e6) throw tooManyValues(name, format);
    if (typeof value !== 'object' || value === null) return;
    if (depth > MAX_NESTING) throw tooDeep(name);
    for (const inner of Object.values(value)) visit(inner, depth + 1);
  }
  visit(data, 1);
  return data;
}

export const jsonc = (): typeof import('jsonc-parser') => require('jsonc-parser') as typeof import('jsonc-parser');

export function brokenJson(text: string, name: string, code: number, offset: number): DataError {
  const reason = jsonc()
    .printParseErrorCode(code)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  return broken(name, lineAt(text, offset), 'JSON', reason);
}

/** Reports each part of strict JSON to a visitor, with numbers as they are spelled. */
export function visitJson(text: string, name: string, visitor: import('jsonc-parser').JSONVisitor): void {
  const onError = (code: number, offset: number): never => {
    throw brokenJson(text, name, code, offset);
  };
  shallow(name, () => void jsonc().visit(text, { ...visitor, onError }, { disallowComments: true }));
}

export function parseJson(text: string, name: string): unknown {
  requireFewValues(text, name, 'JSON');
  try {
    return JSON.parse(text);
  } catch (error) {
    // The built-in parser is quicker, but often leaves out the place.
    visitJson(text, name, {});
    throw broken(name, 1, 'JSON', reasonOf(error));
  }
}

/** Integers come as bigints, so that they stay exact and apart from floats. */
export function parseToml(text: string, name: string): unknown {
  const { parse, TomlError } = require('smol-toml') as typeof import('smol-toml');
  requireFewValues(text, name, 'TOML');
  try {
    return shallow(name, () => parse(text.replace(/\r\n?/g, '\n'), { integersAsBigInt: true }));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    throw broken(name, error.line, 'TOML', error.message.replace(/^Invalid TOML document: /, ''));
  }
}

/** The documents of a YAML text, every scalar still a string. Each may hold errors. */
function yamlDocuments(file: string, name: string): Document.Parsed[] {
  const { parseAllDocuments } = require('yaml') as typeof import('yaml');
  if (file.length > MAX_YAML_TREE_LENGTH)
    throw new LimitError(`${name} exceeds the limit of 4 MiB for such a YAML file`);
  // One character for one, so that places stay the same.
  const text = file.replace(/\r(?!\n)/g, '\n');
  const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false, resolveKnownTags: false } as const;
  return shallow(name, () => parseAllDocuments(text, options));
}

const yamlLine = (text: string, index: number): number => lineAt(text, Math.min(index, text.trimEnd().length));

function requireValid(document: Document.Parsed | undefined, text: string, name: string): void {
  const [error] = document?.errors ?? [];
  if (error) throw broken(name, yamlLine(text, error.pos[0]), 'YAML', error.message);
}

export const secondDocument = (text: string, name: string, at: number): DataError =>
  new DataError(`${name}:${yamlLine(text, at)}: a second YAML document starts here; give it a file of its own`);

/** The first document of a YAML text. With `alone`, a second one is an error. */
export function firstYamlDocument(text: string, name: string, alone = false): Document.Parsed | undefined {
  const { isScalar } = require('yaml') as typeof import('yaml');
  const [first, ...others] = yamlDocuments(text, name);
  requireValid(first, text, name);
  const second = alone && others.find(({ contents }) => contents && !(isScalar(contents) && contents.source === ''));
  if (second) throw secondDocument(text, name, second.range[0]);
  return first;
}

function plainData(document: Document.Parsed | undefined, name: string): unknown {
  try {
    return document?.toJS();
  } catch (error) {
    throw broken(name, 1, 'YAML', reasonOf(error));
  }
}

export const parseYaml = (text: string, name: string): unknown => plainData(firstYamlDocument(text, name), name);

/** For a file that a program wrote, such as a lock. It gives the last document, with every scalar a string. */
export function parseLargeYaml(text: string, name: string): unknown {
  const { loadAll, FAILSAFE_SCHEMA, YAMLException } = require('js-yaml') as typeof import('js-yaml');
  requireFewValues(text, name, 'YAML');
  try {
    const data = shallow(name, () => loadAll(text, { schema: FAILSAFE_SCHEMA }).at(-1));
    return text.includes('&') ? requireBounded(data, name, 'YAML') : data;
  } catch (error) {
    throw error instanceof YAMLException ? broken(name, (error.mark?.line ?? 0) + 1, 'YAML', error.reason) : error;
  }
}

/** Every document of a YAML text. */
export function parseYamlStream(text: string, name: string): unknown[] {
  return yamlDocuments(text, name).map((document) => {
    requireValid(document, text, name);
    return plainData(document, name);
  });
}

export const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

/** What a path of keys leads to in data of unknown shape. */
export function valueAt(data: unknown, ...path: readonly string[]): unknown {
  return path.reduce((value, key) => (isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined), data);
}

/** The text that a path leads to; undefined when it is empty or something else. */
export function textAt(data: unknown, ...path: readonly string[]): string | undefined {
  const value = valueAt(data, ...path);
  return isText(value) ? value : undefined;
}

/** The list that a path leads to; empty when it is something else. */
export function listAt(data: unknown, ...path: readonly string[]): unknown[] {
  const value = valueAt(data, ...path);
  return Array.isArray(value) ? value : [];
}

/** The keys and values of the table that a path leads to; none when it is something else. */
export function entriesAt(data: unknown, ...path: readonly string[]): [string, unknown][] {
  const value = valueAt(data, ...path);
  return isRecord(value) ? Object.entries(value) : [];
}

/** For JSON from another program, where a broken text is just one more wrong shape. */
export function jsonOrNothing(text: Buffer | string): unknown {
  try {
    return JSON.parse(text.toString());
  } catch {
    return undefined;
  }
}

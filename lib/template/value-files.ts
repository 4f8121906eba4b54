// Value files: JSON, YAML, TOML and .env.
import { basename, resolve } from 'node:path';
import type { Context } from '../system/context';
import { DataError, parseToml } from '../system/data';
import { requireUnicode } from '../system/encoding';
import { readBytes } from '../system/read';
import { encode } from './bytes';
import { readDotenv } from './codecs/dotenv';
import { readJson } from './codecs/json';
import { checkTree } from './limits';
import { exactNumber } from './numbers';
import { Float, isDict, isList, type Dict, type Value } from './value';

/** JavaScript data as template values. `number` decides whether a number is an integer or a float. */
export function fromPlain(data: unknown, number: (found: number) => Value): Value {
  if (data === null || data === undefined) return null;
  if (typeof data === 'string') return encode(data);
  if (typeof data === 'boolean') return data;
  if (typeof data === 'number') return number(data);
  if (typeof data === 'bigint') return exactNumber(String(data));
  if (typeof data !== 'object') throw new DataError(`a ${typeof data} cannot be a template's value`);
  if (Array.isArray(data)) return Array.from(data, (item) => fromPlain(item, number));
  if ('toISOString' in data && typeof data.toISOString === 'function')
    return (data as Date).toISOString().replace('.000', '');
  const entries = isDict(data) ? [...data] : Object.entries(data);
  return new Map(
    entries
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => [encode(String(key)), fromPlain(item, number)]),
  );
}

type Reader = (text: string, name: string) => Value;

const yaml: Reader = (text, name) =>
  (require('./codecs/yaml-read') as typeof import('./codecs/yaml-read')).readYaml(text, name, 'value file');
const json: Reader = (text, name) => (/\S/.test(text) ? readJson(text, name, exactNumber) : null);

/** By the file's name. Any other file, such as a pipe, is read as YAML, which includes JSON. */
const READERS: [RegExp, Reader][] = [
  [/\.json$/i, json],
  [/\.ya?ml$/i, yaml],
  [/\.toml$/i, (text, name) => checkTree(fromPlain(parseToml(text, name), (float) => new Float(float)))],
  [/(?:^|\.)env(?:\.|$)/i, readDotenv],
];

/** Reads the file now, as it may be a pipe. Each call of the result gives new values, which the caller may change. */
export function openValueFile({ cwd }: Context, name: string): () => Dict {
  const bytes = readBytes(resolve(cwd, name), name);
  const read = READERS.find(([pattern]) => pattern.test(basename(name)))?.[1] ?? yaml;
  return () => {
    const value = read(requireUnicode(bytes, name), name) ?? new Map<string, Value>();
    if (isDict(value)) return value;
    throw new DataError(
      `${name}:1: a value file must hold names with values, not ${isList(value) ? 'a list' : 'a single value'}`,
    );
  };
}

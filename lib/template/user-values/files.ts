// Value files: JSON, YAML, TOML and .env.
import { basename, resolve } from 'node:path';
import { own } from '../../system/collections';
import type { Context } from '../../system/context';
import { readNamed, statOf } from '../../system/files/read';
import { DataError, parseToml } from '../../system/formats/data';
import { requireUnicode } from '../../system/formats/encoding';
import { readJson } from '../codecs/json';
import type { Remarks } from '../codecs/yaml-build';
import { encode } from '../model/bytes';
import { checkTree } from '../model/limits';
import { exactNumber } from '../model/numbers';
import { Float, isDict, isList, type Dict, type Value } from '../model/value';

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

type Format = 'JSON' | 'YAML' | 'TOML' | '.env';

const READERS: Record<Format, (text: string, name: string, remarks: Remarks, context: Context) => Value> = {
  JSON: (text, name) => (/\S/.test(text) ? readJson(text, name, exactNumber) : null),
  YAML: (text, name, remarks) =>
    (require('../codecs/yaml-read') as typeof import('../codecs/yaml-read')).readYaml(text, name, remarks),
  TOML: (text, name) => checkTree(fromPlain(parseToml(text, name), (float) => new Float(float))),
  '.env': (text, name, remarks, { env }) =>
    (require('../codecs/dotenv') as typeof import('../codecs/dotenv')).readDotenv(text, name, env, remarks),
};

const EXTENSIONS: Record<string, Format> = { json: 'JSON', yaml: 'YAML', yml: 'YAML', toml: 'TOML', env: '.env' };

/** The last extension settles it. Failing that it is guessed, and any other file, such as a pipe, is YAML. */
function formatOf(path: string): { format: Format; isGuess: boolean } {
  const name = basename(path).toLowerCase();
  const extensions = name.split('.').slice(1);
  const last = own(EXTENSIONS, extensions.at(-1) ?? '');
  if (last) return { format: last, isGuess: false };
  const inner = extensions
    .map((extension) => own(EXTENSIONS, extension))
    .findLast((format) => format && format !== '.env');
  return { format: inner ?? (/^env(?:\.|$)|\.env[._-]/.test(name) ? '.env' : 'YAML'), isGuess: true };
}

/** `NAME=FILE`, unless a file has that whole name. */
function splitValueFile({ cwd }: Context, given: string): { under: string[]; path: string } {
  const [, under, path] = /^([^=./\\]+(?:\.[^=./\\]+)*)=(.+)$/.exec(given) ?? [];
  if (!under || !path || statOf(resolve(cwd, given))) return { under: [], path: given };
  return { under: under.split('.').map(encode), path };
}

/** Reads the file now, as it may be a pipe. Each call of the result gives new values, which the caller may change. */
export function openValueFile(context: Context, given: string, readInput?: () => Buffer): (remarks: Remarks) => Dict {
  const { under, path } = splitValueFile(context, given);
  const name = path === '-' && readInput ? 'stdin' : path;
  const bytes = path === '-' && readInput ? readInput() : readNamed(resolve(context.cwd, path), name);
  const { format, isGuess } = formatOf(path);

  function read(remarks: Remarks): Dict {
    const inFile: Remarks = { respelled: [], warn: (message) => remarks.warn(message) };
    const value = READERS[format](requireUnicode(bytes, name), name, inFile, context) ?? new Map<string, Value>();
    for (const each of inFile.respelled) remarks.respelled.push({ ...each, path: [...under, ...each.path] });
    if (isDict(value) || (isList(value) && under.length > 0))
      return under.reduceRight<Value>((inner, key) => new Map([[key, inner]]), value) as Dict;
    throw new DataError(
      `${name}:1: a value file must hold names with values, not ${isList(value) ? 'a list' : 'a single value'}`,
    );
  }
  return (remarks) => {
    try {
      return read(remarks);
    } catch (error) {
      if (!isGuess || !(error instanceof DataError)) throw error;
      throw new DataError(
        `${error.message}\nits format was guessed to be ${format}; a name that ends in .json, .yaml, .toml or .env settles it`,
      );
    }
  };
}

// The user's values, in their layers: files, then -values, then -set-json, then -set.
import type { Context } from '../../system/context';
import { UsageError } from '../../system/errors';
import type { Remarks } from '../codecs/yaml-build';
import { encode } from '../model/bytes';
import { exactNumber } from '../model/numbers';
import { isDict, type Dict } from '../model/value';
import type { Respelled } from './respelling';
import { setJson, setText } from './settings';

export interface ValueOptions {
  /** Each is `FILE` or `NAME=FILE`. */
  valueFiles?: readonly string[];
  /** Reads the file `-`. */
  readInput?: () => Buffer;
  /** `k=v,k=v`. */
  pairs?: string;
  /** Each is `a.b=c`. */
  settings?: readonly string[];
  /** Each is `a.b=JSON`. */
  jsonSettings?: readonly string[];
  /** A program's own values, which come last. */
  values?: object;
}

export interface Values {
  dict: Dict;
  /** Those that would not be printed as they were typed. */
  respelled: Respelled[];
}

const valueFiles = (): typeof import('./files') => require('./files') as typeof import('./files');

/** Maps are merged, and any other value replaces the earlier one. */
function overlay(under: Dict, over: Dict): Dict {
  for (const [key, value] of over) {
    const held = under.get(key);
    under.set(key, isDict(held) && isDict(value) ? overlay(held, value) : value);
  }
  return under;
}

/** The value is not shown: it may be a secret. */
function splitPair(pair: string, flag: string, form: string): [key: string, value: string] {
  const at = pair.indexOf('=');
  if (at > 0) return [encode(pair.slice(0, at).trim()), encode(pair.slice(at + 1))];
  throw new UsageError(`${flag} takes ${form}, but one item has no ${at < 0 ? '"="' : 'name'}`);
}

/** A quoted value may hold commas. */
function readPairs(text: string): [string, string][] {
  const items = text.match(/[^,=]*=(?:"[^"]*"|'[^']*')(?=,|$)|[^,]+/g) ?? [];
  return items.map((item) => {
    const [key, value] = splitPair(item, '-values', 'k=v,k=v (-set allows commas in a value)');
    return [key, value.replace(/^(["'])([^]*)\1$/, '$2')];
  });
}

/** Each call of the result gives new values, as a template may change them. */
export function openValues(context: Context, options: ValueOptions, warn: Remarks['warn']): () => Values {
  const pairs = readPairs(options.pairs ?? '');
  const jsonSettings = (options.jsonSettings ?? []).map((setting) => splitPair(setting, '-set-json', 'a.b=JSON'));
  const settings = (options.settings ?? []).map((setting) => splitPair(setting, '-set', 'a.b=c'));
  const files = (options.valueFiles ?? []).map((name) => valueFiles().openValueFile(context, name, options.readInput));
  return () => {
    const dict: Dict = new Map();
    const respelled: Respelled[] = [];
    for (const read of files) overlay(dict, read({ respelled, warn }));
    // As in the Go suite, a dot in the name of a pair is only a character.
    for (const [key, text] of pairs) {
      if (/^duat\.\w+$/.test(key)) setText(dict, key, text);
      else dict.set(key, text);
    }
    for (const [key, json] of jsonSettings) setJson(dict, key, json);
    for (const [key, text] of settings) respelled.push(...setText(dict, key, text));
    if (options.values) overlay(dict, valueFiles().fromPlain(options.values, exactNumber) as Dict);
    return { dict, respelled };
  };
}

// The user's values, in their layers: files, then -values, then -set.
import type { Context } from '../system/context';
import { excerpt, UsageError } from '../system/errors';
import { encode } from './bytes';
import { MAX_DEPTH } from './limits';
import { exactNumber } from './numbers';
import { Float, isDict, isInt, type Dict, type Value } from './value';

export interface ValueOptions {
  valueFiles?: readonly string[];
  /** `k=v,k=v`. */
  pairs?: string;
  /** Each is `a.b=c`. */
  settings?: readonly string[];
  /** A program's own values, which come last. */
  values?: object;
}

const valueFiles = (): typeof import('./value-files') => require('./value-files') as typeof import('./value-files');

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

/** The text as a boolean or a number where it replaces one, so that `-set debug=false` turns something off. */
function like(held: Value | undefined, text: string): Value {
  if (typeof held === 'boolean' && /^(?:true|false)$/i.test(text)) return /t/i.test(text);
  const isNumber = (isInt(held) || held instanceof Float) && /^-?(?:0|[1-9]\d*)(?:\.\d+)?$/.test(text);
  if (!isNumber) return text;
  return held instanceof Float ? new Float(Number(text)) : exactNumber(text);
}

function setPath(root: Dict, dotted: string, text: string): void {
  const path = dotted.split(/(?<!\\)\./).map((key) => key.replaceAll('\\.', '.'));
  if (path.includes('') || path.length > MAX_DEPTH) throw new UsageError(`"${excerpt(dotted)}" is not a name like a.b`);
  const last = path.pop() ?? '';
  let dict = root;
  for (const key of path) {
    if (!isDict(dict.get(key))) dict.set(key, new Map());
    dict = dict.get(key) as Dict;
  }
  dict.set(last, like(dict.get(last), text));
}

/** Each call of the result gives new values, as a template may change them. */
export function openValues(context: Context, options: ValueOptions): () => Dict {
  const pairs = readPairs(options.pairs ?? '');
  const settings = (options.settings ?? []).map((setting) => splitPair(setting, '-set', 'a.b=c'));
  const files = (options.valueFiles ?? []).map((name) => valueFiles().openValueFile(context, name));
  return () => {
    const values = files.reduce((merged, read) => overlay(merged, read()), new Map() as Dict);
    // As in the original, a dot in the name of a pair is only a character.
    for (const [key, text] of pairs) {
      if (/^duat\.\w+$/.test(key)) setPath(values, key, text);
      else values.set(key, text);
    }
    for (const [key, text] of settings) setPath(values, key, text);
    return options.values ? overlay(values, valueFiles().fromPlain(options.values, exactNumber) as Dict) : values;
  };
}

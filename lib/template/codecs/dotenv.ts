// Files of NAME=value lines. Node's own reader passes over a broken line, where this one names it.
import { DataError } from '../../system/data';
import { lineAt } from '../../system/encoding';
import { encode } from '../bytes';
import type { Dict } from '../value';

const IGNORED = /\s+|#.*/y;
const NAME = /(?:export[^\S\n]+)?([\p{L}\p{N}_.-]+)[^\S\n]*=/uy;
const QUOTED = /[^\S\n]*(?:"([^"\\]*(?:\\[^][^"\\]*)*)"|'([^']*)')[^\S\n]*(?=#|\n|$)/y;
const BARE = /(?![^\S\n]*["'])[^\n]*/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** Values are strings, and `$NAME` in them is not expanded. */
export function readDotenv(file: string, name: string): Dict {
  const text = file.replace(/\r\n?/g, '\n');
  const values: Dict = new Map();
  let at = 0;
  function take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    at += match?.[0].length ?? 0;
    return match;
  }
  function refuse(reason: string): never {
    throw new DataError(`${name}:${lineAt(text, at)}: not a valid .env file: ${reason}`);
  }
  while (at < text.length) {
    if (take(IGNORED)) continue;
    const [, key = ''] = take(NAME) ?? refuse('a line must read NAME=value');
    const [bare, double, single] = take(QUOTED) ?? take(BARE) ?? refuse('the quotes must enclose the whole value');
    const unescaped = double?.replace(/\\([nrt"\\$])/g, (_, char: string) => ESCAPES[char] ?? char);
    values.set(encode(key), encode(unescaped ?? single ?? bare.replace(/\s#[^]*/, '').trim()));
  }
  return values;
}

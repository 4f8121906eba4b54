// Files of NAME=value lines, as Docker Compose takes them. Node's own reader passes over a broken line, where this one
// names it.
import type { Context } from '../../system/context';
import { DataError, requireFewValues } from '../../system/formats/data';
import { lineAt } from '../../system/formats/encoding';
import { encode } from '../model/bytes';
import type { Dict } from '../model/value';

const IGNORED = /\s+|#.*/y;
const NAME = /(?:export[^\S\n]+)?([\p{L}\p{N}_.-]+)[^\S\n]*(?:(=|:(?=\s))|(?=#|\n|$))/uy;
const QUOTED = /[^\S\n]*(?:"([^"\\]*(?:\\[^][^"\\]*)*)"|'([^'\\]*(?:\\[^][^'\\]*)*)')[^\S\n]*(?=#|\n|$)/y;
/** A last backslash, as in 'C:\temp\', escapes nothing. */
const LITERAL = /[^\S\n]*'([^']*)'[^\S\n]*(?=#|\n|$)/y;
const BARE = /(?![^\S\n]*["'])[^\n]*/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/**
 * Values are strings, and `$NAME` in them is not expanded. A name by itself takes its value from `env`, if it has one.
 */
export function readDotenv(file: string, name: string, env: Context['env']): Dict {
  const text = file.replace(/\r\n?/g, '\n');
  requireFewValues(text, name, '.env');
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
  function value(): string {
    const [, double, single] = take(QUOTED) ?? [];
    if (double !== undefined) return double.replace(/\\([nrt"\\$])/g, (_, char: string) => ESCAPES[char] ?? char);
    if (single !== undefined) return single.replaceAll("\\'", "'");
    const rest =
      take(LITERAL)?.[1] ??
      take(BARE)?.[0]
        .replace(/\s#[^]*/, '')
        .trim();
    return rest ?? refuse('the quotes must enclose the whole value');
  }
  while (at < text.length) {
    if (take(IGNORED)) continue;
    const [, key = '', sign] = take(NAME) ?? refuse('a line must read NAME=value, or NAME alone');
    const found = sign ? value() : env[key];
    if (typeof found === 'string') values.set(encode(key), encode(found));
  }
  return values;
}

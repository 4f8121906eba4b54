// Files of NAME=value lines, as Docker Compose takes them. Node's own reader passes over a broken line, where this one
// names it.
import type { Context } from '../../system/context';
import { DataError, requireFewValues } from '../../system/formats/data';
import { lineAt } from '../../system/formats/encoding';
import { encode } from '../model/bytes';
import type { Dict } from '../model/value';
import type { Remarks } from './yaml-build';

const IGNORED = /\s+|#.*/y;
const NAME = /(?:export[^\S\n]+)?([\p{L}\p{N}_.-]+)[^\S\n]*(?:(=|:(?=\s))|(?=#|\n|$))/uy;
const QUOTED = /[^\S\n]*(?:"([^"\\]*(?:\\[^][^"\\]*)*)"|'([^'\\]*(?:\\[^][^'\\]*)*)')[^\S\n]*(?=#|\n|$)/y;
/** A last backslash, as in 'C:\temp\', escapes nothing. */
const LITERAL = /[^\S\n]*'([^']*)'[^\S\n]*(?=#|\n|$)/y;
const BARE = /(?![^\S\n]*["'])[^\n]*/y;
const ESCAPES: Record<string, string> = { n: '\n', r: '\r', t: '\t' };

/** An escaped dollar sign is passed over. */
const REFERENCE = /\\.|\$\$|\$\{(\w+)[^}]{0,200}\}|\$(\w+)/g;

/** A reference to one of the file's own names, which Compose would expand. `raw` may end in a comment. */
function referenceIn(raw: string, value: string, names: ReadonlyMap<string, unknown>): string | undefined {
  if (!value.includes('$') || raw.trimStart().startsWith("'")) return undefined;
  for (const [whole, braced, plain] of raw.matchAll(REFERENCE)) {
    const name = braced ?? plain;
    if (name && names.has(name) && value.includes(encode(whole))) return braced ? `\${${name}}` : whole;
  }
  return undefined;
}

/**
 * Values are strings, and `$NAME` in them is not expanded. A name by itself takes its value from `env`, if it has one.
 */
export function readDotenv(file: string, name: string, env: Context['env'], remarks?: Remarks): Dict {
  const text = file.replace(/\r\n?/g, '\n');
  requireFewValues(text, name, '.env');
  const values: Dict = new Map();
  /** Where each value starts, and its text as it stands in the file. */
  const written = new Map<string, { start: number; raw: string }>();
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
    const start = at;
    const found = sign ? value() : env[key];
    written.set(key, { start, raw: text.slice(start, at) });
    if (typeof found === 'string') values.set(encode(key), encode(found));
  }
  for (const [key, { start, raw }] of written) {
    const held = values.get(encode(key));
    const reference = typeof held === 'string' && referenceIn(raw, held, written);
    if (!reference) continue;
    const message = (): string =>
      `${name}:${lineAt(text, start)}: ${key} is printed with ${reference} in it, which stencil does not expand; ` +
      'write the value out, or put it in single quotes if it is meant so';
    remarks?.respelled.push({ path: [encode(key)], value: held, written: '', message });
  }
  return values;
}

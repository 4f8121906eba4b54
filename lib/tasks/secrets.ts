// Keeps the values of secret-looking variables and arguments out of messages.
import type { Environment } from '../system/context';
import { redact } from '../system/errors';
import { isRecord } from '../system/formats/data';

const MASK = '***';
/** A shorter value is hidden only in its own place in a command, as it would match in other text by chance. */
const SHORTEST_SECRET = 4;

const SECRET_WORD =
  /(?:token|secret|password|passwd|passphrase|credential|apikey)s?(?:_|$)|(?:api|access|private)_?key/;
const SECRET_ENDING = /(?:^|_)(?:pass|pat|auth|authorization)$|_(?:key|pwd)$/;
/** These say where a secret is, or whether there is one. */
const HARMLESS = /_(?:file|path|dir|url|name|stdin|helper)$|^(?:no|with|use)_/;

export function looksSecret(name: string): boolean {
  const words = name
    .replace(/^-+/, '')
    .replace(/(?<=[a-z])(?=[A-Z])|[.-]/g, '_')
    .toLowerCase();
  return (SECRET_WORD.test(words) || SECRET_ENDING.test(words)) && !HARMLESS.test(words);
}

/** Whether an argument is the secret value of the flag before it, as after `--token`, `login -p` or curl's `-u`. */
function followsSecretFlag(args: readonly string[], index: number): boolean {
  const flag = args[index - 1] ?? '';
  const value = args[index] ?? '';
  if (!/^-[\w-]+$/.test(flag) || value.startsWith('-')) return false;
  if (flag === '-p') return args.includes('login');
  if (flag === '-u' || flag === '--user') return /^[^:]*\D[^:]*:\D/.test(value);
  return looksSecret(flag);
}

/**
 * The secrets in `NAME=value` and `Name: value`, also inside a longer argument such as `-ldflags=-X main.token=abc`.
 */
function secretsInside(arg: string): string[] {
  const secrets: string[] = [];
  for (const { 0: start, 1: name = '', index } of arg.matchAll(/(?<![\w.-])([\w.-]+)(?:=|: )/g)) {
    if (!looksSecret(name)) continue;
    const rest = arg.slice(index + start.length);
    const isWholeRest = !/\s/.test(arg.slice(0, index));
    secrets.push(isWholeRest ? rest : rest.replace(/\s[^]*/, ''));
    if (/^(?:Bearer|Basic|token) /i.test(rest)) secrets.push(rest.replace(/^\w+ /, ''));
  }
  return secrets.filter(Boolean);
}

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

export class Secrets {
  private readonly values = new Set<string>();

  /** It is also hidden line by line, and as a URL or JSON would spell it. */
  add(value: string): void {
    const inUrl = new URLSearchParams({ '': value }).toString().slice(1);
    const inJson = JSON.stringify(value).slice(1, -1);
    const spellings = value.length < SHORTEST_SECRET ? [] : [value, inUrl, inUrl.replaceAll('+', '%20'), inJson];
    for (const part of [...spellings, ...value.split('\n')].map((each) => each.trim())) {
      if (part.length >= SHORTEST_SECRET && !/^(?:true|false|none|null)$/i.test(part)) this.values.add(part);
    }
  }

  addVariables(env: Environment): void {
    for (const [name, value] of Object.entries(env)) if (value && looksSecret(name)) this.add(String(value));
  }

  /** The arguments, and the members of an options object, with names such as `password`. */
  addArguments(parameters: readonly { name: string }[], args: readonly unknown[]): void {
    for (const [index, arg] of args.entries()) {
      const name = (parameters[index] ?? parameters.at(-1))?.name ?? '';
      for (const [key, value] of isRecord(arg) ? Object.entries(arg) : [[name, arg] as const]) {
        const texts = [value].flat().filter((each) => typeof each === 'string');
        if (looksSecret(key)) texts.forEach((text) => this.add(text));
      }
    }
  }

  hide(text: string): string {
    let safe = text;
    // The longest go first, as one may hold another.
    for (const value of [...this.values].sort((a, b) => b.length - a.length)) safe = safe.replaceAll(value, MASK);
    return redact(safe);
  }

  /** A command as a shell would take it, but without secrets. Those in its arguments are remembered. */
  commandLine(program: string, args: readonly string[]): string {
    const masked = args.map((arg, index) => {
      let safe = arg;
      for (const secret of followsSecretFlag(args, index) ? [arg] : secretsInside(arg)) {
        this.add(secret);
        if (safe.endsWith(secret)) safe = safe.slice(0, safe.length - secret.length) + MASK;
        else safe = safe.replaceAll(`=${secret}`, `=${MASK}`);
      }
      return safe;
    });
    return [program, ...masked].map((word) => quoted(this.hide(word))).join(' ');
  }
}

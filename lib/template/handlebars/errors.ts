// Handlebars' errors, in plain words and with their places.
import { excerpt, reasonOf } from '../../system/errors';
import { MIB } from '../../system/files/read';
import { decode, encode } from '../model/bytes';
import { errorAt, type Source, type TemplateError } from '../model/errors';

/** Handlebars compiles a template into JavaScript, which takes far more memory than a Go template does. */
const MAX_BYTES = 32 * MIB;
const MAX_WORDS = 30_000;

/** Handlebars counts lines and UTF-16 units. */
export function byteAt({ text }: Source, { line, column }: hbs.AST.Position): number {
  const lines = text.split(/(?<=\n|\r(?!\n))/, line);
  return lines.slice(0, -1).join('').length + encode(decode(lines.at(-1) ?? '').slice(0, column)).length;
}

export function requireSmall(source: Source): void {
  const { text } = source;
  if (text.length > MAX_BYTES)
    throw errorAt(source, 0, `a Handlebars template exceeds the limit of ${MAX_BYTES / MIB} MiB`);
  let words = 0;
  for (const { 0: action, index } of text.length > MAX_WORDS * 2 ? text.matchAll(/\{\{[^]*?(?:\}\}|$)/g) : []) {
    words += action.startsWith('{{!') ? 1 : action.split(/[\s(]+/, MAX_WORDS + 1).length;
    if (words > MAX_WORDS)
      throw errorAt(source, index, `a Handlebars template exceeds the limit of ${MAX_WORDS} words in actions`);
  }
}

/** The parser's own message names its tokens, which mean nothing to a user. `word` is what stands at the place. */
function reasonFor(message: string, word: string): string {
  const token = /, got '(\w+)'$/.exec(message)?.[1];
  if (token === 'EOF') return 'a block or a {{ is not closed';
  if (token === 'OPEN_ENDBLOCK') return 'this closes a block, but none is open';
  if (token?.includes('INVERSE')) return 'this "else" is in no block, or is its second';
  if (token === 'SEP') return 'a name cannot start with a dot; a Go template needs -engine go';
  if (token) return `unexpected "${word}"`;
  if (message.startsWith('Lexical error')) return 'a comment or a raw block is not closed, or the text holds a NUL';
  return message.replace(/\n[^]*| - \d+:\d+$/g, '');
}

export function syntaxError(source: Source, error: unknown): TemplateError {
  const { lineNumber, column = 0 } = error as { lineNumber?: number; column?: number };
  const message = reasonOf(error);
  const line = lineNumber ?? Number(/on line (\d+)/.exec(message)?.[1] ?? 1);
  // The message quotes the text, and points into it with dashes.
  const [, quoted = '', pointer = ''] = message.split('\n');
  const word = /^(?:[{}]+|[\w-]+|.)/.exec(quoted.slice(Math.max(pointer.length - 1, 0)))?.[0] ?? '';
  const at = byteAt(source, { line, column });
  return errorAt(source, at, `not valid Handlebars: ${excerpt(reasonFor(message, word), 120)}`);
}

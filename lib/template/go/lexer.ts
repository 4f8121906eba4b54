// Cuts a template into text and actions, and each action into tokens.
import { decode, encode, isAscii } from '../model/bytes';
import { cite, type Source } from '../model/errors';
import { MAX_TOKENS } from '../model/limits';
import { syntaxError } from './hints';

export interface Token {
  kind: 'word' | 'field' | 'variable' | 'string' | 'character' | 'number' | 'symbol' | 'end';
  text: string;
  at: number;
  /** White space comes before it. */
  spaced: boolean;
}

/** Text, or an action's tokens, the last of which is its `end`. */
export type Piece = string | Token[];

export type Delimiters = readonly [left: string, right: string];

export const DEFAULT_DELIMITERS: Delimiters = ['{{', '}}'];

const NUMERAL = String.raw`(?:0[xX][\da-fA-F_]*(?:\.[\da-fA-F_]*)?(?:[pP][+-]?[\d_]*)?|0[oObB][\d_]*|[\d_]*(?:\.[\d_]*)?(?:[eE][+-]?[\d_]*)?)i?`;
const NUMBER = new RegExp(`[+-]?${NUMERAL}(?:[+-]${NUMERAL})?`, 'y');
const NAME = /[\w\x80-\xff]*/y;

const startsNumber = (text: string, at: number): boolean =>
  text[at] === '+' || text[at] === '-' || '0123456789'.includes(text[text[at] === '.' ? at + 1 : at] ?? ' ');

const isSpace = (char: string | undefined): boolean => char === ' ' || char === '\n' || char === '\t' || char === '\r';

class Lexer {
  private at = 0;
  private tokenCount = 0;

  constructor(
    private readonly source: Source,
    private readonly left: string,
    private readonly right: string,
  ) {}

  pieces(): Piece[] {
    const { text } = this.source;
    const pieces: Piece[] = [];
    while (this.at < text.length) {
      const open = text.indexOf(this.left, this.at);
      const inside = open + this.left.length;
      const trims = open >= 0 && text[inside] === '-' && isSpace(text[inside + 1]);
      let end = open < 0 ? text.length : open;
      while (trims && end > this.at && isSpace(text[end - 1])) end--;
      if (end > this.at) pieces.push(text.slice(this.at, end));
      if (open < 0) break;
      this.count(open);
      this.at = inside + (trims ? 2 : 0);
      if (text.startsWith('/*', this.at)) this.comment(open);
      else pieces.push(this.action(open));
    }
    return pieces;
  }

  private count(at: number): void {
    if (++this.tokenCount > MAX_TOKENS)
      this.error(at, `the template exceeds the limit of ${MAX_TOKENS / 1e6} million actions and words in them`);
  }

  private error(at: number, message: string): never {
    throw syntaxError(this.source, at, message);
  }

  /** Steps over the closing delimiter if it is next, and over the space that it trims. */
  private close(): boolean {
    const { text } = this.source;
    const trims = isSpace(text[this.at]) && text.startsWith(`-${this.right}`, this.at + 1);
    if (!trims && !text.startsWith(this.right, this.at)) return false;
    this.at += this.right.length + (trims ? 2 : 0);
    while (trims && isSpace(text[this.at])) this.at++;
    return true;
  }

  private comment(open: number): void {
    const end = this.source.text.indexOf('*/', this.at + 2);
    if (end < 0) this.error(open, 'unclosed comment');
    this.at = end + 2;
    if (!this.close()) this.error(this.at, `a comment must end directly before ${cite(this.right)}`);
  }

  private action(open: number): Token[] {
    const { text } = this.source;
    const tokens: Token[] = [];
    for (let spaced = false; ;) {
      const { at } = this;
      if (this.close()) return [...tokens, { kind: 'end', text: this.right, at, spaced }];
      if (at >= text.length) this.error(open, `unclosed action: ${cite(this.right)} is missing`);
      if (isSpace(text[at])) {
        this.at++;
        spaced = true;
      } else {
        this.count(at);
        const kind = this.token();
        tokens.push({ kind, text: text.slice(at, this.at), at, spaced });
        spaced = false;
      }
    }
  }

  private token(): Token['kind'] {
    const { text } = this.source;
    const start = this.at;
    const first = text.charAt(start);
    if (first === '"' || first === '`' || first === "'") return this.quoted(first);
    NUMBER.lastIndex = start;
    if (startsNumber(text, start) && NUMBER.test(text)) {
      this.at = NUMBER.lastIndex;
      if (this.name()) this.error(start, `bad number syntax: ${cite(text.slice(start, this.at))}`);
      return 'number';
    }
    if (first === '.' || first === '$') this.at++;
    const name = this.name();
    if (this.at === start) {
      this.at += text.startsWith(':=', start) ? 2 : 1;
      return 'symbol';
    }
    const next = text.charAt(this.at);
    if (next && !isSpace(next) && !'.,|:()'.includes(next) && !text.startsWith(this.right, this.at)) {
      const hint = first === '.' && next === '-' ? '; read such a key with index, as in: index . "a-b"' : '';
      this.error(this.at, `unexpected ${this.characterAt(this.at)} after ${cite(text.slice(start, this.at))}${hint}`);
    }
    if (first === '$') return 'variable';
    if (first !== '.') return 'word';
    return name ? 'field' : 'symbol';
  }

  private characterAt(at: number): string {
    return cite(encode([...decode(this.source.text.slice(at, at + 4))][0] ?? ''));
  }

  /** Reads letters, digits and underscores, of any script. */
  private name(): string {
    NAME.lastIndex = this.at;
    const candidate = NAME.exec(this.source.text)?.[0] ?? '';
    // Built from text, as a literal with Unicode classes would be costly to parse at each start.
    const name = isAscii(candidate)
      ? candidate
      : encode(new RegExp('^[\\p{L}\\p{Nd}_]*', 'u').exec(decode(candidate))?.[0] ?? '');
    this.at += name.length;
    return name;
  }

  private quoted(quote: string): Token['kind'] {
    const { text } = this.source;
    const raw = quote === '`';
    for (let at = this.at + 1; at < text.length && (raw || text[at] !== '\n'); at++) {
      if (text[at] === quote) {
        this.at = at + 1;
        return quote === "'" ? 'character' : 'string';
      }
      if (!raw && text[at] === '\\' && text[at + 1] !== '\n') at++;
    }
    return this.error(this.at, `unterminated ${quote === "'" ? 'character constant' : 'string'}`);
  }
}

export const lex = (source: Source, [left, right]: Delimiters): Piece[] => new Lexer(source, left, right).pieces();

// A commit's words as Markdown. Code stays code, addresses and issues become links, and all else stays text.
import type { Token, Tokens } from 'marked';
import { lazy } from '../system/lazy';
import type { Links } from './links';

/** The parser is slow on some long texts, and no one writes that much by hand. */
const MAX_PARSED_LENGTH = 20_000;

/** Only code and bare addresses are looked for inside a line. Emphasis, links and HTML are then just text. */
const parser = lazy(() => {
  const { Marked } = require('marked') as typeof import('marked');
  const skip = (): undefined => undefined;
  const tokenizer = { tag: skip, link: skip, reflink: skip, emStrong: skip, del: skip, html: skip, def: skip };
  return new Marked({ gfm: true, tokenizer });
});

/** An issue's number, a mention, or a character that Markdown would act on. An underscore inside a word does nothing. */
const SPECIAL =
  /(?<![\w&/])([#!])(\d{1,9})(?![\w@])|(?<![a-z\d/])(@[a-z\d][\w@-]*(?:\/[\w.@-]*\w)?)|[\\`*[\]<>~|$]|&(?=#?\w+;)|(?<![a-z\d])_|_(?![a-z\d])/gi;

/** What would start a heading, a list or a rule. */
const BLOCK_START = /^(?:#(?!\d)|[-+=])|(?<=^\d+)[.)](?= |$)/;

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

export const oneLine = (text: string): string => text.replace(/[\s\p{Cc}]+/gu, ' ').trim();

/** More backticks than the code has in a row. */
function fenceFor(code: string, least: number): string {
  const longest = (code.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 0);
  return '`'.repeat(Math.max(least, longest + 1));
}

function codeSpan(code: string): string {
  const padding = /^`|`$/.test(code) ? ' ' : '';
  return fenceFor(code, 1) + padding + code + padding + fenceFor(code, 1);
}

function escapeText(text: string, links?: Links): string {
  const escaped = text.replace(SPECIAL, (special: string, sign?: '#' | '!', number?: string, mention?: string) => {
    // In code, a name calls nobody.
    if (mention) return codeSpan(mention);
    if (sign === undefined) return ENTITIES[special] ?? `\\${special}`;
    const address = links?.numbered[sign];
    return address ? `[${special}](${address}${number})` : special;
  });
  // Before a link of ours, an exclamation mark would make it an image.
  return escaped.replaceAll('![', '\\![');
}

/** The Markdown for code or an address. Undefined for any other token, which is text. */
function verbatim(token: Token): string | undefined {
  if (token.type === 'codespan') return codeSpan((token as Tokens.Codespan).text);
  const address = token.type === 'link' ? (token as Tokens.Link).text : '';
  return /^https?:\/\/[^\s<>`]+$/.test(address) ? `<${address}>` : undefined;
}

/** Two runs of backticks would merge into one. */
const joined = (before: string, after: string): string =>
  before.endsWith('`') && after.startsWith('`') ? `${before} ${after}` : before + after;

/** Markdown that shows a text as it is, on one line. With `links`, the numbers of issues link to them. */
export function asMarkdown(text: string, links?: Links): string {
  const line = oneLine(text);
  const needsParser = /`|:\/\//.test(line) && line.length <= MAX_PARSED_LENGTH;
  let markdown = '';
  let pending = needsParser ? '' : line;
  for (const token of needsParser ? parser().Lexer.lexInline(line, parser().defaults) : []) {
    const kept = verbatim(token);
    if (kept) markdown = joined(joined(markdown, escapeText(pending, links)), kept);
    pending = kept ? '' : pending + token.raw;
  }
  return joined(markdown, escapeText(pending, links)).replace(BLOCK_START, '\\$&');
}

/** A tag's name is the project's own, and a template may put it in an address, so it never becomes code. */
export const asName = (tag: string): string =>
  tag
    .split('@')
    .map((part) => escapeText(part))
    .join('@');

/** Indents all lines but the first, which follows a marker. */
export const indentLaterLines = (text: string, width: number): string =>
  text.replace(/\n(?=.)/g, `\n${' '.repeat(width)}`);

function codeBlock(code: string, language = ''): string {
  const fence = fenceFor(code, 3);
  return `${fence}${/^[\w+#-]*/.exec(language)?.[0]}\n${code.trimEnd()}\n${fence}`;
}

function list({ items, ordered, start, loose }: Tokens.List, links?: Links): string {
  const gap = loose ? '\n\n' : '\n';
  const lines = items.map((item, index) => {
    const marker = ordered ? `${Number(start) + index}. ` : '- ';
    return marker + indentLaterLines(blocksOf(item.tokens, links).join(gap), marker.length);
  });
  return lines.join(gap);
}

function block(token: Token, links?: Links): string {
  const { text = '', lang, tokens = [] } = token as Partial<Tokens.Code & Pick<Tokens.Blockquote, 'tokens'>>;
  if (token.type === 'code') return codeBlock(text, lang);
  if (token.type === 'table') return codeBlock(token.raw);
  if (token.type === 'list') return list(token as Tokens.List, links);
  if (token.type === 'blockquote') return blocksOf(tokens, links).join('\n\n').replace(/^/gm, '> ');
  return asMarkdown(text, links);
}

const blocksOf = (tokens: readonly Token[], links?: Links): string[] =>
  tokens.map((token) => block(token, links)).filter(Boolean);

/** The paragraphs, lists and code blocks of a text. */
export function asBlocks(text: string, links?: Links): string[] {
  const clean = text.replace(/(?![\n\t])\p{Cc}/gu, '');
  return clean.length > MAX_PARSED_LENGTH ? [codeBlock(clean)] : blocksOf(parser().lexer(clean), links);
}

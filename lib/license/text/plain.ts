// From a file's bytes to plain text, with every line still at its number.
import { isAscii } from 'node:buffer';
import { decodeUnicode } from '../../system/formats/encoding';

const TAG =
  /<\/?(?:a|abbr|article|b|big|blockquote|body|br|center|cite|code|dd|div|dl|dt|em|font|footer|h[1-6]|head|header|hr|html|i|img|li|link|main|meta|nav|ol|p|pre|section|small|span|strong|sub|sup|table|tbody|td|th|title|tr|tt|u|ul|var)(?:\s[^<>]{0,2000})?\/?>|<!doctype[^<>]{0,500}>/gi;
const ENTITY = /&(?:#(\d{1,6})|#x([\da-f]{1,5})|([a-z])(?:acute|grave|circ|uml|tilde|cedil|ring)|([a-z]{2,8}));/gi;
const NAMED: Record<string, string> = {
  amp: '&',
  copy: '©',
  lt: '<',
  gt: '>',
  quot: '"',
  apos: "'",
  szlig: 'ß',
  shy: '',
};

const linesOf = (text: string): string => text.replace(/[^\n]+/g, '');

/** Undefined for a binary file. Of a legacy code page only ASCII matters much, so any is read as Latin-1. */
export function decodeText(bytes: Buffer, cutShort = false): string | undefined {
  // Most files are plain ASCII, which is the quickest to decode.
  const plain = isAscii(bytes) && !bytes.subarray(0, 512).includes(0) ? bytes.toString('latin1') : undefined;
  const text =
    plain ?? decodeUnicode(bytes) ?? (cutShort ? bytes.toString().replace(/^\ufeff/, '') : bytes.toString('latin1'));
  // A stray control character does not make a text binary; more than one in a hundred do.
  const head = text.slice(0, 1024);
  if ((head.match(/[\0-\x06]/g)?.length ?? 0) * 100 > head.length) return undefined;
  return text.includes('\r') ? text.replace(/\r\n?/g, '\n') : text;
}

function withoutScripts(html: string): string {
  // An element that is never closed runs to the end, so no part of the text is searched twice.
  return html.replace(/<(script|style)\b[^]*?(?:<\/\1>|$)/gi, linesOf);
}

/**
 * Removes HTML's tags and entities, and RTF's commands. The marks of Markdown and reST are punctuation, which matching
 * ignores anyway.
 */
export function withoutMarkup(text: string): string {
  if (text.startsWith('{\\rtf'))
    return text.replace(/\\(?:'[\da-f]{2}|[a-z]{1,32}-?\d{0,10} ?)|[{}]/g, (mark) =>
      /^\\(?:par|line|tab)\b/.test(mark) ? ' ' : '',
    );
  return (/<(?:html|head|body)\b/i.test(text) ? withoutScripts(text) : text)
    .replace(TAG, (tag) => ` ${linesOf(tag)}`)
    .replace(ENTITY, (_, decimal?: string, hex?: string, letter?: string, name?: string) => {
      if (letter ?? name) return letter ?? (Object.hasOwn(NAMED, name ?? '') ? (NAMED[name ?? ''] as string) : ' ');
      return String.fromCodePoint(Math.max(32, decimal ? Number(decimal) : parseInt(hex ?? '', 16)));
    })
    .replace(/[\u00ad\u200b-\u200d\ufeff]/g, '');
}

import type { Links } from './links';

/** An issue's number, or a character that Markdown would act on. An underscore inside a word does nothing. */
const SPECIAL = /(?<![\w&/])([#!])(\d{1,9})\b|[\\`*[\]<>~|$]|&(?=#?\w+;)|(?<![a-z\d])_|_(?![a-z\d])/gi;

/** What would start a heading, a list or a rule. */
const BLOCK_START = /^(?:#(?!\d)|[-+=])|(?<=^\d+)[.)](?= |$)/;

const ENTITIES: Record<string, string> = { '<': '&lt;', '>': '&gt;', '&': '&amp;' };

/** Markdown that shows a text as it is, on one line. With `links`, the numbers of issues link to them. */
export function asMarkdown(text: string, links?: Links): string {
  const line = text.replace(/[\s\p{Cc}]+/gu, ' ').trim();
  const escaped = line.replace(SPECIAL, (special: string, sign?: '#' | '!', number?: string) => {
    if (sign === undefined) return ENTITIES[special] ?? `\\${special}`;
    const address = links?.numbered[sign];
    return address ? `[${special}](${address}${number})` : special;
  });
  // Before a link of ours, an exclamation mark would make it an image.
  return escaped.replace(BLOCK_START, '\\$&').replaceAll('![', '\\![');
}

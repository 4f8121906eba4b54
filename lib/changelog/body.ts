// Puts the notes that are made from commits into a changelog's own markup.
import { findDate, spellDate } from './dates';
import { withLineFeeds, type ReleaseFacts } from './form';
import { BARE, type Heading } from './headings';
import { oneLine } from './markdown';
import type { Changelog, Section } from './sections';

/** The line that ends an entry in Debian's format. */
export const SIGNATURE = /^ -- (.*>) {2}(.*)/m;

/** reStructuredText that shows a text as it is, on one line. Code stays code, and an address stays a link. */
export function asRst(text: string): string {
  const special =
    /(?<![^\s(])`([^`\s](?:[^`]*[^`\s])?)`(?![^\s.,:;)])|(https?:\/\/[^\s`*|\\]*[a-z\d/])|[\\`*|]|_(?![a-z\d])/gi;
  const escaped = oneLine(text).replace(special, (found: string, code?: string, address?: string) =>
    code ? `\`\`${code}\`\`` : (address ?? `\\${found}`),
  );
  // These would start a list, a directive or a field, or announce a literal block.
  return escaped.replace(/^(?:[-+:>]|\.\.|\(?(?:\d+|[a-z#])[.)] )/i, '\\$&').replace(/::$/, ':\\:');
}

/** A footer of one paragraph is text. A longer one may hold lists and code, which a literal block keeps as they are. */
export function asRstBlocks(text: string): string[] {
  const clean = text.replace(/(?![\n\t])\p{Cc}/gu, '').trim();
  return /\n[\s\W]/.test(clean) ? [`::\n\n${clean.replace(/^(?=.)/gm, '  ')}`] : [asRst(clean)];
}

/** The kind of underline that the file has one level below its releases, or else one that it does not use. */
function rstHeading(title: string, { headings }: Changelog, level: number): string {
  const below = headings.find((heading) => heading.level === level + 1);
  const unused = [...'-~^"+*'].find((sign) => !headings.some(({ underline }) => underline.startsWith(sign)));
  const rule = (below?.underline.charAt(0) || unused || "'").repeat(title.length);
  return [...(below?.hasOverline ? [rule] : []), title, rule].join('\n');
}

function groupHeading(title: string, changelog: Changelog, model: Heading | undefined, indent: string): string {
  const { level = 2, marks = '' } = model ?? {};
  if (changelog.markup === 'markdown') {
    const [own] = model ? changelog.headingsIn(changelog.sectionOf(model)) : [];
    const usual = level === BARE ? 3 : Math.min(6, Math.max(3, level + 1));
    return `${'#'.repeat(own?.marks && own.level >= level ? own.level : usual)} ${title}`;
  }
  if (changelog.markup === 'rst' && level !== BARE) return rstHeading(title, changelog, level);
  return marks.startsWith('=') ? `=${marks}${title}` : `${indent}${title}:`;
}

/** `notes` have the usual layout without its heading, and their texts are in the file's markup already. */
export function bodyLike(notes: string, changelog: Changelog, model: Section | undefined): string {
  const { markup } = changelog;
  const [, margin = '', sign = '-', gap = ' '] =
    /^([ \t]*)([-*+])( {1,3})\S/m.exec(model ? changelog.bodyOf(model) : '') ?? [];
  // In Markdown a deep margin would make code, and in reStructuredText any would make a quotation.
  const indent = markup === 'text' || (markup === 'markdown' && /^ {0,3}$/.test(margin)) ? margin : '';
  const lines = notes.split('\n').map((line) => {
    if (line.startsWith('### ')) return groupHeading(line.slice(4), changelog, model, indent);
    if (line.startsWith('  ')) return indent + gap + line.slice(1);
    if (!line.startsWith('- ')) return line;
    const item = markup === 'text' ? line.slice(2).replace(/^\*\*(.*?:)\*\*/, '$1') : line.slice(2);
    return indent + sign + gap + item;
  });
  return lines.join('\n');
}

/** The line that signs an entry in Debian's format, under the name that signed the model. Empty in other formats. */
export function signatureLike(changelog: Changelog, model: Section, facts: ReleaseFacts): string {
  const [, signer, time = ''] = SIGNATURE.exec(withLineFeeds(changelog.bodyOf(model))) ?? [];
  const date = findDate(time);
  if (!signer || !date) return '';
  facts.warn(`has the new entry signed by ${signer}, like the last; change that if someone else releases`);
  return `\n -- ${signer}  ${spellDate(facts.date, date, ['01 Jan 2000'])}\n`;
}

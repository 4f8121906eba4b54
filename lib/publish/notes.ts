// A release's description.
import type { Context } from '../system/context';

/** GitHub's own limit. */
const MAX_CHARACTERS = 125_000;

const LIST_ITEM = /^[*-] /;
/** The two lines of generated notes that name the range of commits, and so may differ from run to run. */
const RANGE_LINE = /^(?:\*\*Full Changelog\*\*:|<!-- Release notes generated )/;

/** A section's `key` is its heading, after the "##" heading that it stands under. The text before any has none. */
function sectionsOf(notes: string): { key: string; text: string }[] {
  let section = { key: '', text: '' };
  const sections = [section];
  let parent = '';
  let isCode = false;
  for (const line of notes.split('\n')) {
    if (/^\s*(?:```|~~~)/.test(line)) isCode = !isCode;
    if (!isCode && /^#{1,6} /.test(line)) {
      if (!line.startsWith('###')) parent = line.trim();
      section = { key: parent + line.trim(), text: '' };
      sections.push(section);
    }
    section.text += `${line}\n`;
  }
  return sections;
}

const linesOf = (text: string): string[] => text.trimEnd().split(/\r?\n/);

/** Puts one text after another, unless it is there already. Two lists become one. */
function append(text: string, added: string): string {
  if (!added.trim() || `\n${linesOf(text).join('\n')}\n`.includes(`\n${linesOf(added).join('\n')}\n`)) return text;
  if (!text.trim()) return added;
  const continuesList = LIST_ITEM.test(added) && LIST_ITEM.test(linesOf(text).at(-1) ?? '');
  return `${text.trimEnd()}${continuesList ? '\n' : '\n\n'}${added}`;
}

/** Adds notes to others. What both have under one heading goes under it together, and each list item stands once. */
export function mergeNotes(notes: string, added: string): string {
  const sections = sectionsOf(notes);
  const additions = sectionsOf(added);
  if (!additions.some(({ key }) => key && sections.some((other) => other.key === key))) return append(notes, added);
  let position = 0;
  for (const { key, text } of additions) {
    const twin = sections.findLast((other) => other.key === key);
    if (twin) {
      const repeats = linesOf(twin.text).filter((line) => LIST_ITEM.test(line) || RANGE_LINE.test(line));
      const fresh = linesOf(text).filter((line, index) => !repeats.includes(line) && !(key && index === 0));
      twin.text = append(twin.text, `${fresh.join('\n').replace(/^\n+/, '').trimEnd()}\n\n`);
      position = Math.max(position, sections.indexOf(twin));
    } else {
      sections.splice(++position, 0, { key, text: `${text.trimEnd()}\n\n` });
    }
  }
  return sections
    .map(({ text }) => text)
    .join('')
    .trimEnd();
}

/** Drops the range that an earlier run's generated notes name. One in the text before them was written by hand. */
export function withoutOldRange(drafted: string, generated: string): string {
  const fresh = generated.split('\n').map((line) => line.trim());
  const lines = drafted.split('\n');
  const start = lines.findIndex((line) => line.trim() !== '' && fresh.includes(line.trim()));
  if (start < 0 || !fresh.some((line) => RANGE_LINE.test(line))) return drafted;
  return lines
    .filter((line, index) => !RANGE_LINE.test(line) || (index < start && !line.startsWith('<!--')))
    .join('\n');
}

export function cutToLimit(context: Context, notes: string): string {
  const characters = Array.from(notes.slice(0, 2 * MAX_CHARACTERS + 1));
  if (characters.length <= MAX_CHARACTERS) return notes;
  context.warn("the notes are cut to GitHub's limit of 125,000 characters; release the whole text as a file");
  return characters.slice(0, MAX_CHARACTERS).join('');
}

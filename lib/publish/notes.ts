// A release's description.
import type { Context } from '../system/context';

/** GitHub's own limit. */
const MAX_CHARACTERS = 125_000;

const COMPARISON = '**Full Changelog**:';

/**
 * Puts generated notes after the written ones. Where an earlier run has put some, the new ones take their place, and
 * every line there that they do not repeat follows them: someone may have written it.
 */
export function withGenerated(written: string, generated: string): string {
  const fresh = generated
    .trim()
    .split(/\r?\n/)
    .map((line) => line.trim());
  const lines = written.split('\n');
  const start = lines.findLastIndex((line) => fresh[0] !== '' && line.trim() === fresh[0]);
  const isRepeated = (line: string): boolean =>
    line.trim() !== '' &&
    (fresh.includes(line.trim()) || (line.startsWith(COMPARISON) && generated.includes(COMPARISON)));
  const below = start < 0 ? [] : lines.slice(start + 1);
  const wasGenerated = start >= 0 && (fresh.length === 1 || below.some(isRepeated));
  if (!wasGenerated) return joinNotes(written, generated);
  const notes = joinNotes(lines.slice(0, start).join('\n'), generated);
  const kept = below.filter((line) => !isRepeated(line)).join('\n');
  return kept.trim() ? joinNotes(notes, kept.replace(/^(?:[ \t\r]*\n)+/, '')) : notes;
}

/** All that the drafts of one tag say, once. */
export function notesOfDrafts(drafts: readonly { notes: string }[]): string {
  let all = '';
  for (const { notes } of drafts) if (!all.includes(notes.trim())) all = joinNotes(all, notes);
  return all;
}

export function joinNotes(written: string, generated: string): string {
  return written.trim() ? `${written.trimEnd()}\n\n${generated}` : generated;
}

export function cutToLimit(context: Context, notes: string): string {
  const characters = Array.from(notes.slice(0, 2 * MAX_CHARACTERS + 1));
  if (characters.length <= MAX_CHARACTERS) return notes;
  context.warn("the notes are cut to GitHub's limit of 125,000 characters; release the whole text as a file");
  return characters.slice(0, MAX_CHARACTERS).join('');
}

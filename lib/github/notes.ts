// A release's description.
import type { Context } from '../system/context';

/** GitHub's own limit. */
const MAX_CHARACTERS = 125_000;

/** Puts generated notes after the written ones, in place of any that an earlier run has put there. */
export function withGenerated(written: string, generated: string): string {
  const [heading = ''] = generated.trim().split(/\r?\n/);
  const lines = written.split('\n');
  const start = lines.findLastIndex((line) => heading !== '' && line.trim() === heading);
  const kept = start < 0 ? written : lines.slice(0, start).join('\n');
  return joinNotes(kept, generated);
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

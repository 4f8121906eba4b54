// The message of a release's commit.
import { UsageError } from '../system/errors';

/** Commit linters allow a first line of about a hundred characters. */
const LONGEST_LIST = 60;

export interface Messages {
  message: string;
  /** The message to try if a hook refuses the usual one. Absent where the user chose the message. */
  fallback?: string;
}

/** `chosen` is the user's own message. Without a `version`, the tags stand for it. */
export function messagesFor(chosen: string | undefined, tags: readonly string[], version?: string): Messages {
  const isLong = tags.length > 1 && tags.join(', ').length > LONGEST_LIST;
  const summary = isLong ? `${tags.length} components` : tags.join(', ');
  const body = isLong ? `\n\n${tags.join('\n')}` : '';
  const fill = (text: string): string =>
    text.replace(/\{(version|tag)\}/g, (_, name) => (name === 'tag' ? summary : (version ?? summary))) + body;
  if (chosen === undefined) return { message: fill('Release {version}'), fallback: fill('chore(release): {tag}') };
  if (!chosen.trim()) throw new UsageError('-message is empty');
  return { message: fill(chosen) };
}

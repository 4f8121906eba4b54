// The message of a release's commit.
import { UsageError } from '../../system/errors';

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

/** It is conventional if the release's message is, and asks CI to skip it if that does. */
export function developmentMessage(versions: readonly { name: string; spelling: string }[], ofRelease: string): string {
  const start = /^\w+(?:\(.*?\))?: /.test(ofRelease) ? 'chore(release): begin' : 'Begin';
  const skip = /\[(?:skip ci|ci skip)\]/i.exec(ofRelease)?.[0];
  const [only] = versions;
  const summary = only && versions.length === 1 ? only.spelling : `${versions.length} components`;
  const subject = `${start} development of ${summary}${skip ? ` ${skip}` : ''}`;
  const lines = versions.map(({ name, spelling }) => `${name} ${spelling}`);
  return versions.length > 1 ? `${subject}\n\n${lines.join('\n')}` : subject;
}

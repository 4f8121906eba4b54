// Adds a release's entry to a changelog file, and leaves every other byte as it is.
import { dirname, join, resolve } from 'node:path';
import type { Unit } from '../project/unit';
import { FileError } from '../system/errors';
import { statOf } from '../system/files/read';
import { entriesOf } from '../system/files/walk';
import { decodeUnicode, detectEncoding, encodeUnicode } from '../system/formats/encoding';
import { withDefinitions } from './definitions';
import { withLineFeeds } from './form';
import { editFor, type NewEntry } from './placing';
import { Changelog, LINK_DEFINITION, type Section } from './sections';

const NEW_FILE = '# Changelog\n';

/** The file that is named, or else a CHANGELOG.md that exists beside the version file. */
export function changelogPath(unit: Unit, named = unit.pathSetting('changelog')): string | undefined {
  if (named === undefined) {
    const folder = unit.folder();
    const name = entriesOf(folder).find((entry) => entry.name.toLowerCase() === 'changelog.md')?.name;
    return name && join(folder, name);
  }
  const path = resolve(unit.context.cwd, named);
  if (!statOf(dirname(path))?.isDirectory()) throw new FileError(`cannot write ${named}: its folder does not exist`);
  return path;
}

const textOf = (bytes: Buffer): string => decodeUnicode(bytes) ?? bytes.toString('latin1');

/** A legacy code page cannot be known, so there the entry's other characters become entities, which Markdown reads. */
const asAscii = (text: string): string => text.replace(/[^\0-\x7f]/gu, (character) => `&#${character.codePointAt(0)};`);

/** Plain text has no entities, so there a letter loses its accent, and any other character is named by its number. */
const asPlainAscii = (text: string): string =>
  text
    .normalize('NFD')
    .replace(/(?<=[a-z])\p{M}+/giu, '')
    .replace(
      /[^\0-\x7f]/gu,
      (character) => `<U+${character.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}>`,
    );

/** A section's text from `start` on, with the link definitions that it needs. */
function textFrom(changelog: Changelog, section: Section, start: number): string {
  const body = changelog.bodyOf(section).toLowerCase();
  const isUsed = ({ 1: label = '', index }: RegExpExecArray): boolean =>
    (index < section.start || index >= section.bodyEnd) && body.includes(`[${label.toLowerCase()}]`);
  const definitions = [...changelog.text.matchAll(LINK_DEFINITION)].filter(isUsed).map(([line]) => line);
  const entry = changelog.text.slice(start, section.bodyEnd).trimEnd();
  return `${withLineFeeds([entry, definitions.join('\n')].filter(Boolean).join('\n\n'))}\n`;
}

/** A release's entry with its heading, and without. `name` is the file's, which tells its markup. */
export function readEntry(bytes: Buffer, version: string, name?: string): { whole: string; body: string } | undefined {
  const changelog = new Changelog(textOf(bytes), name);
  const section = changelog.release(version);
  if (!section) return undefined;
  const body = textFrom(changelog, section, section.bodyStart).replace(/^\s*\n/, '');
  return { whole: textFrom(changelog, section, section.start), body };
}

export interface Addition {
  bytes: Buffer;
  /** The entry is not the one made from the commits, but what someone wrote. */
  isByHand: boolean;
}

/** `bytes` is absent for a new file. An entry that the file has for this version already is kept. */
export function withEntry(bytes: Buffer | undefined, entry: NewEntry, name?: string): Addition {
  const old = bytes ?? Buffer.from(NEW_FILE);
  const isUnicode = decodeUnicode(old) !== undefined;
  if (!bytes?.length && /\.rst$/i.test(name ?? ''))
    entry.warn('is new, and is written in Markdown; for reStructuredText, start it with an underlined title');
  const lastVersion = entry.previous?.version.includes('-') ? undefined : entry.previous?.version;
  const changelog = new Changelog(textOf(old), bytes && name, lastVersion);
  const { text, markup, releases, isOldestFirst } = changelog;
  const inAscii = markup === 'markdown' ? asAscii : asPlainAscii;
  const edit = editFor(changelog, entry, isUnicode ? (notes) => notes : inAscii);
  if (!edit) return { bytes: old, isByHand: true };

  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';
  const joined = text.slice(0, edit.start) + edit.text.replaceAll('\n', lineEnd) + text.slice(edit.end);
  const newest = releases.find(({ version }) => version !== entry.version)?.version;
  const whole = withDefinitions(joined, entry, { newest, waiting: edit.waiting, isOldestFirst, lineEnd });
  const written = isUnicode ? encodeUnicode(whole, detectEncoding(old)) : Buffer.from(whole, 'latin1');
  return { bytes: written, isByHand: edit.isByHand };
}

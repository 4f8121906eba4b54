// Adds a release's entry to a changelog file, and leaves every other byte as it is.
import { dirname, join, resolve } from 'node:path';
import type { Unit } from '../project/unit';
import { FileError } from '../system/errors';
import { statOf } from '../system/files/read';
import { entriesOf } from '../system/files/walk';
import { decodeUnicode, detectEncoding, encodeUnicode } from '../system/formats/encoding';
import { compareNumbers, parseVersion, requireVersion } from '../version/version';
import { Changelog, LINK_DEFINITION, type Section } from './sections';

const NEW_FILE = '# Changelog\n';

export interface NewEntry {
  version: string;
  tag: string;
  date: string;
  /** Made from the commits. They have plain line feeds, start with a heading and end in a line feed. */
  notes: string;
}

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

/** A release's entry with its heading, and with the link definitions that its text needs. */
export function readEntry(bytes: Buffer, version: string): string | undefined {
  const changelog = new Changelog(textOf(bytes));
  const section = changelog.release(version);
  if (!section) return undefined;
  const body = changelog.bodyOf(section).toLowerCase();
  const isUsed = ({ 1: label = '', index }: RegExpExecArray): boolean =>
    (index < section.start || index >= section.bodyEnd) && body.includes(`[${label.toLowerCase()}]`);
  const definitions = [...changelog.text.matchAll(LINK_DEFINITION)].filter(isUsed).map(([line]) => line);
  const entry = changelog.text.slice(section.start, section.bodyEnd).trimEnd();
  return `${[entry, definitions.join('\n')].filter(Boolean).join('\n\n').replace(/\r\n?/g, '\n')}\n`;
}

/** An address that compares the last release with HEAD, in its parts. */
const UP_TO_HEAD = /^(.*\/compare\/)(.+?)(\.{2,3})(HEAD|main|master|develop|trunk)$/;

/** The addresses for the release, and for what comes after it. */
function splitComparison(address: string, tag: string): { released: string; unreleased: string } | undefined {
  const [, start, previous, dots, head] = UP_TO_HEAD.exec(address) ?? [];
  if (start) return { released: start + previous + dots + tag, unreleased: start + tag + dots + head };
  // Before the first release there is nothing to compare with.
  const [, home, branch] = /^(.*)\/(?:commits|tree)\/([\w-]+)\/?$/.exec(address) ?? [];
  return home ? { released: `${home}/commits/${tag}`, unreleased: `${home}/compare/${tag}...${branch}` } : undefined;
}

/** Keep a Changelog defines a link for each heading. That of "Unreleased" moves on, and the release gets its own. */
function withLinksMoved(text: string, { version, tag }: NewEntry, lineEnd: string): string {
  const definitions = [...text.matchAll(LINK_DEFINITION)];
  const unreleased = definitions.find(([, label = '']) => /^unreleased$/i.test(label));
  const hasOwn = definitions.some(([, label]) => label === version);
  return text.replace(LINK_DEFINITION, (line: string, label: string, address: string, index: number) => {
    const links = splitComparison(address, tag);
    if (links && label === version) return line.replace(address, () => links.released);
    if (!links || index !== unreleased?.index) return line;
    const moved = line.replace(address, () => links.unreleased);
    return hasOwn ? moved : `${moved}${lineEnd}[${version}]: ${links.released}`;
  });
}

/** A heading of the same kind as the section's. */
function headingLike({ level, isUnderlined }: Section, title: string): string {
  if (isUnderlined) return `${title}\n${(level === 1 ? '=' : '-').repeat(title.length)}`;
  return `${'#'.repeat(level)} ${title}`;
}

/** What takes the place of an unreleased section's heading. A plain "Unreleased" stays, empty, for the next changes. */
function releasedHeading(section: Section, { version, tag, date }: NewEntry): string {
  const address = /\]\((\S+)\)/.exec(section.title)?.[1] ?? '';
  const links = splitComparison(address, tag);
  const withAddress = (other = address): string => section.title.replace(address, () => other);
  if (section.version) {
    const dated = withAddress(links?.released)
      .replace(section.version, version)
      .replace(/\[unreleased\](?!\()|unreleased/i, date);
    return headingLike(section, dated);
  }
  const target = links ? `(${links.released})` : '';
  const title = section.title.startsWith('[') ? `[${version}]${target} - ${date}` : `${version} (${date})`;
  return `${headingLike(section, withAddress(links?.unreleased))}\n\n${headingLike(section, title)}`;
}

/** The section that was kept for this release. A candidate leaves it to the release, and so does a lower version. */
function sectionFor(changelog: Changelog, version: string): Section | undefined {
  const release = requireVersion(version);
  if (release.prerelease) return undefined;
  const isDue = (section: Section): boolean =>
    compareNumbers(parseVersion(section.version ?? '') ?? release, release) <= 0;
  const due = changelog.unreleased().filter(isDue);
  return due.find((section) => !changelog.isEmpty(section)) ?? due.find((section) => section.version);
}

export interface Addition {
  bytes: Buffer;
  /** The entry is not the one made from the commits, but what someone wrote. */
  isByHand: boolean;
}

/** `bytes` is absent for a new file. An entry that the file has for this version already is kept. */
export function withEntry(bytes: Buffer | undefined, entry: NewEntry): Addition {
  const old = bytes ?? Buffer.from(NEW_FILE);
  const isUnicode = decodeUnicode(old) !== undefined;
  const changelog = new Changelog(textOf(old));
  const { text } = changelog;
  if (changelog.release(entry.version)) return { bytes: old, isByHand: true };
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? '\n';

  const section = sectionFor(changelog, entry.version);
  const isByHand = section !== undefined && !changelog.isEmpty(section);
  const start = section?.start ?? changelog.olderEntries();
  const above = text.slice(0, start);
  const below = text.slice((isByHand ? section.end : section?.bodyEnd) ?? start);
  const breaksAbove = /(?:\r\n?|\n){0,2}$/.exec(above.slice(-4))?.[0].match(/\r\n?|\n/g)?.length ?? 0;
  const generated = (above ? '\n'.repeat(2 - breaksAbove) : '') + entry.notes + (below ? '\n' : '');
  const added = isByHand ? releasedHeading(section, entry) : generated;

  const spelled = (isUnicode || isByHand ? added : asAscii(added)).replaceAll('\n', lineEnd);
  const joined = above + spelled + below;
  const whole = requireVersion(entry.version).prerelease ? joined : withLinksMoved(joined, entry, lineEnd);
  return { bytes: isUnicode ? encodeUnicode(whole, detectEncoding(old)) : Buffer.from(whole, 'latin1'), isByHand };
}

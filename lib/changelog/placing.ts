// Decides what a release changes in a changelog's text: it adds an entry, or heads a section that waited for it.
import { requireVersion } from '../version/version';
import { bodyLike, signatureLike } from './body';
import { findDate, withoutDate } from './dates';
import { splitComparison } from './definitions';
import { headingLike, headLike, isoDate, modelFor, withLineFeeds, type ReleaseFacts } from './form';
import type { Heading, Markup } from './headings';
import { Changelog, type Section } from './sections';
import { compareByNumbers, DEBIAN, unusualWords, WAITING_MARK } from './titles';

export interface NewEntry extends ReleaseFacts {
  /** Made from the commits, with the texts in a markup. They have plain line feeds, and end in one. */
  notes(markup: Markup): string;
  /** The notes have a user's own layout, which stays as it is. */
  hasOwnLayout: boolean;
}

/** `text` has plain line feeds, and takes the place of all from `start` to `end`. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
  isByHand: boolean;
  /** The version that the section's heading had. */
  waiting?: string;
}

/** Makes new text fit the file's encoding. */
type Encode = (notes: string) => string;

const usualHeading = ({ version, date }: ReleaseFacts): string => `## ${version} (${isoDate(date)})`;

const hasDate = ({ words, dateLine }: Heading): boolean => findDate(dateLine?.text ?? words) !== undefined;

/** The section that was kept for this release. A candidate leaves it to the release, and so does a lower version. */
function sectionFor(changelog: Changelog, version: string): Section | undefined {
  if (requireVersion(version).prerelease) return undefined;
  const due = changelog.unreleased().filter((section) => compareByNumbers(section.version, version) <= 0);
  const own = due.find((section) => compareByNumbers(section.version, version) === 0);
  return own ?? due.find((section) => !changelog.isEmpty(section)) ?? due.find((section) => section.version);
}

/** With no release to imitate, the waiting section's own heading is the model. */
function firstHeading(changelog: Changelog, section: Section, { version, tag, date }: ReleaseFacts): string {
  const address = /\]\((\S+)\)/.exec(section.title)?.[1] ?? '';
  const links = splitComparison(address, tag);
  const day = isoDate(date);
  if (!section.version) {
    const target = links ? `(${links.released})` : '';
    const title = section.title.startsWith('[') ? `[${version}]${target} - ${day}` : `${version} (${day})`;
    return headingLike(section, title, changelog);
  }
  const named = section.title.replace(address, () => links?.released ?? address).replace(section.version, version);
  const mark = new RegExp(`\\[unreleased\\](?!\\()|(?<!\\]\\([^)]*)${WAITING_MARK.source}`, 'i');
  const title = named.replace(mark, DEBIAN.test(named) ? 'unstable' : day);
  const { dateLine, end } = section;
  const below = dateLine ? `${changelog.text.slice(end, dateLine.start)}Released ${day}` : '';
  return headingLike(section, title, changelog) + withLineFeeds(below);
}

/** The heading of "Unreleased", which stays for the next changes. Its link moves on. */
function keptHeading(changelog: Changelog, section: Section, tag: string): string {
  const written = withLineFeeds(changelog.text.slice(section.start, section.end));
  const address = /\]\((\S+)\)/.exec(section.title)?.[1] ?? '';
  return written.replace(address, () => splitComparison(address, tag)?.unreleased ?? address);
}

/** Gives a section that someone wrote the heading of a release. */
function headed(changelog: Changelog, section: Section, model: Heading | undefined, entry: NewEntry): TextEdit {
  const edit = { start: section.start, end: section.bodyStart, isByHand: true, waiting: section.version };
  // Words such as a code name were chosen for this release, and stay.
  const ownWords = unusualWords(
    withoutDate(section.words.slice(section.versionAt))
      .replace(section.version ?? '', '')
      .replace(WAITING_MARK, ''),
  );
  const isNamed =
    section.version && ownWords.length > 0 && !DEBIAN.test(section.title) && WAITING_MARK.test(section.words);
  const head = model && !isNamed ? headLike(model, changelog, entry) : firstHeading(changelog, section, entry);
  if (!section.version) {
    const kept = keptHeading(changelog, section, entry.tag);
    return changelog.isOldestFirst ? { ...edit, text: head } : { ...edit, text: `${kept}\n\n${head}` };
  }
  const anchor = changelog.withAnchor(section);
  const hasNewAnchor = model && !isNamed && changelog.withAnchor(model) < model.start;
  const isOwnAnchor = /\d/.test(changelog.text.slice(anchor, section.start));
  return { ...edit, start: hasNewAnchor && isOwnAnchor ? anchor : section.start, text: head };
}

/** Whether a user's layout starts with a heading for the release. */
function startsWithHeading(notes: string, { version }: ReleaseFacts, name: string): boolean {
  const own = new Changelog(notes, name);
  const section = own.release(version);
  return (
    notes.startsWith('## ') ||
    (section !== undefined &&
      own.withAnchor(section) === 0 &&
      (section.marks + section.underline !== '' || name !== '.md'))
  );
}

/** The line breaks that a text starts with. */
const breaksAt = (text: string): string =>
  '\n'.repeat(/^(?:[ \t]*\n){0,3}/.exec(withLineFeeds(text))?.[0].split('\n').length as number).slice(1);

function entryText(changelog: Changelog, model: Section | undefined, entry: NewEntry, encode: Encode): string {
  const { markup } = changelog;
  const notes = encode(entry.notes(entry.hasOwnLayout ? 'markdown' : markup));
  if (entry.hasOwnLayout) {
    if (startsWithHeading(notes, entry, markup === 'markdown' ? '.md' : '.txt')) return notes;
    return `${model ? headLike(model, changelog, entry) : `## ${entry.version}`}\n\n${notes}`;
  }

  const title = usualHeading(entry).slice(3);
  const sign = changelog.headings.some(
    ({ underline, hasOverline }) =>
      underline.startsWith('-') && !hasOverline && changelog.headings[0]?.underline === underline,
  )
    ? '~'
    : '-';
  const unmodelled = { markdown: usualHeading(entry), rst: `${title}\n${sign.repeat(title.length)}`, text: title };
  const head = model ? headLike(model, changelog, entry) : unmodelled[markup];
  if (head === usualHeading(entry)) return notes;

  const usualBody = notes.replace(/^.*\n+/, '');
  const body = bodyLike(usualBody, changelog, model);
  const isTight = model && markup !== 'rst' && breaksAt(changelog.bodyOf(model)) === '\n';
  const signature = model ? signatureLike(changelog, model, entry) : '';
  return `${head}\n${body && !isTight ? '\n' : ''}${body}${signature}`;
}

/** Some files leave two empty lines between their releases. */
function gapAfter(changelog: Changelog, model: Section | undefined, text: string): string {
  const isUsual = /^## \S+ \(\d{4}-\d\d-\d\d\)\n/.test(text);
  const isWide = model && /\S[ \t]*\n{3}$/.test(withLineFeeds(changelog.bodyOf(model)).slice(-100));
  return isWide && !isUsual ? '\n\n' : '\n';
}

/** Text that names versions, or headings that name none, may be releases in a form that is not known. */
function warnOfUnknownForm(changelog: Changelog, entry: NewEntry): void {
  const at = changelog.newEntryAt();
  const above = changelog.text.slice(0, changelog.unreleased()[0]?.start ?? at);
  const hasReleases =
    at < changelog.text.length ? changelog.headings.some(({ start }) => start >= at) : /^\s*[-*+] /m.test(above);
  if (hasReleases || (entry.previous && above.includes(entry.previous.version)))
    entry.warn(
      `has no release's heading in a known form, so check the form and the place of the entry for ${entry.version}`,
    );
}

/** Absent where the file has the release's entry already, with nothing to add to its heading. */
export function editFor(changelog: Changelog, entry: NewEntry, encode: Encode): TextEdit | undefined {
  const existing = changelog.release(entry.version);
  const heading = modelFor(changelog, entry.version, existing);
  const model = heading && changelog.sectionOf(heading);
  if (existing) {
    const isBare =
      !hasDate(existing) &&
      unusualWords(existing.words.slice(existing.versionAt).replace(existing.version ?? '', '')).length === 0;
    const isUsual =
      model &&
      /^## \S+ \(\d{4}-\d\d-\d\d\)$/.test(model.marks + model.title) &&
      changelog.text.includes('\nAll changes: [');
    return model && isBare && hasDate(model) && !isUsual ? headed(changelog, existing, model, entry) : undefined;
  }

  const section = sectionFor(changelog, entry.version);
  if (section && !changelog.isEmpty(section)) return headed(changelog, section, model, entry);
  if (!model) warnOfUnknownForm(changelog, entry);

  const start = section?.start ?? changelog.newEntryAt();
  const end = section?.bodyEnd ?? start;
  const above = withLineFeeds(changelog.text.slice(Math.max(0, start - 4), start));
  const missingBreaks = start > 0 ? '\n'.repeat(2 - (/\n{0,2}$/.exec(above)?.[0].length ?? 0)) : '';
  const text = entryText(changelog, model, entry, encode);
  const gap = end < changelog.text.length ? gapAfter(changelog, model, text) : '';
  return { start, end, text: missingBreaks + text + gap, isByHand: false, waiting: section?.version };
}

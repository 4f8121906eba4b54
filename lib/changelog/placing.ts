// Decides what a release changes in a changelog's text: it adds an entry, or heads a section that waited for it.
import { requireVersion } from '../version/version';
import { bodyLike, signatureLike } from './body';
import { findDate } from './dates';
import { splitComparison } from './definitions';
import { headingLike, headLike, isoDate, modelFor, withLineFeeds, type ReleaseFacts } from './form';
import { BARE, type Heading, type Markup } from './headings';
import { ANCHOR, Changelog, type Section } from './sections';
import { compareByNumbers, DEBIAN, ownWords, WAITING_MARK } from './titles';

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

const USUAL_HEADING = /^## \S+ \(\d{4}-\d\d-\d\d\)(?:\n|$)/;

/** A line of the usual layout: a change with its commit, or the comparison. */
const OUR_LINE = /^(?:- .* \(\[?[\da-f]{7}[\])]|All changes: \[)/m;

const hasDate = ({ rest, dateLine }: Heading): boolean => findDate(dateLine?.text ?? rest) !== undefined;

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

/** Where a waiting section's heading starts. Its own link target gives way if the new heading brings one. */
function startOf(changelog: Changelog, section: Section, head: string): number {
  const anchor = changelog.withAnchor(section);
  const isOwn = /\d/.test(changelog.text.slice(anchor, section.start));
  return isOwn && ANCHOR.test(head) ? anchor : section.start;
}

/** Gives a section that someone wrote the heading of a release. */
function headed(changelog: Changelog, section: Section, model: Heading | undefined, entry: NewEntry): TextEdit {
  const edit = { start: section.start, end: section.bodyStart, isByHand: true, waiting: section.version };
  // Words such as a code name were chosen for this release, and stay.
  const isNamed =
    section.version !== undefined &&
    ownWords(section).length > 0 &&
    !(model && ownWords(model).join() === ownWords(section).join());
  const head = model && !isNamed ? headLike(model, changelog, entry) : firstHeading(changelog, section, entry);
  if (!section.version) {
    const kept = keptHeading(changelog, section, entry.tag);
    return changelog.isOldestFirst ? { ...edit, text: head } : { ...edit, text: `${kept}\n\n${head}` };
  }
  return { ...edit, start: startOf(changelog, section, head), text: head };
}

/** Whether a user's layout starts with a heading for the release. In Markdown, a line of text is none. */
function startsWithHeading(notes: string, version: string, markup: Markup): boolean {
  if (notes.startsWith('## ')) return true;
  const own = new Changelog(notes, markup === 'markdown' ? '.md' : '.txt');
  const section = own.release(version);
  if (!section || own.withAnchor(section) > 0) return false;
  return section.level !== BARE || markup !== 'markdown';
}

/** The first release's heading, below the file's title. */
function headingWithoutModel({ markup, headings }: Changelog, facts: ReleaseFacts): string {
  const usual = usualHeading(facts);
  const title = usual.slice('## '.length);
  if (markup !== 'rst') return markup === 'markdown' ? usual : title;
  const [top] = headings;
  const sign = top?.underline.startsWith('-') && !top.hasOverline ? '~' : '-';
  const rule = headings.find(({ level }) => level === 2)?.underline.charAt(0) ?? sign;
  return `${title}\n${rule.repeat(title.length)}`;
}

function entryText(changelog: Changelog, model: Section | undefined, entry: NewEntry, encode: Encode): string {
  const { markup } = changelog;
  const notes = encode(entry.notes(entry.hasOwnLayout ? 'markdown' : markup));
  if (entry.hasOwnLayout) {
    if (startsWithHeading(notes, entry.version, markup)) return notes;
    return `${model ? headLike(model, changelog, entry) : `## ${entry.version}`}\n\n${notes}`;
  }

  const head = model ? headLike(model, changelog, entry) : headingWithoutModel(changelog, entry);
  if (head === usualHeading(entry)) return notes;

  const usualBody = notes.replace(/^.*\n+/, '');
  const body = bodyLike(usualBody, changelog, model);
  const isTight = model && markup !== 'rst' && /^[ \t]*\n[ \t]*\S/.test(withLineFeeds(changelog.bodyOf(model)));
  const signature = model ? signatureLike(changelog, model, entry) : '';
  return `${head}\n${body && !isTight ? '\n' : ''}${body}${signature}`;
}

/** Some files leave two empty lines between their releases. */
function gapAfter(changelog: Changelog, model: Section | undefined, text: string): string {
  const isWide = model && /\S[ \t]*\n{3}$/.test(withLineFeeds(changelog.bodyOf(model)).slice(-100));
  return isWide && !USUAL_HEADING.test(text) ? '\n\n' : '\n';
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

/** A heading with only its version waits for the date that the others have. In duat's own files, it is kept as it is. */
function lacksDate(changelog: Changelog, section: Section, model: Section): boolean {
  const isOurs = USUAL_HEADING.test(model.marks + model.title) && OUR_LINE.test(changelog.text);
  return hasDate(model) && !hasDate(section) && ownWords(section).length === 0 && !isOurs;
}

/** Absent where the file has the release's entry already, with nothing to add to its heading. */
export function editFor(changelog: Changelog, entry: NewEntry, encode: Encode): TextEdit | undefined {
  const existing = changelog.release(entry.version);
  const heading = modelFor(changelog, entry.version, existing);
  const model = heading && changelog.sectionOf(heading);
  if (existing)
    return model && lacksDate(changelog, existing, model) ? headed(changelog, existing, model, entry) : undefined;

  const section = sectionFor(changelog, entry.version);
  if (section && !changelog.isEmpty(section)) return headed(changelog, section, model, entry);
  if (!model) warnOfUnknownForm(changelog, entry);

  const unseen = section ? changelog.unseenIn(section) : [];
  const text = entryText(changelog, model, entry, encode) + unseen.map((part) => `\n${withLineFeeds(part)}\n`).join('');
  const start = section ? startOf(changelog, section, text) : changelog.newEntryAt();
  const end = section?.bodyEnd ?? start;
  const above = withLineFeeds(changelog.text.slice(Math.max(0, start - 4), start));
  const missingBreaks = start > 0 ? '\n'.repeat(2 - (/\n{0,2}$/.exec(above)?.[0].length ?? 0)) : '';

  const gap = end < changelog.text.length ? gapAfter(changelog, model, text) : '';
  return { start, end, text: missingBreaks + text + gap, isByHand: false, waiting: section?.version };
}

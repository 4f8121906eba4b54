// The parts of a changelog's text: a section for each release, perhaps one for what is unreleased, and links.
import { BARE, COMMENT, headingsOf, markupOf, type Heading, type Markup } from './headings';
import { compareByNumbers, wordsOf } from './titles';

/** Some tools put a link target on a line above each heading. */
export const ANCHOR = /^(?:<a (?:name|id)=.*|\.\. _[^:\r\n]+:[ \t]*|\[(?:\[.*\]|#.*)\]|\(\S+\)=)(?:\r\n?|\n)+/;

const ANCHOR_ABOVE = new RegExp(`${ANCHOR.source}$(?![^])`, 'm');

/** What people put in an empty section, as its words in lower case. */
const PLACEHOLDER =
  /^(?:nothing(?: here| changed)?|none|n a|tbd|(?:there are )?no(?: unreleased| notable| significant)? changes|)(?: yet)?$/;

/** A list's item that has only its label, such as "* [FEATURE]", or a link to the commits. */
const BLANK_ITEM = /^(?:[-*+] +\[[A-Z]+\]|\[Full Changelog\]\(\S+\))[ \t]*$/gm;

/** Headings that divide a release's notes. */
const GROUP = /^\W*(?:features|(?:bug ?)?fixes|added|changed|fixed|removed|deprecated|security|breaking changes)\W*$/i;

export const LINK_DEFINITION = /^\[([^\]\r\n]+)\]:[ \t]*(\S+).*/gm;

/** What a reader does not see: a comment, a link's definition, or a marker for another tool. */
const UNSEEN_PART = new RegExp(`${COMMENT.source}|${LINK_DEFINITION.source}|^\\.\\. (?:towncrier|scriv).*`, 'gm');

export interface Section extends Heading {
  /** Where its text starts, below the heading and its date. */
  bodyStart: number;
  /** Where its text ends. */
  bodyEnd: number;
}

const startsWithVersion = ({ version, name }: Heading): boolean =>
  name.length === 0 && /^\d+\.\d+\.\d/.test(version ?? '');

/** A release may have a lower heading than the one above it, as a patch below a minor, or any below "Unreleased". */
function isReleaseBelow(heading: Heading, outer: Heading): boolean {
  const isWhole = /^\d+\.\d+\.\d/.test(heading.version ?? '');
  if (!outer.version) return isWhole || heading.name.length === 0;
  return startsWithVersion(heading) || (isWhole && heading.name.join() === outer.name.join());
}

/** A title may name a series, as "Changelog 2.0" does. With a whole version, it heads a release. */
const isTitle = ({ words, version }: Heading): boolean => /change ?log|release notes|history/i.test(words) && !version;

/** Where the link definitions at the end of a text start. */
function footerStart(text: string): number {
  let start = text.length;
  for (const { 0: line, index } of [...text.matchAll(LINK_DEFINITION)].reverse()) {
    if (
      text
        .slice(index + line.length, start)
        .replace(COMMENT, '')
        .trim()
    )
      break;
    start = index;
  }
  return start;
}

/** Nearly every step must go up, as a file that has its newest first may start with an older branch's patch. */
function isAscending(releases: readonly Heading[]): boolean {
  const steps = releases.slice(1).map(({ version }, index) => compareByNumbers(version, releases[index]?.version));
  const [ups, downs] = [steps.filter((step) => step > 0), steps.filter((step) => step < 0)];
  return (steps.find(Boolean) ?? 0) > 0 && ups.length > 3 * downs.length;
}

export class Changelog {
  readonly markup: Markup;
  readonly headings: Heading[];
  /** The headings of what has been released, newest first. */
  readonly releases: Heading[];
  readonly isOldestFirst: boolean;

  /** `name` is the file's. A version up to `lastVersion` is out, even if its heading was never brought up to date. */
  constructor(
    readonly text: string,
    name?: string,
    private readonly lastVersion?: string,
  ) {
    this.markup = markupOf(text, name);
    this.headings = headingsOf(text, this.markup);
    const releases = this.withoutInner().filter((heading) => heading.version && !this.waits(heading));
    this.isOldestFirst = isAscending(releases);
    this.releases = this.isOldestFirst ? releases.reverse() : releases;
  }

  /** The section of a version that has been released. "1.2" stands for 1.2.0. */
  release(version: string): Section | undefined {
    const wanted = version.replace(/\+.*/, '');
    // A development version that is itself released does not wait.
    const isOut = ({ isUnreleased, words }: Heading): boolean =>
      !isUnreleased || (wanted.includes('-') && !/unreleased/i.test(words));
    const heading =
      this.headings.find((each) => each.version === wanted && isOut(each)) ??
      this.releases.find((each) => `${each.version}.0` === wanted && isOut(each));
    return heading && this.sectionOf(heading);
  }

  /** The sections that are newer than the releases, and are headed like "Unreleased" or "1.3.0-dev". */
  unreleased(): Section[] {
    const border = this.newEntryAt();
    const isNewer = ({ start }: Heading): boolean => (this.isOldestFirst ? start >= border : start < border);
    const headings = this.headings.filter((each) => this.waits(each) && isNewer(each) && !isTitle(each));
    return headings.filter(({ level }) => level <= (headings[0]?.level ?? 0)).map((heading) => this.sectionOf(heading));
  }

  /** Next to the newest release. A title, an introduction and what is unreleased stay where they are. */
  newEntryAt(): number {
    const [newest] = this.releases;
    if (newest && this.isOldestFirst) return this.sectionOf(newest).bodyEnd;
    const older =
      newest ?? this.headings.find((each) => each.marks.startsWith('## ') && !isTitle(each) && !each.isUnreleased);
    return older ? this.withAnchor(older) : footerStart(this.text);
  }

  bodyOf({ bodyStart, bodyEnd }: Section): string {
    return this.text.slice(bodyStart, bodyEnd);
  }

  headingsIn({ bodyStart, bodyEnd }: Section): Heading[] {
    return this.headings.filter(({ start }) => start >= bodyStart && start < bodyEnd);
  }

  /** Empty headings, comments and a placeholder do not count. */
  isEmpty(section: Section): boolean {
    const inner = this.headingsIn(section);
    const starts = [section.bodyStart, ...inner.map(({ end }) => end)];
    const body = starts.map((start, index) => this.text.slice(start, inner[index]?.start ?? section.bodyEnd)).join('');
    const rest = body.replace(UNSEEN_PART, '').replace(BLANK_ITEM, '');
    return PLACEHOLDER.test(wordsOf(rest).join(' '));
  }

  unseenIn(section: Section): string[] {
    return this.bodyOf(section).match(UNSEEN_PART) ?? [];
  }

  /** Where a heading starts, with the link target above it. */
  withAnchor({ start }: Heading): number {
    const from = Math.max(0, start - 1000);
    const anchor = ANCHOR_ABOVE.exec(this.text.slice(from, start));
    return anchor ? from + anchor.index : start;
  }

  /** Some tools give a patch a lower heading than a minor, and its groups the same level as itself. */
  sectionOf(heading: Heading): Section {
    const bodyStart = heading.dateLine?.end ?? heading.end;
    const later = this.headings.filter(({ start }) => start > heading.start);
    const [first] = later;
    const opensWithHeading = first && !first.version && !this.text.slice(bodyStart, first.start).trim();
    const isGroup = (other: Heading): boolean =>
      heading.version !== undefined &&
      !other.version &&
      !other.isUnreleased &&
      (heading.level === BARE ||
        GROUP.test(other.words) ||
        (Boolean(opensWithHeading) && other.level === first?.level));
    const endsSection = (other: Heading): boolean =>
      (other.level <= heading.level && !isGroup(other)) || startsWithVersion(other) || other === this.releases[0];
    const next = later.find(endsSection);
    const bodyEnd = next ? this.withAnchor(next) : footerStart(this.text);
    return { ...heading, bodyStart, bodyEnd: Math.max(bodyStart, bodyEnd) };
  }

  private waits({ isUnreleased, version }: Heading): boolean {
    if (!isUnreleased || !version || !this.lastVersion) return isUnreleased;
    const order = compareByNumbers(version, this.lastVersion);
    // A fourth number marks the work after a release.
    return order > 0 || (order === 0 && /^(?:\d+\.){3}\d/.test(version));
  }

  /** Leaves out a heading such as "Python 3.12" inside a section. */
  private withoutInner(): Heading[] {
    let outer: Heading | undefined;
    return this.headings.filter((heading) => {
      if (outer && heading.level > outer.level && heading.level !== BARE) return isReleaseBelow(heading, outer);
      outer = heading.version || heading.isUnreleased ? heading : undefined;
      return true;
    });
  }
}

// The parts of a changelog's text: a section for each release, perhaps one for what is unreleased, and links.
import { codeRanges } from '../version/formats/markdown';

/** A heading that starts with "#", or one that is underlined. */
const HEADING = /^(?:(#{1,6})[ \t]+(.*)|(\S.*)(?:\r\n?|\n)(?:(={3,})|-{3,})[ \t]*$)/gm;

const COMMENT = /<!--[^]*?(?:-->|$)/g;

/**
 * A release's heading starts with its version, perhaps after a date or one word, such as "Version" or the project's
 * name.
 */
const VERSION = /^[\W_]*(?:[\w@/.-]+[ @/][\W_]*)??v?(\d+\.\d+(?:\.\d+)?(?:-[a-z\d.-]*[a-z\d])?)/i;

/** Some tools put a link target on the line above each heading. */
const ANCHOR_ABOVE = /^<a (?:name|id)=.*(?:\r\n?|\n)+$(?![^])/m;

/** What people put in an empty section, as its words in lower case. */
const PLACEHOLDER = /^(?:nothing(?: here)?|none|n a|tbd|no(?: unreleased| notable)? changes|)(?: yet)?$/;

export const LINK_DEFINITION = /^\[([^\]\r\n]+)\]:[ \t]*(\S+).*/gm;

export interface Heading {
  start: number;
  end: number;
  level: number;
  isUnderlined: boolean;
  /** As it is written, with its links. */
  title: string;
  /** The title as a reader sees it. */
  words: string;
  version?: string;
  isUnreleased: boolean;
}

export interface Section extends Heading {
  /** Where its text ends. */
  bodyEnd: number;
}

function hiddenRanges(text: string): [number, number][] {
  const code = codeRanges(text);
  const comments = Array.from(text.matchAll(COMMENT), ({ 0: found, index }): [number, number] => [
    index,
    index + found.length,
  ]);
  const real = comments.filter(([start]) => /^$|[\r\n]/.test(text.charAt(start - 1)));
  return [...code, ...real].sort((a, b) => a[0] - b[0]);
}

function headingsOf(text: string): Heading[] {
  const hidden = hiddenRanges(text);
  const headings: Heading[] = [];
  let next = 0;
  for (const { 0: whole, 1: marks, 2: marked, 3: underlined = '', 4: double, index: start } of text.matchAll(HEADING)) {
    while ((hidden[next]?.[1] ?? Infinity) < start) next++;
    if ((hidden[next]?.[0] ?? Infinity) <= start) continue;
    const title = marked ?? underlined;
    // A link's address may hold any word and any version.
    const words = title.slice(0, 1000).replace(/\]\([^)]*\)|<[^>]*>/g, ' ');
    headings.push({
      start,
      end: start + whole.length,
      level: marks?.length ?? (double ? 1 : 2),
      isUnderlined: !marks,
      title,
      words,
      version: VERSION.exec(words)?.[1],
      isUnreleased: /\bunreleased\b/i.test(words),
    });
  }
  return headings;
}

const startsWithVersion = ({ words }: Heading): boolean => /^[\W_]*v?\d+\.\d+\.\d/i.test(words);

/** A title may name a series, as "Changelog 2.0" does. With a whole version, it heads a release. */
const isTitle = ({ words }: Heading): boolean =>
  /change ?log|release notes|history/i.test(words) && !/\d\.\d+\.\d/.test(words);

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

export class Changelog {
  private readonly headings: Heading[];

  constructor(readonly text: string) {
    this.headings = headingsOf(text);
  }

  /** The section of a version that has been released. */
  release(version: string): Section | undefined {
    const wanted = version.replace(/\+.*/, '');
    const heading = this.headings.find((each) => each.version === wanted && !each.isUnreleased);
    return heading && this.sectionOf(heading);
  }

  /** The sections above the releases that are headed "Unreleased", or like "1.3.0 (Unreleased)". */
  unreleased(): Section[] {
    const end = this.olderEntries();
    const headings = this.headings.filter((each) => each.isUnreleased && each.start < end && !isTitle(each));
    return headings.filter(({ level }) => level <= (headings[0]?.level ?? 0)).map((heading) => this.sectionOf(heading));
  }

  /** Where the older entries start. A title, an introduction and what is unreleased stay above. */
  olderEntries(): number {
    const others = this.headings.filter((heading) => !isTitle(heading) && !heading.isUnreleased);
    const older =
      others.find(({ version }) => version) ?? others.find(({ level, isUnderlined }) => level === 2 && !isUnderlined);
    return older ? this.withAnchor(older) : footerStart(this.text);
  }

  bodyOf({ end, bodyEnd }: Section): string {
    return this.text.slice(end, bodyEnd);
  }

  /** Empty headings, comments and a placeholder do not count. */
  isEmpty(section: Section): boolean {
    const rest = this.bodyOf(section).replace(COMMENT, '').replace(HEADING, '').replace(LINK_DEFINITION, '');
    const words = rest.toLowerCase().match(/[a-z\d\x80-\uffff]+/g) ?? [];
    return PLACEHOLDER.test(words.join(' '));
  }

  private withAnchor({ start }: Heading): number {
    const from = Math.max(0, start - 1000);
    const anchor = ANCHOR_ABOVE.exec(this.text.slice(from, start));
    return anchor ? from + anchor.index : start;
  }

  /** Some tools give a patch a lower heading than a minor, so the next version ends a section too. */
  private sectionOf(heading: Heading): Section {
    const endsSection = (other: Heading): boolean => other.level <= heading.level || startsWithVersion(other);
    const next = this.headings.find((other) => other.start > heading.start && endsSection(other));
    return { ...heading, bodyEnd: next ? this.withAnchor(next) : Math.max(heading.end, footerStart(this.text)) };
  }
}

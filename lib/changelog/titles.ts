// What a heading's words say: which version it names, and whether that still waits for its release.
import { findDate, withoutDate } from './dates';

/** No heading is longer, so no more of a line is read. */
export const MAX_TITLE = 1000;

/** A link's address, an HTML tag or a heading's id. These may hold any word and any version. */
export const UNSEEN = /(?<=\])\([^)]*\)|<[^>]*>|\{[#:][^}]*\}|https?:\/\/[^\s)]+/g;

/** With SemVer's pre-release, or with one as Python, Ruby and Maven write it. */
const VERSION =
  /(?<![a-uw-z\d]|[a-z]v|\d\.)\d+\.\d+(?:\.\d+){0,2}(?:-(?!unreleased)[a-z\d.-]*[a-z\d]|\.?(?:a|b|rc|alpha|beta|pre|dev|post)\.?\d*(?![a-z]))?(?:\+[a-z\d.-]*[a-z\d])?(?!\d|\.[\dx*])/gi;

/** As in "widget (1:1.2.0-1) unstable; urgency=low". */
export const DEBIAN = /^([a-z\d][a-z\d+.-]* \((?:\d+:)?)(\d[^\s)]*?)(-[^\s)-]+)?\) [\w -]+; *urgency=/;

/** Words that go with any release. */
const USUAL =
  /^(?:v|ver|versions?|released?|date|on|in|for|of|the|changes|changelog|notes|news?|noteworthy|overview|what|s|tag|stable|published|between|and|from|to)$/;

/** Before a version, these make a heading speak about it. */
const ABOUT = /\b(?:since|from|to|before|after|prior|upgrad\w*|migrat\w*|updat\w*|bump\w*|requires?|drop\w*)\b/i;

const NOT_YET =
  'un-?released|unpublished|not (?:yet )?released(?: yet)?|to be (?:released|determined|announced)|pending|upcoming|' +
  '(?:in|under)[ -]dev(?:elopment)?|development|(?:work )?in[ -]progress|wip|tb[adr]|next|snapshot|dev';

const BLANK_DATE =
  '(?:\\d{4}|[yx?_]{4})[-/.](?:\\d\\d|[mnx?_]{2})[-/.][dnx?_]{1,2}|(?:[dmx?]{2}[-/.]){2}(?:\\d{4}|[yx?]{4})|\\?{2,}';

/** What stands in the place of a date until the release. */
export const WAITING_MARK = new RegExp(`(?<![a-z\\d])(?:${BLANK_DATE}|${NOT_YET})(?![a-z\\d])`, 'i');

/** All the words of a heading for the next release, whose version is not known yet. */
const NEXT = new RegExp(
  `^(?:(?:${NOT_YET}|master|main|head|trunk|develop|current|latest|git|vnext|future|pre(?:release)?|v?[xn] [xyn](?: [xzn])?) )+$`,
);

const DEVELOPMENT_VERSION = /[.-]?(?:dev(?:elop(?:ment)?)?0?|snapshot|wip|next|pre|git)$/i;

export interface Title {
  /** The title as a reader sees it. Spaces stand for the rest, so each word is where it is in the title. */
  words: string;
  version?: string;
  /** Where the version starts in the title. */
  versionAt: number;
  /** The words before the version that do not go with any release, such as the project's name. */
  name: string[];
  isUnreleased: boolean;
}

export const wordsOf = (text: string): string[] => text.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];

export const unusualWords = (text: string): string[] => wordsOf(text).filter((word) => !USUAL.test(word));

export const seenText = (title: string): string =>
  title.slice(0, MAX_TITLE).replace(UNSEEN, (unseen) => ' '.repeat(unseen.length));

export const versionsIn = (text: string): RegExpExecArray[] => [...text.matchAll(VERSION)];

/** Whether a text says "not yet", and no more than that. */
export function saysNotYet(text: string): boolean {
  const rest = text.replace(new RegExp(WAITING_MARK, 'gi'), ' ');
  return rest !== text && unusualWords(rest.replace(/\b(?:yet|currently)\b/gi, '')).length === 0;
}

function namesNextRelease(words: string): boolean {
  if (/\?\.\?/.test(words)) return true;
  const rest = unusualWords(words.replace(new RegExp(BLANK_DATE, 'i'), ''));
  return NEXT.test(`${rest.join(' ')} `) || saysNotYet(words);
}

export function readTitle(title: string): Title {
  const words = seenText(title);
  const saysUnreleased = /(?<![a-z])unreleased(?![a-z])/i.test(words);
  const [, start, upstream] = DEBIAN.exec(words) ?? [];
  if (start) return { words, version: upstream, versionAt: start.length, name: [], isUnreleased: saysUnreleased };

  // A version may itself look like a date.
  const dateless = withoutDate(words);
  const text = versionsIn(dateless).length > 0 ? dateless : words;
  const [first, second] = versionsIn(text);
  const isRange =
    first && second && /^ (?:to|and|->|=>|→) v?$/.test(text.slice(first.index + first[0].length, second.index));
  const found = isRange ? second : first;
  const before = text.slice(0, first?.index);
  const isAbout = ABOUT.test(isRange ? before.replace(/\bfrom\b/i, '') : before);
  if (!found || isAbout)
    return { words, versionAt: 0, name: [], isUnreleased: saysUnreleased || namesNextRelease(words) };

  const [version] = found;
  const after = text.slice(found.index + version.length);
  const isMarked = DEVELOPMENT_VERSION.test(version) || saysNotYet(after) || saysNotYet(before);
  return {
    words,
    version: version.replace(/\+.*/, ''),
    versionAt: found.index,
    name: before.split(/\s+/).filter((word) => unusualWords(word.replace(WAITING_MARK, '')).length > 0),
    isUnreleased: saysUnreleased || (isMarked && !findDate(words)),
  };
}

/** The numbers of a version in any spelling, such as 1.2 or 1.2.0.dev0. */
export function numbersOf(version = ''): [number, number, number] {
  const [major = 0, minor = 0, patch = 0] = (/^[\d.]*/.exec(version)?.[0] ?? '').split('.').map(Number);
  return [major, minor, patch];
}

export function compareByNumbers(one?: string, other?: string): number {
  const [a, b] = [numbersOf(one), numbersOf(other)];
  return a[0] - b[0] || a[1] - b[1] || a[2] - b[2];
}

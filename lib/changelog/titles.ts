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

/** With what sets it off. */
export const COMMIT_ID = /,? +(?:\((?=\d*[a-f])[\da-f]{7,40}\)|(?=[a-f]*\d)(?=\d*[a-f])[\da-f]{7,40}\b)/;

/** Words that go with any release. */
const USUAL =
  /^(?:v|ver|versions?|released?|date|on|in|for|of|the|changes|changelog|notes|news?|noteworthy|overview|what|s|tag|stable|published|between|and|from|to)$/;

/** Before a version, these make a heading speak about it. */
const ABOUT = /\b(?:since|from|to|before|after|prior|upgrad\w*|migrat\w*|updat\w*|bump\w*|requires?|drop\w*)\b/i;

const NOT_YET =
  'un-?released|unpublished|not (?:yet )?released(?: yet)?|to be (?:released|determined|announced)|pending|upcoming|' +
  '(?:in|under)[ -]dev(?:elopment)?|development|(?:work )?in[ -]progress|wip|tb[adr]|next|snapshot|dev';

/** A date with a gap, such as "2019-xx-xx", "YYYY-MM-DD" or "xx Apr 2019". */
const BLANK_DATE = [
  '(?:\\d{4}|[yx?_]{4})[-/.](?:\\d\\d|[mnx?_]{2})[-/.][dnx?_]{1,2}',
  '(?:[dmx?]{2}[-/.]){2}(?:\\d{4}|[yx?]{4})',
  '(?:xx|dd|\\?\\?) [a-z?]{3,9},? [\\dxy?]{4}',
  '[a-z?]{3,9} (?:xx|dd|\\?\\?),? [\\dxy?]{4}',
  '\\?{2,}',
].join('|');

/** What stands in the place of a date until the release. */
export const WAITING_MARK = new RegExp(`(?<![a-z\\d])(?:${BLANK_DATE}|${NOT_YET})(?![a-z\\d])`, 'i');

/** All the words of a heading for the next release, whose version is not known yet. */
const NEXT = new RegExp(
  `^(?:(?:${NOT_YET}|master|main|head|trunk|develop|current|latest|git|vnext|pre(?:release)?|v?[xn] [xyn](?: [xzn])?) )+$`,
);

/** R's packages add a fourth number, from 9000 up. */
const DEVELOPMENT_VERSION = /(?:dev(?:elop(?:ment)?)?0?|snapshot|wip|next|pre|git|\.\d+\.\d+\.9\d{3})$/i;

export interface Title {
  /** The title as a reader sees it. Spaces stand for the rest, so each word is where it is in the title. */
  words: string;
  version?: string;
  /** Where the version starts in the title. */
  versionAt: number;
  /** `words` without the version, which might be taken for a date. */
  rest: string;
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
  if (/\?\.\?|\(development version\)/.test(words)) return true;
  const rest = unusualWords(words.replace(new RegExp(BLANK_DATE, 'i'), ''));
  return NEXT.test(`${rest.join(' ')} `) || saysNotYet(words);
}

/** The release's version in a title, and the words that lead up to it. In "from 1.1 to 1.2" it is the second. */
function findVersion(words: string): { version: string; at: number; lead: string } | undefined {
  const [, start, upstream = ''] = DEBIAN.exec(words) ?? [];
  if (start) return { version: upstream, at: start.length, lead: '' };
  // A version may itself look like a date.
  const dateless = withoutDate(words);
  const text = versionsIn(dateless).length > 0 ? dateless : words;
  const [first, second] = versionsIn(text);
  if (!first) return undefined;
  const lead = text.slice(0, first.index);
  const between = text.slice(first.index + first[0].length, second?.index);
  if (second && /^ (?:to|and|->|=>|→) v?$/.test(between) && !ABOUT.test(lead.replace(/\bfrom\b/i, '')))
    return { version: second[0], at: second.index, lead };
  return ABOUT.test(lead) ? undefined : { version: first[0], at: first.index, lead };
}

export function readTitle(title: string): Title {
  const words = seenText(title);
  const saysUnreleased = /(?<![a-z])unreleased(?![a-z])/i.test(words);
  const found = findVersion(words);
  if (!found)
    return { words, rest: words, versionAt: 0, name: [], isUnreleased: saysUnreleased || namesNextRelease(words) };

  const { version, at, lead } = found;
  const after = words.slice(at + version.length);
  const rest = words.slice(0, at) + ' '.repeat(version.length) + after;
  // "Next 1.2.0" may name a product, so there the version must be set off, as in "HEAD (1.2.0)".
  const isLedIn = namesNextRelease(lead) && /[-(:/]/.test(lead);
  const remarks = after.match(/\([^)]*\)|\[[^\]]*\]/g) ?? [];
  const isMarked = DEVELOPMENT_VERSION.test(version) || [after, ...remarks].some(saysNotYet) || isLedIn;
  const hasDate = findDate(rest.replace(new RegExp(BLANK_DATE, 'i'), '')) !== undefined;
  return {
    words,
    rest,
    version: DEBIAN.test(words) ? version.replace('~', '-') : version.replace(/\+.*/, ''),
    versionAt: at,
    name: isLedIn ? [] : lead.split(/\s+/).filter((word) => unusualWords(word).length > 0),
    isUnreleased: saysUnreleased || (isMarked && !hasDate),
  };
}

/** The words after a title's version that are neither its date, nor a commit's id, nor usual in any release's heading. */
export function ownWords({ words, rest, versionAt }: Title): string[] {
  if (DEBIAN.test(words)) return [];
  return unusualWords(withoutDate(rest.slice(versionAt).replace(WAITING_MARK, '').replace(COMMIT_ID, '')));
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

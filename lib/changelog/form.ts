// Writes a release's heading in the form that the changelog's earlier releases have.
import { findDate, spellDate, withoutDate } from './dates';
import type { Heading } from './headings';
import type { Changelog } from './sections';
import { COMMIT_ID, DEBIAN, numbersOf, ownWords, seenText, UNSEEN, unusualWords, versionsIn } from './titles';

/** How many of the newest releases show a project's habits. */
const RECENT = 8;

export interface ReleaseFacts {
  version: string;
  tag: string;
  /** In UTC. */
  date: Date;
  /** The last release. */
  previous?: { version: string; tag: string };
  /** Takes what the file leaves open, in words that follow its name. */
  warn(doubt: string): void;
}

export const isoDate = (date: Date): string => date.toISOString().slice(0, 10);

function stepOf(version?: string): 'major' | 'minor' | 'patch' {
  const [, minor, patch] = numbersOf(version);
  if (patch > 0) return 'patch';
  return minor > 0 ? 'minor' : 'major';
}

/** What sets a heading apart: words such as a code name or "YANKED", a dot after the version, or a link left open. */
function peculiarities(heading: Heading): string {
  const { title, version = '', versionAt } = heading;
  const hasDot = title.charAt(versionAt + version.length) === '.';
  const isOpen = /\]\([^)]*$/.test(title);
  return [...ownWords(heading), hasDot ? '.' : '', isOpen ? '(' : ''].join('');
}

/** What most of the recent releases have is a habit, and not peculiar. */
function isRepeatable(heading: Heading, recent: readonly Heading[]): boolean {
  const own = peculiarities(heading);
  if (heading.isUnreleased || /\d{4}|yanked|\($/.test(own)) return false;
  const alike = recent.slice(0, 4).filter((other) => peculiarities(other) === own);
  return !own || alike.length >= Math.max(2, Math.min(3, recent.length));
}

/** The form in which conventional-changelog heads a minor release. It gives a patch one level less. */
const CONVENTIONAL_MINOR = /^# \[\S+\]\(\S+\) \(\d{4}-\d\d-\d\d\)$/;

/** Some tools choose a heading's level by the step. A file whose habit has changed only looks so. */
function atLevelOfStep(usable: readonly Heading[], version: string): Heading | undefined {
  const [newest] = usable;
  const step = stepOf(version);
  if (!newest || stepOf(newest.version) === step) return newest;
  const same =
    usable.find((each) => stepOf(each.version) === step) ??
    usable.find((each) => step !== 'patch' && stepOf(each.version) !== 'patch');
  if (!same) {
    const isLower = step === 'patch' && CONVENTIONAL_MINOR.test(newest.marks + newest.title);
    return isLower ? { ...newest, marks: '## ', level: 2 } : newest;
  }

  const older = usable.slice(usable.indexOf(same) + 1);
  const hadNewestLevel = (isKind: (other: string) => boolean): boolean =>
    (older.find((each) => isKind(stepOf(each.version))) ?? newest).level === newest.level;
  const isHabit = hadNewestLevel((other) => other !== step && (step === 'patch' || other === stepOf(newest.version)));
  const isSmaller = step === 'patch' || stepOf(newest.version) === 'major';
  const fitsStep = isSmaller ? same.level > newest.level : same.level < newest.level;
  const isSmall = ({ title }: Heading): boolean => title.includes('<small>');
  if (isSmall(same) !== isSmall(newest) && isSmall(step === 'patch' ? same : newest)) return same;
  if (!isHabit || !fitsStep) return newest;
  return same.underline || newest.underline ? same : { ...newest, marks: same.marks, level: same.level };
}

/** The release whose heading a new one imitates: the newest that has nothing peculiar. */
export function modelFor(changelog: Changelog, version: string, own?: Heading): Heading | undefined {
  const releases = changelog.releases.filter(({ start }) => start !== own?.start);
  const recent = releases.slice(0, RECENT);
  if (!recent.some((heading) => isRepeatable(heading, recent))) return recent.find((each) => !each.isUnreleased);
  const usable = releases.slice(0, 100).filter((heading) => isRepeatable(heading, recent));
  return atLevelOfStep(usable, version);
}

const COMPARISON = /(\/compare\/)([^?#]+?)(\.{2,3})([^\s?#)>"']+)/;

/** An address or a link target of the release `old`, for the new one. Undefined if it does not name the version. */
export function movedOn(text: string, old: string, { version, tag, previous, date }: ReleaseFacts): string | undefined {
  const [, , , , end] = COMPARISON.exec(text) ?? [];
  if (end?.includes(old))
    return text.replace(
      COMPARISON,
      (_, start: string, _from, dots: string) => start + (previous?.tag ?? end) + dots + tag,
    );
  for (const separator of ['.', '-', '_', '']) {
    const spell = (each: string): string => each.replaceAll('.', separator);
    const pattern = new RegExp(`(?<!\\d)${spell(old).replace(/[.+]/g, '\\$&')}(?!\\d)`, 'g');
    if (!pattern.test(text)) continue;
    // A comparison of another kind names the release before too.
    const other = /compare|diff/i.test(text) ? versionsIn(text).find(([each]) => each !== old)?.[0] : undefined;
    const withRest = (part: string): string =>
      (other ? part.replace(other, previous?.version ?? old) : part).replace(/\d{4}-\d\d-\d\d/, isoDate(date));
    return text.split(pattern).map(withRest).join(spell(version));
  }
  return undefined;
}

/** A text with the release's date in the place of its own, and in the same spelling. */
export function withDate(text: string, { releases }: Changelog, facts: ReleaseFacts): string {
  const found = findDate(seenText(text));
  if (!found) return text;
  const others = releases.slice(0, 100).map(({ rest, dateLine }) => dateLine?.text ?? rest);
  const spelled = spellDate(facts.date, found, others);
  if (!spelled)
    facts.warn(
      `does not show whether "${found[0]}" has the day or the month first, so the new date starts with the year`,
    );
  return text.slice(0, found.index) + (spelled ?? isoDate(facts.date)) + text.slice(found.index + found[0].length);
}

/** A link that does not name the version leads to something of the old release alone, so it is left out. */
function withLinks(text: string, old: string, facts: ReleaseFacts): string {
  const linked = text.replace(/\[([^\]]*)\](\([^)]*\))/g, (link: string, label: string, address: string) => {
    if (movedOn(address, old, facts)) return link;
    facts.warn(`links ${old} to an address without its version, so the new heading lacks that link`);
    return label;
  });
  return linked.replace(UNSEEN, (unseen) => movedOn(unseen, old, facts) ?? unseen);
}

/** Keeps the version and the date, and closes the brackets and the emphasis that they stand in. */
function withoutOwnWords({ title, rest, version = '', versionAt }: Heading): string {
  const closed = (end: number): number => end + (/^(?:\]\([^)]*\)|[\])*_`])*/.exec(title.slice(end))?.[0].length ?? 0);
  const start = title.slice(0, closed(versionAt + version.length));
  const date = findDate(rest);
  if (!date || date.index < versionAt) return start + (title.startsWith('**') && !start.endsWith('**') ? '**' : '');
  const between = title.slice(start.length, date.index);
  if (between.includes('(') && !between.includes(')')) return `${start} (${date[0]})`;
  const separator = unusualWords(between).length > 0 ? (/ [^\p{L}\d"'”)]*$/u.exec(between)?.[0] ?? ' ') : between;
  return start + separator + title.slice(date.index, closed(date.index + date[0].length));
}

function titleLike(model: Heading, changelog: Changelog, facts: ReleaseFacts): string {
  const { version: old = '', versionAt } = model;
  const [debian, start, , revision] = DEBIAN.exec(model.title) ?? [];
  if (debian)
    return `${start}${facts.version.replace('-', '~')}${revision ? '-1' : ''}${model.title.slice(model.title.indexOf(')'))}`;

  const isPlain = isRepeatable(model, changelog.releases.slice(0, RECENT));
  if (!isPlain)
    facts.warn(
      `has words of its own in each release's heading, as in "${model.words.replace(/\s+/g, ' ').trim()}"; the new one has none`,
    );
  const title = isPlain ? model.title : withoutOwnWords(model);
  // "Changes from 1.1.0 to 1.2.0" names the release before.
  const [earlier] = versionsIn(withoutDate(model.words).slice(0, versionAt));
  const before = earlier
    ? title.slice(0, versionAt).replace(earlier[0], facts.previous?.version ?? old)
    : title.slice(0, versionAt);
  const after = title
    .slice(versionAt + old.length)
    .replace(/^\+[\w.-]+/, '')
    .replace(COMMIT_ID, '')
    .trimEnd();
  // The version is put in last, as it may look like a date.
  const dated = withDate(withLinks(`${before}\0${after}`, old, facts), changelog, facts);
  return dated.replace('\0', facts.version);
}

/** A rule that was as long as its title stays so. One of a fixed length grows only where the markup needs that. */
export function headingLike(model: Heading, title: string, { markup }: Changelog): string {
  const { marks, underline, hasOverline } = model;
  if (!underline) return marks + title;
  const fitting = title.trimEnd().length + 2 * marks.length;
  const wasFitting = underline.length === model.title.trimEnd().length + 2 * marks.length;
  const isFixed = !wasFitting && (underline.length >= fitting || (markup !== 'rst' && !model.isUnreleased));
  const rule = isFixed ? underline : underline.charAt(0).repeat(fitting);
  return [...(hasOverline ? [rule] : []), marks + title, rule].join('\n');
}

export const withLineFeeds = (text: string): string => text.replace(/\r\n?/g, '\n');

/** The heading, with the link target above it and the date's line below it where the model has them. */
export function headLike(model: Heading, changelog: Changelog, facts: ReleaseFacts): string {
  const { text } = changelog;
  const { version: old = '', dateLine } = model;
  const anchor = movedOn(text.slice(changelog.withAnchor(model), model.start), old, facts) ?? '';
  const heading = headingLike(model, titleLike(model, changelog, facts), changelog);
  const below = dateLine
    ? text.slice(model.end, dateLine.start) + withDate(withLinks(dateLine.text, old, facts), changelog, facts)
    : '';
  return withLineFeeds(anchor + heading + below);
}

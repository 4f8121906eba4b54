// Reads a time that is written in a Go layout.
import { cite, fail } from '../model/errors';
import { civilOf, daysIn, MONTHS, startOfDay, WEEKDAYS } from './calendar';
import { splitLayout, type Moment } from './layout';
import { fixedZone, fromWallClock, UTC, type Zone } from './zone';

type Field = 'year' | 'month' | 'day' | 'yearDay' | 'hour' | 'minute' | 'second';

const LOOSE = /^\d\d?/;
const TWO = /^\d\d/;

/** For each numeric element: its field, its spelling, and its range. */
const NUMBERS: Record<string, [Field, RegExp, number, number]> = {
  2006: ['year', /^\d{4}/, 0, 9999],
  '06': ['year', /^[\d+-]\d/, -9, 99],
  1: ['month', LOOSE, 1, 12],
  '01': ['month', TWO, 1, 12],
  2: ['day', LOOSE, 0, 99],
  _2: ['day', /^ ?\d\d?/, 0, 99],
  '02': ['day', TWO, 0, 99],
  __2: ['yearDay', /^ {0,2}\d{1,3}/, 0, 999],
  '002': ['yearDay', /^\d{3}/, 0, 999],
  15: ['hour', LOOSE, 0, 23],
  3: ['hour', LOOSE, 0, 12],
  '03': ['hour', TWO, 0, 12],
  4: ['minute', LOOSE, 0, 59],
  '04': ['minute', TWO, 0, 59],
  5: ['second', LOOSE, 0, 59],
  '05': ['second', TWO, 0, 59],
};

const HOURS_EAST = String.raw`[+-]0*(?:2[0-3]|1?\d)(?!\d)`;
const ABBREVIATION = new RegExp(
  `^(?:UTC|ChST|MeST|GMT(?:${HOURS_EAST})?|(?=...)${HOURS_EAST}|(?:WITA|[A-Z]{3,4}T|[A-Z]{3})(?![A-Z]))`,
);
const FRACTION = /^[.,]\d+/;

class Reader {
  private readonly fields: Partial<Record<Field, number>> = {};
  private nanos = 0;
  private half?: string;
  private offset?: number;
  private abbreviation = '';
  private inUtc = false;
  private rest: string;

  constructor(
    private readonly layout: string,
    private readonly text: string,
  ) {
    this.rest = text;
  }

  read(local: Zone): Moment {
    const parts = splitLayout(this.layout);
    parts.forEach((part, i) => (i % 2 ? this.element(part, parts[i + 2]) : this.literal(part)));
    if (this.rest) this.refuse(`${cite(this.rest)} is left over`);
    const { hour = 0, minute = 0, second = 0 } = this.fields;
    let hours = hour;
    if (this.half === 'pm' && hour < 12) hours += 12;
    if (this.half === 'am' && hour === 12) hours = 0;
    return { ...this.place(this.day() + hours * 3600 + minute * 60 + second, local), nanos: this.nanos };
  }

  private refuse(reason: string): never {
    return fail(`cannot read ${cite(this.text)} as a time like ${cite(this.layout)}: ${reason}`);
  }

  private take(pattern: RegExp, element: string): string {
    const [found] = pattern.exec(this.rest) ?? this.refuse(`${cite(this.rest)} does not fit ${cite(element)}`);
    this.rest = this.rest.slice(found.length);
    return found;
  }

  /** Any run of spaces matches any other. */
  private literal(text: string): void {
    for (const piece of text.match(/ +|[^ ]+/g) ?? []) {
      if (piece.startsWith(' ')) this.take(/^(?: +|$)/, piece);
      else if (this.rest.startsWith(piece)) this.rest = this.rest.slice(piece.length);
      else this.refuse(`${cite(this.rest)} does not fit ${cite(piece)}`);
    }
  }

  private name(names: readonly string[], element: string): number {
    const spellings = names.map((name) => name.slice(0, element.length === 3 ? 3 : undefined).toLowerCase());
    return spellings.indexOf(this.take(new RegExp(`^(?:${spellings.join('|')})`, 'i'), element).toLowerCase());
  }

  private fraction(pattern: RegExp, element: string): void {
    this.nanos = Number(this.take(pattern, element).slice(1, 10).padEnd(9, '0'));
  }

  private element(element: string, next = ''): void {
    const [field, pattern, least = 0, most = 0] = NUMBERS[element] ?? [];
    if (field && pattern) {
      const number = Number(this.take(pattern, element));
      if (number < least || number > most) this.refuse(`the ${field} is out of range`);
      this.fields[field] = element === '06' ? number + (number >= 69 ? 1900 : 2000) : number;
      // Seconds may have a fraction that the layout does not show.
      if (field === 'second' && !/^[.,]/.test(next) && FRACTION.test(this.rest)) this.fraction(FRACTION, element);
    } else if (element.startsWith('Jan')) this.fields.month = this.name(MONTHS, element) + 1;
    else if (element.startsWith('Mon')) this.name(WEEKDAYS, element);
    else if (/^pm$/i.test(element))
      this.half = this.take(element === 'PM' ? /^[AP]M/ : /^[ap]m/, element).toLowerCase();
    else if (/^[.,]0/.test(element)) this.fraction(new RegExp(`^[.,]\\d{${element.length - 1}}`), element);
    else if (/^[.,]9/.test(element)) this.fraction(/^(?:[.,]\d+)?/, element);
    else this.zone(element);
  }

  private zone(element: string): void {
    if (element === 'MST') {
      const name = this.take(ABBREVIATION, element);
      if (name === 'UTC') this.inUtc = true;
      else this.abbreviation = name;
    } else if (/^Z07(?::?00)?$/.test(element) && this.rest.startsWith('Z')) {
      this.take(/^Z/, element);
      this.inUtc = true;
    } else {
      const text = this.take(new RegExp(`^[+-]${element.slice(1).replace(/\d/g, '\\d')}`), element);
      const [hours = 0, minutes = 0, seconds = 0] = (text.match(/\d\d/g) ?? []).map(Number);
      this.offset = (text.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds) + 0;
    }
  }

  private day(): number {
    const { year = 0, yearDay } = this.fields;
    const dated = yearDay === undefined ? undefined : civilOf(startOfDay(year, 1, yearDay));
    const { month = dated?.month ?? 1, day = dated?.day ?? 1 } = this.fields;
    if (dated && (dated.year !== year || dated.month !== month || dated.day !== day)) {
      this.refuse('the day of the year does not fit');
    }
    if (day < 1 || day > daysIn(year, month)) this.refuse('the day is out of range');
    return startOfDay(year, month, day);
  }

  /** An offset or an abbreviation that the local zone uses means that zone. */
  private place(wall: number, local: Zone): Omit<Moment, 'nanos'> {
    const { offset, abbreviation } = this;
    if (this.inUtc) return { seconds: wall, zone: UTC };
    if (offset !== undefined) {
      const period = local.at(wall - offset);
      const isLocal = period.offset === offset && (!abbreviation || abbreviation === period.abbreviation);
      return { seconds: wall - offset, zone: isLocal ? local : fixedZone(abbreviation, offset) };
    }
    if (!abbreviation) return { seconds: fromWallClock(wall, local), zone: local };
    const named = local.periods.filter((period) => period.abbreviation === abbreviation);
    const inForce = named.map((period) => local.at(wall - period.offset));
    const known = inForce.find((period) => period.abbreviation === abbreviation) ?? named[0];
    if (known) return { seconds: wall - known.offset, zone: local };
    return { seconds: wall, zone: fixedZone(abbreviation, Number(/^GMT(.+)/.exec(abbreviation)?.[1] ?? 0) * 3600 + 0) };
  }
}

/** A time that names no zone is in `local`. */
export const parseMoment = (layout: string, text: string, local: Zone): Moment => new Reader(layout, text).read(local);

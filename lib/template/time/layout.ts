// Go's layouts, which show how the moment Mon Jan 2 15:04:05 MST 2006 would be written.
import { civilOf, MONTHS, WEEKDAYS, type Civil } from './calendar';
import type { Period } from './tzif';
import type { Zone } from './zone';

export interface Moment {
  /** Since 1970. */
  seconds: number;
  nanos: number;
  zone: Zone;
}

const ELEMENT =
  /(January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|0[1-6]|002|15|2006|__2|_2(?!006)|[1-5]|PM|pm|[-Z]07(?:0000|:00:00|00|:00)?|[.,](?:0+|9+)(?!\d))/;

/** Plain text at the even places, elements at the odd ones. */
export const splitLayout = (layout: string): string[] => layout.split(ELEMENT);

export const RFC_3339_NANO = '2006-01-02T15:04:05.999999999Z07:00';

const padded = (number: number, width: number): string =>
  (number < 0 ? '-' : '') + String(Math.abs(number)).padStart(width, '0');

function offsetText(element: string, offset: number): string {
  if (offset === 0 && element.startsWith('Z')) return 'Z';
  const minutes = Math.trunc(offset / 60);
  const parts = [Math.trunc(Math.abs(minutes) / 60), Math.abs(minutes) % 60, (minutes < 0 ? -offset : offset) % 60];
  return (minutes < 0 ? '-' : '+') + element.slice(1).replace(/\d\d/g, () => padded(parts.shift() ?? 0, 2));
}

function fractionText(element: string, nanos: number): string {
  const digits = padded(nanos, 9).slice(0, element.length - 1);
  const fraction = element.endsWith('9') ? digits.replace(/0+$/, '') : digits;
  return fraction && element.charAt(0) + fraction;
}

const ELEMENTS: Record<string, (civil: Civil, period: Period) => string | number | undefined> = {
  2006: ({ year }) => padded(year, 4),
  '06': ({ year }) => padded(Math.max(year, 0) % 100, 2),
  January: ({ month }) => MONTHS[month - 1],
  Jan: ({ month }) => MONTHS[month - 1]?.slice(0, 3),
  1: ({ month }) => month,
  '01': ({ month }) => padded(month, 2),
  Monday: ({ weekday }) => WEEKDAYS[weekday],
  Mon: ({ weekday }) => WEEKDAYS[weekday]?.slice(0, 3),
  2: ({ day }) => day,
  _2: ({ day }) => String(day).padStart(2),
  '02': ({ day }) => padded(day, 2),
  __2: ({ yearDay }) => String(yearDay).padStart(3),
  '002': ({ yearDay }) => padded(yearDay, 3),
  15: ({ hour }) => padded(hour, 2),
  3: ({ hour }) => hour % 12 || 12,
  '03': ({ hour }) => padded(hour % 12 || 12, 2),
  4: ({ minute }) => minute,
  '04': ({ minute }) => padded(minute, 2),
  5: ({ second }) => second,
  '05': ({ second }) => padded(second, 2),
  PM: ({ hour }) => (hour < 12 ? 'AM' : 'PM'),
  pm: ({ hour }) => (hour < 12 ? 'am' : 'pm'),
  MST: (_, { abbreviation, offset }) => abbreviation || offsetText('-0700', offset),
};

export function formatMoment({ seconds, nanos, zone }: Moment, layout: string): string {
  const period = zone.at(seconds);
  const civil = civilOf(seconds + period.offset);
  const write = (element: string): string | number =>
    ELEMENTS[element]?.(civil, period) ??
    (/^[.,]/.test(element) ? fractionText(element, nanos) : offsetText(element, period.offset));
  return splitLayout(layout)
    .map((part, i) => (i % 2 ? write(part) : part))
    .join('');
}

// The Gregorian calendar for any year. JavaScript's own stops at 275,760, so years are shifted by whole cycles.

export const MONTHS = 'January February March April May June July August September October November December'.split(
  ' ',
);
export const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

export const DAY = 86_400;

/** The calendar repeats, weekdays included, after 400 years. */
const CYCLE_SECONDS = 146_097 * DAY;

export interface Civil {
  year: number;
  /** From 1. */
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  /** 0 is Sunday. */
  weekday: number;
  yearDay: number;
}

/** Seconds from 1970 to the start of a day. A month or a day out of range carries over. */
export function startOfDay(year: number, month: number, day: number): number {
  const years = year + Math.floor((month - 1) / 12);
  const cycles = Math.floor((years - 2000) / 400);
  const first = Date.UTC(years - cycles * 400, (((month - 1) % 12) + 12) % 12) / 1000;
  return first + cycles * CYCLE_SECONDS + (day - 1) * DAY;
}

export function civilOf(seconds: number): Civil {
  const secondsInCycle = ((seconds % CYCLE_SECONDS) + CYCLE_SECONDS) % CYCLE_SECONDS;
  const date = new Date(secondsInCycle * 1000);
  return {
    year: date.getUTCFullYear() + Math.round((seconds - secondsInCycle) / CYCLE_SECONDS) * 400,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    weekday: date.getUTCDay(),
    yearDay: Math.floor((secondsInCycle - startOfDay(date.getUTCFullYear(), 1, 1)) / DAY) + 1,
  };
}

export const daysIn = (year: number, month: number): number =>
  (startOfDay(year, month + 1, 1) - startOfDay(year, month, 1)) / DAY;

import type { Context } from './context';
import { excerpt, UsageError } from './errors';

/** Unix seconds in RFC 3339, in UTC. */
export function formatTime(seconds: number): string {
  return new Date(seconds * 1000).toISOString().replace('.000', '');
}

/** Unix seconds from their digits or from RFC 3339; undefined for anything else. */
export function parseTime(text: string): number | undefined {
  if (/^\d{1,15}$/.test(text)) return Number(text);
  const day = /^(\d{4}-\d\d-\d\d)T\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/i.exec(text)?.[1];
  const seconds = Math.floor(Date.parse(text) / 1000);
  // JavaScript would read 30 February as a day in March.
  return day && !Number.isNaN(seconds) && formatTime(Date.parse(day) / 1000).startsWith(day) ? seconds : undefined;
}

/** The time that a build records, in RFC 3339: now, unless SOURCE_DATE_EPOCH fixes it. */
export function buildTime({ env, now }: Context): string {
  const fixed = env.SOURCE_DATE_EPOCH ?? '';
  return formatTime(/^\d{1,11}$/.test(fixed) ? Number(fixed) : Math.floor(now() / 1000));
}

/** Milliseconds since 1970, or NaN. */
export const parseHttpDate = (text: string): number => Date.parse(text);

const UNIT_MS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

/** Milliseconds, from a duration as Go writes it (`1h30m`), with days and weeks besides. `flag` is for the error. */
export function parseSpan(text: string, flag: string): number {
  const parts = [...text.matchAll(/(\d{1,9}(?:\.\d+)?)(ms|[smhdw])/gy)];
  if (text !== '0' && (!text || parts.map(([part]) => part).join('') !== text)) {
    throw new UsageError(`${flag} takes a duration such as 90s, 1h30m or 14d, not "${excerpt(text)}"`);
  }
  return parts.reduce((sum, [, count, unit]) => sum + Number(count) * UNIT_MS[unit as keyof typeof UNIT_MS], 0);
}

/** For the calendar's parts of a time in Unix seconds. */
export const dateAt = (seconds: number): Date => new Date(seconds * 1000);

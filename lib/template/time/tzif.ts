// Zone files (RFC 8536). They hold the abbreviations, such as CEST, that Go prints and JavaScript does not know.
import { civilOf, DAY, daysIn, startOfDay } from './calendar';

/** What a zone's clocks show for a stretch of time. */
export interface Period {
  abbreviation: string;
  /** Seconds east of UTC. */
  offset: number;
  isDst: boolean;
}

export interface ZoneData {
  periods: readonly Period[];
  at(seconds: number): Period;
}

const NAME = '(?:<([^>]+)>|([A-Za-z]{3,}))';
const CLOCK = String.raw`([+-]?\d+(?::\d+){0,2})`;
const CHANGE = String.raw`,(M\d+\.\d\.\d|J?\d+)(?:/${CLOCK})?`;
const RULE = new RegExp(`^${NAME}${CLOCK}(?:${NAME}${CLOCK}?${CHANGE}${CHANGE})?$`);

function secondsOf(clock: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = clock.replace(/^[+-]/, '').split(':').map(Number);
  return (clock.startsWith('-') ? -1 : 1) * (hours * 3600 + minutes * 60 + seconds);
}

function dayOfChange(day: string, year: number): number {
  const [first = 0, week = 0, weekday = 0] = day.replace(/^[MJ]/, '').split('.').map(Number);
  // The J form never counts 29 February.
  if (day.startsWith('J')) return first < 60 ? startOfDay(year, 1, first) : startOfDay(year, 3, first - 59);
  if (!day.startsWith('M')) return startOfDay(year, 1, first + 1);
  const start = startOfDay(year, first, 1);
  const days = ((weekday - civilOf(start).weekday + 7) % 7) + (week - 1) * 7;
  return start + (days < daysIn(year, first) ? days : days - 7) * DAY;
}

/** The POSIX rule at the end of a file, which covers all times after its last listed change. */
function readRule(text: string): ZoneData['at'] | undefined {
  const [, a, b, west, c, d, summerWest, from, fromClock = '2', to = '', toClock = '2'] = RULE.exec(text) ?? [];
  if (!west) return undefined;
  const winter = { abbreviation: a ?? b ?? '', offset: 0 - secondsOf(west), isDst: false };
  const offset = summerWest ? 0 - secondsOf(summerWest) : winter.offset + 3600;
  const summer = { abbreviation: c ?? d ?? '', offset, isDst: true };
  return (seconds) => {
    if (!from) return winter;
    const { year } = civilOf(seconds);
    const start = dayOfChange(from, year) + secondsOf(fromClock) - winter.offset;
    const end = dayOfChange(to, year) + secondsOf(toClock) - summer.offset;
    return (start < end ? seconds >= start && seconds < end : seconds >= start || seconds < end) ? summer : winter;
  };
}

const HEADER_BYTES = 44;

function readBlock(
  file: Buffer,
  start: number,
  timeBytes: 4 | 8,
): { changes: [number, Period][]; periods: Period[]; end: number } {
  const count = (index: number): number => file.readUInt32BE(start + 20 + 4 * index);
  const times = start + HEADER_BYTES;
  const types = times + count(3) * (timeBytes + 1);
  const names = types + count(4) * 6;
  const periods = Array.from({ length: count(4) }, (_, i) => {
    const name = names + file.readUInt8(types + i * 6 + 5);
    const abbreviation = file.toString('latin1', name, file.indexOf(0, name));
    return { abbreviation, offset: file.readInt32BE(types + i * 6), isDst: file[types + i * 6 + 4] === 1 };
  });
  const changes = Array.from({ length: count(3) }, (_, i): [number, Period] => [
    timeBytes === 4 ? file.readInt32BE(times + i * 4) : Number(file.readBigInt64BE(times + i * 8)),
    periods[file.readUInt8(times + count(3) * timeBytes + i)] as Period,
  ]);
  return { changes, periods, end: names + count(5) + count(2) * (timeBytes + 4) + count(1) + count(0) };
}

/** Undefined for a file that is not a zone file. One that is cut short throws a RangeError. */
export function readZoneFile(file: Buffer): ZoneData | undefined {
  if (file.toString('latin1', 0, 4) !== 'TZif') return undefined;
  const narrow = readBlock(file, 0, 4);
  const { changes, periods, end } = file[4] === 0 ? narrow : readBlock(file, narrow.end, 8);
  const [first] = periods;
  if (!first) return undefined;
  const rule = readRule(file.toString('latin1', end).trim());
  const lastChange = changes.at(-1)?.[0] ?? -Infinity;
  const listed = (seconds: number): Period => changes.findLast(([time]) => time <= seconds)?.[1] ?? first;
  return { periods, at: (seconds) => (rule && seconds >= lastChange ? rule(seconds) : listed(seconds)) };
}

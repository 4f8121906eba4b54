// Dates and durations. Where Sprig expects a time, an integer is Unix seconds and anything else is now.
import { ANY, fn, printing, STRING, type Functions } from '../model/callable';
import { orElse } from '../model/errors';
import { clampToInt, isInt, type CallScope, type Value } from '../model/value';
import { formatDuration, HOUR, magnitude, MINUTE, parseDuration, roundDuration, SECOND } from '../time/duration';
import { parseMoment } from '../time/parse';
import { Time, TIME } from '../time/time';
import { findZone, localZone } from '../time/zone';

const DAY = 24n * HOUR;
const ROUND_UNITS = Object.entries({ y: 365n * DAY, mo: 30n * DAY, d: DAY, h: HOUR, m: MINUTE, s: SECOND });

function now({ context }: CallScope): Time {
  const milliseconds = context.now();
  return new Time(Math.floor(milliseconds / 1000), (milliseconds % 1000) * 1e6, localZone(context.env), 1n);
}

function timeOf(scope: CallScope, value: Value): Time {
  if (value instanceof Time) return value;
  return isInt(value) ? new Time(Number(value), 0, localZone(scope.context.env)) : now(scope);
}

function dateInZone(this: CallScope, layout: string, value: Value, zone = 'Local'): string {
  return timeOf(this, value).in(findZone(zone, this.context.env)).format(layout);
}

function htmlDate(this: CallScope, value: Value, zone?: string): string {
  return dateInZone.call(this, '2006-01-02', value, zone);
}

function toDate(this: CallScope, layout: string, text: string): Time {
  const { seconds, nanos, zone } = parseMoment(layout, text, localZone(this.context.env));
  return new Time(seconds, nanos, zone);
}

function duration(value: Value): string {
  const seconds = isInt(value) || (typeof value === 'string' && /^[+-]?\d{1,100}$/.test(value)) ? BigInt(value) : 0n;
  return formatDuration(BigInt.asIntN(64, clampToInt(seconds) * SECOND));
}

function durationRound(this: CallScope, value: Value): string {
  let given = isInt(value) ? BigInt(value) : 0n;
  if (typeof value === 'string') given = orElse(() => parseDuration(value), 0n);
  const nanos = magnitude(value instanceof Time ? now(this).since(value) : given);
  const [name, unit] = ROUND_UNITS.find(([, size]) => nanos > size) ?? [];
  return unit ? `${nanos / unit}${name}` : '0s';
}

const inZone = printing(fn([STRING, ANY, STRING], dateInZone));
const modify = fn([STRING, TIME], (change, time) => orElse(() => time.add(parseDuration(change)), time));
const mustModify = fn([STRING, TIME], (change, time) => time.add(parseDuration(change)));

export const dates: Functions = {
  now: fn([], function () {
    return now(this);
  }),
  date: printing(fn([STRING, ANY], dateInZone)),
  dateInZone: inZone,
  date_in_zone: inZone,
  htmlDate: printing(fn([ANY], htmlDate)),
  htmlDateInZone: printing(fn([ANY, STRING], htmlDate)),
  dateModify: modify,
  date_modify: modify,
  mustDateModify: mustModify,
  must_date_modify: mustModify,
  toDate: fn([STRING, STRING], function (layout, text) {
    return orElse(() => toDate.call(this, layout, text), Time.ZERO);
  }),
  mustToDate: fn([STRING, STRING], toDate),
  unixEpoch: fn([TIME], (time) => String(time.seconds)),
  ago: fn([ANY], function (value) {
    return formatDuration(roundDuration(now(this).since(timeOf(this, value)), SECOND));
  }),
  duration: fn([ANY], duration),
  durationRound: fn([ANY], durationRound),
};

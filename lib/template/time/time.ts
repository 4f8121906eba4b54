// Go's time.Time, with the types that its methods return.
import { own } from '../../system/collections';
import { quote } from '../format/quote';
import { fn, INT, STRING } from '../model/callable';
import { fail } from '../model/errors';
import { clampToInt, byteList, GoObject, toInt, type Callable, type Param, type Value } from '../model/value';
import { civilOf, MONTHS, startOfDay, WEEKDAYS, type Civil } from './calendar';
import { DURATION, Duration, magnitude, SECOND } from './duration';
import { formatMoment, RFC_3339_NANO, type Moment } from './layout';
import { fromWallClock, localZone, UTC, type Zone } from './zone';

const YEAR_ONE = startOfDay(1, 1, 1);

/** A month or a weekday. */
class Ordinal extends GoObject {
  override readonly kind = 'int';

  constructor(
    readonly type: string,
    override readonly int: number,
    private readonly name = '',
  ) {
    super();
  }

  text(): string {
    return this.name;
  }

  member(name: string): Callable | undefined {
    return name === 'String' ? fn([], () => this.name) : undefined;
  }
}

class Location extends GoObject {
  readonly type = '*time.Location';
  override readonly kind = 'ptr';

  constructor(readonly zone: Zone) {
    super();
  }

  text(): string {
    return this.zone.name;
  }

  override plain(): Value {
    return new Map();
  }

  override equals(other: GoObject): boolean {
    return other instanceof Location && sameZone(this.zone, other.zone);
  }

  member(name: string): Callable | undefined {
    return name === 'String' ? fn([], () => this.text()) : undefined;
  }
}

const sameZone = (a: Zone, b: Zone): boolean => a === b || (a.isLocal === true && b.isLocal === true);

const LOCATION: Param<Zone> = { type: '*time.Location', accept: (v) => (v instanceof Location ? v.zone : undefined) };

export const TIME: Param<Time> = { type: 'time.Time', accept: (value) => (value instanceof Time ? value : undefined) };

export class Time extends GoObject implements Moment {
  static readonly ZERO = new Time(YEAR_ONE, 0, UTC);
  readonly type = 'time.Time';

  /** `monotonic` is the steady clock's reading, which Go prints after the current time and those derived from it. */
  constructor(
    readonly seconds: number,
    readonly nanos: number,
    readonly zone: Zone,
    private readonly monotonic?: bigint,
  ) {
    super();
  }

  /** Nanoseconds since 1970. */
  get instant(): bigint {
    return BigInt(this.seconds) * SECOND + BigInt(this.nanos);
  }

  format(layout: string): string {
    return formatMoment(this, layout);
  }

  in(zone: Zone): Time {
    return new Time(this.seconds, this.nanos, zone);
  }

  add(nanos: bigint): Time {
    const instant = this.instant + nanos;
    const fraction = ((instant % SECOND) + SECOND) % SECOND;
    const monotonic = this.monotonic === undefined ? undefined : this.monotonic + nanos;
    return new Time(Number((instant - fraction) / SECOND), Number(fraction), this.zone, monotonic);
  }

  since(earlier: Time): bigint {
    return clampToInt(this.instant - earlier.instant);
  }

  text(): string {
    const text = this.format('2006-01-02 15:04:05.999999999 -0700 MST');
    if (this.monotonic === undefined) return text;
    const digits = String(magnitude(this.monotonic)).padStart(10, '0');
    return `${text} m=${this.monotonic < 0n ? '-' : '+'}${digits.slice(0, -9)}.${digits.slice(-9)}`;
  }

  override plain(): string {
    const { year } = this.civil();
    return year >= 0 && year <= 9999 ? this.format(RFC_3339_NANO) : fail(`the year ${year} does not fit RFC 3339`);
  }

  override goSyntax(): string {
    const { year, month, day, hour, minute, second } = this.civil();
    let zone = this.zone === UTC ? 'UTC' : `Location(${quote(this.zone.name)})`;
    if (this.zone.isLocal) zone = 'Local';
    return `time.Date(${[year, `time.${MONTHS[month - 1]}`, day, hour, minute, second, this.nanos].join(', ')}, time.${zone})`;
  }

  override equals(other: GoObject): boolean {
    return other instanceof Time && this.deepEquals(other) && sameZone(this.zone, other.zone);
  }

  member(name: string): Callable | undefined {
    return own(this.parts(), name) ?? own(this.operations(), name);
  }

  private civil(): Civil {
    return civilOf(this.seconds + this.zone.at(this.seconds).offset);
  }

  private addDate(years: number, months: number, days: number): Time {
    const { year, month, day, hour, minute, second } = this.civil();
    const wall = startOfDay(year + years, month + months, day + days) + hour * 3600 + minute * 60 + second;
    return new Time(fromWallClock(wall, this.zone), this.nanos, this.zone);
  }

  /** Multiples count from the year 1. */
  private toMultiple(unit: bigint, nearest: boolean): Time {
    const past = unit > 0n ? (((this.instant - Time.ZERO.instant) % unit) + unit) % unit : 0n;
    return this.in(this.zone).add(nearest && unit > 0n && past * 2n >= unit ? unit - past : -past);
  }

  private parts(): Record<string, Callable> {
    const part = (name: keyof Civil): Callable => fn([], () => this.civil()[name]);
    const unix = (unit: bigint): Callable =>
      fn([], () => toInt((BigInt(this.seconds) * SECOND) / unit + BigInt(this.nanos) / unit));
    return {
      Year: part('year'),
      Month: fn([], () => new Ordinal('time.Month', this.civil().month, this.format('January'))),
      Day: part('day'),
      Hour: part('hour'),
      Minute: part('minute'),
      Second: part('second'),
      Nanosecond: fn([], () => this.nanos),
      Weekday: fn([], () => new Ordinal('time.Weekday', this.civil().weekday, WEEKDAYS[this.civil().weekday])),
      YearDay: part('yearDay'),
      Unix: unix(SECOND),
      UnixMilli: unix(1_000_000n),
      UnixMicro: unix(1000n),
      UnixNano: unix(1n),
      Location: fn([], () => new Location(this.zone)),
      IsZero: fn([], () => this.instant === Time.ZERO.instant),
      IsDST: fn([], () => this.zone.at(this.seconds).isDst),
      String: fn([], () => this.text()),
      GoString: fn([], () => this.goSyntax()),
      MarshalText: fn([], () => byteList(this.plain())),
      MarshalJSON: fn([], () => byteList(`"${this.plain()}"`)),
    };
  }

  private operations(): Record<string, Callable> {
    const inZone = (zone: Zone): Time => this.in(zone);
    return {
      Format: fn([STRING], (layout) => this.format(layout)),
      UTC: fn([], () => this.in(UTC)),
      In: fn([LOCATION], inZone),
      Local: fn([], function () {
        return inZone(localZone(this.context.env));
      }),
      Add: fn([DURATION], (nanos) => this.add(nanos)),
      AddDate: fn([INT, INT, INT], (years, months, days) => this.addDate(years, months, days)),
      Sub: fn([TIME], (other) => new Duration(this.since(other))),
      Before: fn([TIME], (other) => this.since(other) < 0n),
      After: fn([TIME], (other) => this.since(other) > 0n),
      Equal: fn([TIME], (other) => this.since(other) === 0n),
      Truncate: fn([DURATION], (unit) => this.toMultiple(unit, false)),
      Round: fn([DURATION], (unit) => this.toMultiple(unit, true)),
    };
  }
}

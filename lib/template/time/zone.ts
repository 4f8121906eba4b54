// Time zones: from the system's zone files as in Go, or from the runtime's own data on a machine without them.
import { statSync } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import type { Environment } from '../../system/context';
import { MIB, readBytes } from '../../system/files/read';
import { platform } from '../../system/host';
import { readZoneFile, type Period, type ZoneData } from './tzif';

export interface Zone extends ZoneData {
  name: string;
  isLocal?: true;
}

export function fixedZone(name: string, offset: number): Zone {
  const period = { abbreviation: name, offset, isDst: false };
  return { name, periods: [period], at: () => period };
}

export const UTC = fixedZone('UTC', 0);

const FOLDERS = ['/usr/share/zoneinfo', '/usr/share/lib/zoneinfo', '/usr/lib/locale/TZ'];

/** Each locale knows the abbreviations of its own region only. */
const LOCALES = ['en-US', 'en-GB', 'en-AU', 'en-IN', 'en-ZA', 'en-SG', 'ja'];

const loaded = new Map<string, ZoneData | undefined>();

function once(key: string, load: () => ZoneData | undefined): ZoneData | undefined {
  if (!loaded.has(key)) {
    try {
      loaded.set(key, load());
    } catch {
      // Whatever is wrong with a zone, Go treats it as unknown.
      loaded.set(key, undefined);
    }
  }
  return loaded.get(key);
}

function fromFile(path: string): ZoneData | undefined {
  const isSmallFile = (): boolean => statSync(path).isFile() && statSync(path).size < MIB;
  return once(`file ${path}`, () => (isSmallFile() ? readZoneFile(readBytes(path)) : undefined));
}

/** With no name, the machine's zone. */
function fromRuntime(timeZone?: string): ZoneData {
  const offsets = new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' });
  const names = LOCALES.map((locale) => new Intl.DateTimeFormat(locale, { timeZone, timeZoneName: 'short' }));
  const label = (format: Intl.DateTimeFormat, seconds: number): string => {
    const parts = format.formatToParts(Math.max(-8e15, Math.min(8e15, seconds * 1000)));
    return parts.find(({ type }) => type === 'timeZoneName')?.value ?? '';
  };
  function offsetAt(seconds: number): number {
    const [, sign, hours = 0, minutes = 0, rest = 0] =
      /(.)(\d\d):(\d\d)(?::(\d\d))?/.exec(label(offsets, seconds)) ?? [];
    return (sign === '+' || !sign ? 1 : -1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(rest));
  }
  function at(seconds: number): Period {
    const offset = offsetAt(seconds);
    const numeric = label(offsets, seconds).replace(/^GMT|:00$|:/g, '') || '+00';
    const abbreviation = names.map((format) => label(format, seconds)).find((name) => /^[A-Z]+$/.test(name)) ?? numeric;
    return { abbreviation, offset, isDst: [-1, 1].some((side) => offsetAt(seconds + side * 15_768_000) < offset) };
  }
  return { periods: [], at };
}

/** A zone such as `Europe/Paris`, if there is one of that name. */
function namedZone(name: string, env: Environment): Zone | undefined {
  if (name === '' || name === 'UTC') return UTC;
  if (name.includes('..') || !/^[\w+-][\w+/.-]*$/.test(name)) return undefined;
  const folders = env.ZONEINFO ? [env.ZONEINFO, ...FOLDERS] : FOLDERS;
  let data: ZoneData | undefined;
  for (const folder of folders) data ??= fromFile(join(folder, name));
  if (!data && !folders.some((folder) => fromFile(join(folder, 'UTC')))) data = once(name, () => fromRuntime(name));
  return data && { ...data, name };
}

export function localZone(env: Environment): Zone {
  const name = env.TZ?.replace(/^:/, '');
  if (name !== undefined && !isAbsolute(name)) return { ...(namedZone(name, env) ?? UTC), isLocal: true };
  const data = platform === 'win32' ? once('', fromRuntime) : fromFile(name ?? '/etc/localtime');
  return { ...UTC, ...(data && { ...data, name: name ?? 'Local' }), isLocal: true };
}

/** As in Sprig, an unknown zone is UTC. */
export const findZone = (name: string, env: Environment): Zone =>
  name === 'Local' ? localZone(env) : (namedZone(name, env) ?? UTC);

/** The moment at which a zone's clocks show `wall`, given as seconds from 1970 on those clocks. */
export const fromWallClock = (wall: number, zone: Zone): number => wall - zone.at(wall - zone.at(wall).offset).offset;

// Finds a date in a heading, and spells another date in the same way.

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const WEEKDAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const anyOf = (names: readonly string[]): string => names.map((name) => `${name}|${name.slice(0, 3)}`).join('|');

const WEEKDAY = `(?:(?<weekday>${anyOf(WEEKDAYS)})\\.?,? +)?`;
const NAME = `(?<name>${anyOf(MONTHS)}|Sept)(?<dot>\\.)?`;
const YEAR = '(?<year>(?:19|20)\\d\\d)';
const MONTH = '(?<month>1[0-2]|0?[1-9])';
const DAY = '(?<day>[12]\\d|3[01]|0?[1-9])(?<ordinal>st|nd|rd|th)?';
const CLOCK =
  '(?<clock>\\d\\d?:\\d\\d(?::\\d\\d)?)(?: ?(?<half>[AP]M))?(?: ?(?<zone>Z|[+-]\\d\\d:?\\d\\d|UTC|[A-Z]{2,3}T))?';
const LATER_CLOCK = `(?:(?:T|,? +)${CLOCK})?`;

/** The fuller spellings come first. In the two with `first` and `second`, either may be the day. */
const SPELLINGS = [
  `${WEEKDAY}${YEAR}(?:[-/.‐-–]|年 ?)${MONTH}(?:[-/.‐-–]|月 ?)${DAY}日?${LATER_CLOCK}`,
  `${WEEKDAY}${YEAR}[-/ ]${NAME}[-/ ]${DAY}${LATER_CLOCK}`,
  `${WEEKDAY}${NAME}[- ]+${DAY},? +${CLOCK} +${YEAR}`,
  `${WEEKDAY}${NAME}[-/ ]+${DAY}(?:, *|[-/ ]+)${YEAR}${LATER_CLOCK}`,
  `${WEEKDAY}${DAY}(?: of |\\.? +|[-/])${NAME}(?:, *|[-/ ]+)${YEAR}${LATER_CLOCK}`,
  `(?<first>[0-3]?\\d)[-/.](?<second>[0-3]?\\d)[-/.]${YEAR}`,
  '(?<first>[0-3]?\\d)/(?<second>[0-3]?\\d)/(?<year>\\d\\d)',
  `${YEAR}(?<month>1[0-2]|0[1-9])(?<day>[0-2]\\d|3[01])`,
  `${NAME},? +${YEAR}`,
  `${YEAR}[-/](?<month>1[0-2]|0[1-9])(?![-/.])`,
].map((source) => new RegExp(`(?<![a-z\\d]|\\d[.-])${source}(?![a-z\\d]|\\.\\d)`, 'di'));

export function findDate(text: string): RegExpExecArray | undefined {
  if (!/\d{4}|\d\/\d/.test(text)) return undefined;
  for (const spelling of SPELLINGS) {
    const found = spelling.exec(text);
    if (found) return found;
  }
  return undefined;
}

/** The text with spaces in the place of its date, so that all else stays where it is. */
export function withoutDate(text: string): string {
  const found = findDate(text);
  return found
    ? text.slice(0, found.index) + ' '.repeat(found[0].length) + text.slice(found.index + found[0].length)
    : text;
}

type Parts = Partial<Record<string, string>>;

const twoDigits = (number: number): string => String(number).padStart(2, '0');

function ordinalOf(day: number): string {
  if (day >= 11 && day <= 13) return 'th';
  return ['th', 'st', 'nd', 'rd'][day % 10] ?? 'th';
}

function inCaseOf(sample: string, word: string): string {
  if (sample === sample.toUpperCase()) return word.toUpperCase();
  return sample === sample.toLowerCase() ? word.toLowerCase() : word;
}

/** Only a number below ten shows whether a zero goes before it. */
function isPadded(samples: readonly Parts[], names: readonly string[]): boolean | undefined {
  const telling = samples.flatMap((parts) => names.map((name) => parts[name])).find((digits) => Number(digits) < 10);
  return telling === undefined ? undefined : telling.length === 2;
}

/** "May" is both long and short, and "June" and "July" are often left whole among short names. */
function monthName(samples: readonly Parts[], month: number): string {
  const names = samples.flatMap(({ name }) => name ?? []).filter((name) => !/^may$/i.test(name));
  const telling = names.find((name) => !/^ju(?:ne|ly)$/i.test(name)) ?? names[0] ?? 'January';
  const name = MONTHS[month] as string;
  return telling.length === 3 || /^sept$/i.test(telling) ? name.slice(0, 3) : name;
}

/** Only a number above twelve shows which is the day. With dots, the day is first by custom. */
function isDayFirst(samples: readonly Parts[], written: string): boolean | undefined {
  const telling = samples.find(({ first, second }) => Number(first) > 12 || Number(second) > 12);
  if (telling) return Number(telling.first) > 12;
  return written.includes('.') ? true : undefined;
}

/**
 * `date` in UTC, in the spelling of `model`. The dates in `others`, newest first, settle what the model leaves open.
 * Undefined where nothing tells the day from the month.
 */
export function spellDate(date: Date, model: RegExpExecArray, others: readonly string[]): string | undefined {
  const own: Parts = model.groups ?? {};
  const isAlike = (parts: Parts): boolean => !parts.name === !own.name && !parts.first === !own.first;
  const samples = [
    own,
    ...others
      .flatMap((text): Parts[] => {
        const parts = findDate(text)?.groups;
        return parts ? [parts] : [];
      })
      .filter(isAlike),
  ];
  const dayFirst = isDayFirst(samples, model[0]);
  if (own.first && dayFirst === undefined) return undefined;

  const padsAny = isPadded(samples, ['day', 'month', 'first', 'second']) ?? !own.name;
  const number = (name: string, value: number): string =>
    (isPadded(samples, [name]) ?? padsAny) ? twoDigits(value) : String(value);
  const [day, month, hour] = [date.getUTCDate(), date.getUTCMonth(), date.getUTCHours()];
  const name = monthName(samples, month);
  const clock = [own.half ? hour % 12 || 12 : hour, date.getUTCMinutes(), date.getUTCSeconds()];
  const spellers: Record<string, (old: string) => string> = {
    weekday: (old) => (WEEKDAYS[date.getUTCDay()] as string).slice(0, old.length === 3 ? 3 : undefined),
    year: (old) => String(date.getUTCFullYear()).slice(-old.length),
    name: (old) => inCaseOf(old, name),
    dot: () => (name === MONTHS[month] ? '' : '.'),
    month: () => number('month', month + 1),
    day: () => number('day', day),
    ordinal: () => ordinalOf(day),
    first: () => number('first', dayFirst ? day : month + 1),
    second: () => number('second', dayFirst ? month + 1 : day),
    clock: (old) => clock.slice(0, old.split(':').length).map(twoDigits).join(':'),
    half: (old) => inCaseOf(old, hour < 12 ? 'AM' : 'PM'),
    zone: (old) => (/\d|^Z$/.test(old) ? old.replace('-', '+').replace(/\d/g, '0') : 'UTC'),
  };

  let spelled = '';
  let at = model.index;
  for (const [part, place] of Object.entries(model.indices?.groups ?? {})) {
    if (!place) continue;
    spelled += model.input.slice(at, place[0]) + spellers[part]?.(own[part] ?? '');
    at = place[1];
  }
  return spelled + model.input.slice(at, model.index + model[0].length);
}

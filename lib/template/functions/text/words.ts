// Functions that know what a word is: case styles, abbreviation and wrapping.
import { decode, decodeLossy, encode, SPACE, STRAY_BYTE } from '../../model/bytes';
import { fn, INT, STRING, type Functions } from '../../model/callable';
import type { Callable } from '../../model/value';
import { checkBytes } from '../../model/limits';
import { lowerOf, titleOf, upperOf } from './letter-case';

const onText = (change: (text: string) => string): Callable =>
  fn([STRING], (bytes) => encode(change(decodeLossy(bytes))));

const AFTER_SPACE = `(?<![^${SPACE}])`;
const CONNECTOR = `[-_${SPACE}]`;
/** Chinese characters are letters to Unicode, but have no case to go by. */
const LOWER = String.raw`(?:(?![\p{Lu}\u3400-\u4d85\u4e00-\u9fcc\u{20000}-\u{2b81d}])\p{L})`;

/** One character of a class. Damaged ones, which U+FFFD or a stray byte stands for, go with the one after them. */
const DAMAGED = String.raw`[\ufffd\udc80-\udcff]`;
const [GAP, MARK, DIGIT, CAPITAL, SMALL] = [CONNECTOR, '\\p{P}', '\\p{N}', '\\p{Lu}', LOWER].map(
  (one) => `(?:${DAMAGED}{0,99}${one}(?:${DAMAGED}{1,99}$)?)`,
);

const WORD = new RegExp(
  [
    `(?<gap>${GAP}+)`,
    `(?<mark>${MARK}+)`,
    `(?<number>${DIGIT}+(?<unit>${SMALL}(?:${SMALL}|${DIGIT})*)?)`,
    `${CAPITAL}?${SMALL}+|${CAPITAL}+(?!${SMALL})`,
    `(?:(?!${GAP}|${MARK}|${DIGIT}|${CAPITAL}|${SMALL})[^])+`,
  ].join('|'),
  'gu',
);

/** A number stays with the word before it, unless letters follow: `Bld4Floor3rd` is `bld4_floor_3rd`. */
function separated(bytes: string, connector: string): string {
  let inWord = false;
  const parts = [...decode(bytes).matchAll(WORD)].map(({ 0: word, groups: { gap, mark, number, unit } = {} }) => {
    const joins = inWord && !gap && !mark && !(number && !unit);
    inWord = !gap && !mark;
    if (!gap && !/\p{Lu}/u.test(word)) return (joins ? connector : '') + word;
    const changed = word.replace(new RegExp(CONNECTOR, 'g'), connector).replace(/\p{Lu}/gu, lowerOf);
    return (joins ? connector : '') + changed.replace(STRAY_BYTE, '\ufffd');
  });
  return encode(parts.join(''));
}

/** Connectors at either end stay, and of several in a row only the last is dropped. */
function camel(text: string): string {
  const [lead = ''] = new RegExp(`^${CONNECTOR}*`).exec(text) ?? [];
  if (lead === text) return text + text.slice(-1);
  const letters = new RegExp(`(^|${CONNECTOR})?((?!${CONNECTOR})[^])`, 'gu');
  const change = (_: string, before: string | undefined, letter: string, at: number): string =>
    before === undefined && at > 0 ? lowerOf(letter) : upperOf(letter);
  return lead + text.slice(lead.length).replace(letters, change);
}

function abbreviate(text: string, width: number, wanted = 0): string {
  if (text.length <= width) return text;
  const start = Math.min(wanted, text.length - width + 3);
  if (start <= 4) return `${text.slice(0, width - 3)}...`;
  return `...${abbreviate(text.slice(start), width - 3)}`;
}

/** Breaks at the last space that fits. A longer word is cut if `cuts`, and else runs over. */
function wrap(text: string, wanted: number, lineEnd: string, cuts: boolean): string {
  const width = Math.max(wanted, 1);
  let wrapped = '';
  let start = 0;
  while (text.length - start > width) {
    if (text[start] === ' ') {
      start++;
      continue;
    }
    const fitting = text.slice(start, start + width + 1).lastIndexOf(' ');
    let end = start + fitting;
    if (fitting < 0) end = cuts ? start + width : text.indexOf(' ', start + width);
    if (end < 0) break;
    wrapped += text.slice(start, end) + (lineEnd || '\n');
    start = text[end] === ' ' ? end + 1 : end;
    checkBytes(wrapped.length);
  }
  return wrapped + text.slice(start);
}

const WORD_START = new RegExp(`(?<![\\w]|[^\\0-\\x7f${SPACE}])[^]`, 'gu');

const swap = (letter: string, at: number, text: string): string => {
  if (!/\p{Ll}/u.test(letter)) return lowerOf(letter);
  return at === 0 || new RegExp(`[${SPACE}]`).test(text.charAt(at - 1)) ? titleOf(letter) : upperOf(letter);
};

export const words: Functions = {
  title: onText((text) => text.replace(WORD_START, titleOf)),
  untitle: onText((text) => text.replace(new RegExp(`${AFTER_SPACE}[^]`, 'gu'), lowerOf)),
  swapcase: onText((text) => text.replace(/\p{LC}/gu, swap)),
  snakecase: fn([STRING], (text) => separated(text, '_')),
  kebabcase: fn([STRING], (text) => separated(text, '-')),
  camelcase: onText(camel),
  // Like nospace, this reads each byte as a character.
  initials: fn([STRING], (text) => encode(text.match(/(?<![^\t-\r \x85\xa0])[^\t-\r \x85\xa0]/g)?.join('') ?? '')),
  abbrev: fn([INT, STRING], (width, text) => (width < 4 ? text : abbreviate(text, width))),
  abbrevboth: fn([INT, INT, STRING], (start, width, text) =>
    width < (start > 0 ? 7 : 4) ? text : abbreviate(text, width, start),
  ),
  wrap: fn([INT, STRING], (width, text) => wrap(text, width, '\n', false)),
  wrapWith: fn([INT, STRING, STRING], (width, lineEnd, text) => wrap(text, width, lineEnd, true)),
};

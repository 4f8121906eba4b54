// A string in YAML, in the style that Go's yaml.v2 picks and with its line breaks.
import { decode, hex, isUtf8, toBuffer } from '../model/bytes';
import { isTimestamp, resolveScalar } from './yaml-scalar';

/** A line is folded at the first space past this column. */
const WIDTH = 80;
const BINARY_WIDTH = 70;

const UNPRINTABLE = /[^\n -~\xa0-\ud7ff\ue000-\ufefe\uff00-\ufffd]/;
const BREAK = String.raw`[\n\u2028\u2029]`;
const ANY_BREAK = /[\n\r\x85\u2028\u2029]/;
const NOT_PLAIN = new RegExp(String.raw`^(?:---|\.\.\.|[ #,[\]{}&*!|>'"%@\x60]|[?-](?: |$))|:(?: |$)| #| $|${BREAK}`);
const SPACE_THEN_BREAK = new RegExp(` ${BREAK}`);
const BREAK_THEN_SPACE = new RegExp(`${BREAK} `);
const BASE_60 = /^[-+]?\d[\d_]*(?::[0-5]?\d)+(?:\.[\d_]*)?$/;

const ESCAPES: Record<string, string> = {
  '\0': '0',
  '\x07': 'a',
  '\b': 'b',
  '\t': 't',
  '\n': 'n',
  '\v': 'v',
  '\f': 'f',
  '\r': 'r',
  '\x1b': 'e',
  '"': '"',
  '\\': '\\',
  '\x85': 'N',
  '\xa0': '_',
  '\u2028': 'L',
  '\u2029': 'P',
};

/** Where a string goes: the column it starts at, and how far its further lines are indented. A key has none. */
export interface ScalarPlace {
  column: number;
  indent?: number;
}

function escape(character: string): string {
  const code = character.codePointAt(0) ?? 0;
  const digits = (count: number): string => hex(code, count).toUpperCase();
  if (ESCAPES[character] !== undefined) return `\\${ESCAPES[character]}`;
  if (code <= 0xff) return `\\x${digits(2)}`;
  return code <= 0xffff ? `\\u${digits(4)}` : `\\U${digits(8)}`;
}

/** Only between double quotes can a fold take the first of several spaces. */
function fold(text: string, { column, indent }: ScalarPlace, escaping = false): string {
  if (indent === undefined || column + text.length <= WIDTH) return text;
  let lineStart = -column;
  return text.replace(escaping ? /(?<=[^ ]) (?=.)/gs : /(?<=[^ ]) (?=[^ ])/g, (space, at: number) => {
    if (at - lineStart <= WIDTH) return space;
    const mark = text[at + 1] === ' ' ? '\\' : '';
    lineStart = at + 1 - indent - mark.length;
    return `\n${' '.repeat(indent)}${mark}`;
  });
}

function doubleQuoted(text: string, place: ScalarPlace): string {
  // Go escapes every character of a string that starts with a byte-order mark.
  const unsafe = text.startsWith('\ufeff')
    ? /[^]/gu
    : /[^ !#-[\]-~\xa0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd]/gu;
  return `"${fold(text.replace(unsafe, escape), { ...place, column: place.column + 1 }, true)}"`;
}

function singleQuoted(text: string, { column, indent }: ScalarPlace): string {
  const lines = text.replaceAll("'", "''").split(/(?<=[\u2028\u2029])(?=[^\u2028\u2029])/);
  const folded = lines.map((line, i) => fold(line, { column: i === 0 ? column + 1 : (indent ?? 0), indent }));
  return `'${folded.join(' '.repeat(indent ?? 0))}'`;
}

function literal(text: string, indent: number): string {
  const hint = new RegExp(`^(?: |${BREAK})`).test(text) ? '2' : '';
  let ending = ANY_BREAK.test(text.slice(-1)) ? '' : '-';
  if (new RegExp(`(?:^|${BREAK})${BREAK}$`).test(text)) ending = '+';
  return `|${hint}${ending}\n${text.replace(/[^\n\u2028\u2029]+/g, (line) => ' '.repeat(indent) + line)}`;
}

function binary(bytes: string): string {
  const text = toBuffer(bytes).toString('base64');
  return text.length < BINARY_WIDTH ? text : text.replace(new RegExp(`.{1,${BINARY_WIDTH}}`, 'g'), '$&\n');
}

/** Whether a string can be a key before a colon, rather than after a question mark. */
export function isSimpleKey(bytes: string): boolean {
  const text = isUtf8(bytes) ? bytes : binary(bytes);
  return text.length <= 128 && !ANY_BREAK.test(decode(text));
}

/** The result is text, not bytes. */
export function yamlString(bytes: string, place: ScalarPlace): string {
  if (!isUtf8(bytes)) {
    const text = binary(bytes);
    return `!!binary ${text.includes('\n') ? literal(text, place.indent ?? 0) : text}`;
  }
  const text = decode(bytes);
  if (UNPRINTABLE.test(text) || SPACE_THEN_BREAK.test(text)) return doubleQuoted(text, place);
  if (text.includes('\n')) return text.endsWith(' ') ? doubleQuoted(text, place) : literal(text, place.indent ?? 0);
  const meansMore = typeof resolveScalar(text) !== 'string' || isTimestamp(text) || BASE_60.test(text);
  if (meansMore || BREAK_THEN_SPACE.test(text)) return doubleQuoted(text, place);
  return NOT_PLAIN.test(text) ? singleQuoted(text, place) : fold(text, place);
}

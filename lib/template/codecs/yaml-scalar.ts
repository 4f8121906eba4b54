// What a plain YAML scalar means to Go's yaml.v2, which follows YAML 1.1: `yes` is true, and `010` is eight.
import { parseBigInt, parseFloat64 } from '../model/numbers';
import { fitsInt, Float, toInt, type Value } from '../model/value';
import { daysIn } from '../time/calendar';

const SPELLINGS: [string, Value][] = [
  ['y Y yes Yes YES on On ON true True TRUE', true],
  ['n N no No NO off Off OFF false False FALSE', false],
  [' ~ null Null NULL', null],
  ['.nan .NaN .NAN', new Float(NaN)],
  ['.inf .Inf .INF +.inf +.Inf +.INF', new Float(Infinity)],
  ['-.inf -.Inf -.INF', new Float(-Infinity)],
];

const WORDS = new Map(SPELLINGS.flatMap(([words, value]) => words.split(' ').map((word) => [word, value])));

const LONGEST_WORD = 'false'.length;

const FLOAT = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:e[-+]?\d+)?$/i;
const CLOCK = String.raw`(?:[01]?\d|2[0-3]):[0-5]?\d:[0-5]?\d(?:[.,]\d+)?`;
const TIMESTAMP = new RegExp(
  String.raw`^(\d{4})-(0?[1-9]|1[0-2])-(\d\d?)(?:[Tt]${CLOCK}(?:Z|[+-]\d\d:\d\d)| +${CLOCK})?$`,
);

export function isTimestamp(text: string): boolean {
  // Compiling the pattern takes longer than a small file does to read.
  if (text[4] !== '-' || Number.isNaN(Number(text[0]))) return false;
  const [, year, month, day] = TIMESTAMP.exec(text) ?? [];
  return Number(day) >= 1 && Number(day) <= daysIn(Number(year), Number(month));
}

/** The text itself where it means nothing else. */
export function resolveScalar(text: string): Value {
  const word = text.length <= LONGEST_WORD ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  if (!/^[\d+.-]/.test(text)) return text;
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  // A version such as 1.2.3 is no number.
  if (text.indexOf('.') !== text.lastIndexOf('.')) return text;
  const digits = text.startsWith('.') ? text : text.replaceAll('_', '');
  const whole = parseBigInt(digits);
  if (whole !== undefined && fitsInt(whole)) return toInt(whole);
  if (whole !== undefined && /^\d/.test(digits) && whole < 2n ** 64n) return whole;
  const float = text.startsWith('.') || FLOAT.test(digits) ? parseFloat64(digits) : undefined;
  return float === undefined ? text : new Float(float);
}

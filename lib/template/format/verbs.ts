// One value under one of printf's verbs.
import { encodeRune, hex, isRune, runeCount, runesOf, toBuffer } from '../model/bytes';
import { checkBytes } from '../model/limits';
import { Complex, Float, GoObject, isDict, isInt, isList, sortedEntries, typeOf } from '../model/value';
import type { Dict, Int, List, Value } from '../model/value';
import { formatSize, isNegative } from './float';
import { fitsBackquotes, isPrintable, quote } from './quote';

export interface Spec {
  verb: string;
  plus: boolean;
  minus: boolean;
  sharp: boolean;
  space: boolean;
  zero: boolean;
  /** `%#v`. */
  goSyntax: boolean;
  width?: number;
  precision?: number;
}

const BASES: Record<string, number> = { v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 };

function pad(text: string, { width, minus, zero }: Spec, zeros = zero): string {
  if (!width) return text;
  const padding = (zeros ? '0' : ' ').repeat(Math.max(0, width - runeCount(text)));
  return minus ? text + padding : padding + text;
}

function signFor(negative: boolean, { plus, space }: Spec): string {
  if (negative) return '-';
  if (plus) return '+';
  return space ? ' ' : '';
}

function codePoint(value: Int, spec: Spec): string {
  const code = BigInt.asUintN(64, BigInt(value));
  const digits = code
    .toString(16)
    .toUpperCase()
    .padStart(Math.max(4, spec.precision ?? 0), '0');
  const withCharacter = spec.sharp && isRune(Number(code)) && isPrintable(String.fromCodePoint(Number(code)));
  return pad(`U+${digits}${withCharacter ? ` '${encodeRune(Number(code))}'` : ''}`, spec, false);
}

function integer(value: Int, spec: Spec): string | undefined {
  const { verb, sharp, precision, width } = spec;
  if (verb === 'c') return pad(encodeRune(Number(value)), spec);
  if (verb === 'q') return pad(quote(encodeRune(Number(value)), spec.plus, "'"), spec);
  if (verb === 'U') return codePoint(value, spec);
  const base = BASES[verb];
  if (!base) return undefined;
  if (precision === 0 && value === 0) return pad('', spec, false);
  const sign = signFor(value < 0, spec);
  const least = precision ?? (spec.zero && width ? width - sign.length : 0);
  let digits = (value < 0 ? -value : value).toString(base).padStart(least, '0');
  if (sharp && base === 8) digits = digits.replace(/^0?/, '0');
  else if (sharp && base !== 10) digits = `0${verb}${digits}`;
  return pad(sign + (verb === 'O' ? '0o' : '') + (verb === 'X' ? digits.toUpperCase() : digits), spec, false);
}

/** The `#` flag keeps the decimal point and, for some verbs, the trailing zeros. */
function withPoint(text: string, { verb, precision }: Spec): string {
  const [, mantissa = '', exponent = ''] = (/x/i.test(verb) ? /^([^p]*)(.*)$/ : /^([^e]*)(.*)$/).exec(text) ?? [];
  const wanted = 'vgGx'.includes(verb) ? (precision ?? 6) : 0;
  const significant = mantissa === '0' ? 1 : mantissa.replace('.', '').replace(/^0+/, '').length;
  return mantissa + (mantissa.includes('.') ? '' : '.') + '0'.repeat(Math.max(0, wanted - significant)) + exponent;
}

function float(value: number, spec: Spec): string | undefined {
  const { verb, width = 0 } = spec;
  if (!/^[vbeEfFgGxX]$/.test(verb)) return undefined;
  const sign = signFor(isNegative(value), spec);
  if (!Number.isFinite(value)) return pad(Number.isNaN(value) ? `${sign}NaN` : `${sign || '+'}Inf`, spec, false);
  let text = formatSize(Math.abs(value), verb === 'v' ? 'g' : verb.toLowerCase(), spec.precision);
  if (spec.sharp && verb !== 'b') text = withPoint(text, spec);
  if (verb < 'a') text = text.toUpperCase();
  return spec.zero ? sign + text.padStart(width - sign.length, '0') : pad(sign + text, spec);
}

function hexBytes(bytes: string, spec: Spec): string {
  const used = bytes.slice(0, spec.precision);
  const prefix = spec.sharp && used ? '0x' : '';
  checkBytes(used.length * 2);
  const digits = toBuffer(used).toString('hex');
  const text = prefix + (spec.space ? digits.replace(/..(?=.)/g, `$& ${prefix}`) : digits);
  return pad(spec.verb === 'X' ? text.toUpperCase() : text, spec);
}

function string(value: string, spec: Spec): string | undefined {
  const { verb, precision } = spec;
  if (verb === 'x' || verb === 'X') return hexBytes(value, spec);
  const text =
    precision === undefined
      ? value
      : runesOf(value.slice(0, precision * 4))
          .slice(0, precision)
          .join('');
  if (verb === 'q' || spec.goSyntax)
    return pad(spec.sharp && fitsBackquotes(text) ? `\`${text}\`` : quote(text, spec.plus), spec);
  return verb === 's' || verb === 'v' ? pad(text, spec) : undefined;
}

function collection(value: List | Dict, spec: Spec): string {
  const item = (inner: Value): string => {
    if (inner === null) return spec.goSyntax ? 'interface {}(nil)' : '<nil>';
    return spec.goSyntax && value.element === 'uint8' ? `0x${hex(Number(inner), 1)}` : formatValue(inner, spec);
  };
  const parts = isList(value) ? value.map(item) : sortedEntries(value).map((entry) => entry.map(item).join(':'));
  if (spec.goSyntax) return typeOf(value) + (value.isNil ? '(nil)' : `{${parts.join(', ')}}`);
  return `${isDict(value) ? 'map' : ''}[${parts.join(' ')}]`;
}

function object(value: GoObject, spec: Spec): string | undefined {
  const source = spec.goSyntax ? value.goSyntax() : undefined;
  if (source !== undefined) return pad(source, spec);
  if (value.int !== undefined && (spec.goSyntax || !'vsqxX'.includes(spec.verb))) return integer(value.int, spec);
  return string(value.text(), spec);
}

/** Undefined where the verb does not suit the value. */
function formatIfSuitable(value: Value, spec: Spec): string | undefined {
  const { verb } = spec;
  if (verb === 'T')
    return string(typeOf(value), { ...spec, verb: 's', precision: value === null ? undefined : spec.precision });
  if (verb === 'p' || verb === 'w') return undefined;
  if (typeof value === 'string') return string(value, spec);
  if (isInt(value)) return integer(value, spec);
  if (value === null) return verb === 'v' ? pad('<nil>', spec) : undefined;
  if (typeof value === 'boolean') return verb === 'v' || verb === 't' ? pad(String(value), spec) : undefined;
  if (value instanceof Float) return float(value.value, spec);
  if (value instanceof GoObject) return object(value, spec);
  if (value instanceof Complex) {
    const real = float(value.real, spec);
    return real && `(${real}${float(value.imaginary, { ...spec, plus: true })}i)`;
  }
  const isText = isList(value) && value.element === 'uint8' && 'sqxX'.includes(verb);
  return isText
    ? string(value.map((byte) => String.fromCharCode(Number(byte))).join(''), spec)
    : collection(value, spec);
}

export function formatValue(value: Value, spec: Spec): string {
  const text = formatIfSuitable(value, spec);
  if (text !== undefined) return text;
  if (value === null) return `%!${spec.verb}(<nil>)`;
  const raw = value instanceof GoObject ? (value.int ?? value) : value;
  return `%!${spec.verb}(${typeOf(value)}=${formatValue(raw, { ...spec, verb: 'v' })})`;
}

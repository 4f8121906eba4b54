// Floats as Go writes them. JavaScript rounds an exact half up where Go rounds it to even, so digits are worked out
// here.

/** 0.`digits` × 10^`point`. No digits stand for zero. */
interface Decimal {
  digits: string;
  point: number;
}

const ZERO: Decimal = { digits: '', point: 1 };

function trimmed(digits: string, point: number): Decimal {
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return end === 0 ? ZERO : { digits: digits.slice(0, end), point };
}

/** The fewest digits that read back as the same float. */
export function shortestDecimal(size: number): Decimal {
  const [mantissa = '', power] = size.toExponential().split('e');
  return trimmed(mantissa.replace('.', ''), Number(power) + 1);
}

/** `size` is `mantissa` × 2^`power`. */
function binaryParts(size: number): { mantissa: bigint; power: number } {
  const bits = new BigUint64Array(new Float64Array([size]).buffer)[0] ?? 0n;
  const biased = Number(bits >> 52n);
  const fraction = bits & (2n ** 52n - 1n);
  return { mantissa: biased === 0 ? fraction : fraction + 2n ** 52n, power: Math.max(biased, 1) - 1075 };
}

function exactDecimal(size: number): Decimal {
  const { mantissa, power } = binaryParts(size);
  const digits = String(power >= 0 ? mantissa << BigInt(power) : mantissa * 5n ** BigInt(-power));
  return trimmed(digits, digits.length + Math.min(power, 0));
}

function rounded({ digits, point }: Decimal, keep: number): Decimal {
  if (keep >= digits.length) return { digits, point };
  if (keep < 0) return ZERO;
  const kept = BigInt(digits.slice(0, keep));
  const dropped = digits.slice(keep);
  const result = String(dropped > '5' || (dropped === '5' && kept % 2n === 1n) ? kept + 1n : kept);
  return trimmed(result, point + result.length - keep);
}

const signed = (power: number, width: number): string =>
  (power < 0 ? '-' : '+') + String(Math.abs(power)).padStart(width, '0');

function scientific({ digits, point }: Decimal, decimals: number): string {
  const all = digits.padEnd(decimals + 1, '0');
  return `${all.charAt(0)}${decimals > 0 ? '.' : ''}${all.slice(1)}e${signed(point - 1, 2)}`;
}

function positional({ digits, point }: Decimal, decimals: number): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '0';
  const fraction = point < 0 ? '0'.repeat(-point) + digits : digits.slice(point);
  return decimals > 0 ? `${whole}.${fraction.padEnd(decimals, '0')}` : whole;
}

/** Whichever notation is compact. The shortest form turns scientific at 10^`threshold`. */
function general(size: number, precision: number | undefined, threshold: number): string {
  const decimal = precision === undefined ? shortestDecimal(size) : rounded(exactDecimal(size), precision || 1);
  const { digits, point } = decimal;
  const limit = precision === undefined ? threshold : precision || 1;
  if (point < -3 || point > limit) return scientific(decimal, digits.length - 1);
  return positional(decimal, digits.length - point);
}

function hexadecimal(size: number, precision?: number): string {
  let { mantissa, power } = binaryParts(size);
  if (mantissa === 0n) power = -52;
  while (mantissa !== 0n && mantissa < 2n ** 52n) {
    mantissa *= 2n;
    power--;
  }
  if (precision !== undefined && precision < 13) {
    const unit = 16n ** BigInt(13 - precision);
    const kept = mantissa / unit;
    const twiceDropped = (mantissa % unit) * 2n;
    mantissa = (twiceDropped > unit || (twiceDropped === unit && kept % 2n === 1n) ? kept + 1n : kept) * unit;
    if (mantissa === 2n ** 53n) {
      mantissa = 2n ** 52n;
      power++;
    }
  }
  const digits = mantissa.toString(16).padStart(14, '0');
  const fraction = digits
    .slice(1)
    .replace(/0+$/, '')
    .padEnd(precision ?? 0, '0');
  return `0x${digits.charAt(0)}${fraction && '.'}${fraction}p${signed(power + 52, 2)}`;
}

/** A finite number without its sign, for one of the verbs `b`, `e`, `f`, `g` and `x`. */
export function formatSize(size: number, verb: string, precision?: number): string {
  if (verb === 'g') return general(size, precision, 6);
  if (verb === 'x') return hexadecimal(size, precision);
  if (verb === 'b') return `${binaryParts(size).mantissa}p${signed(binaryParts(size).power, 1)}`;
  const exact = exactDecimal(size);
  const decimals = precision ?? 6;
  if (verb === 'e') return scientific(rounded(exact, decimals + 1), decimals);
  return positional(rounded(exact, exact.point + decimals), decimals);
}

export const isNegative = (number: number): boolean => number < 0 || Object.is(number, -0);

/** As `%v` prints it. */
export function showFloat(number: number): string {
  if (Number.isNaN(number)) return 'NaN';
  if (!Number.isFinite(number)) return number > 0 ? '+Inf' : '-Inf';
  return (isNegative(number) ? '-' : '') + formatSize(Math.abs(number), 'g');
}

/** A finite number with all its digits and no exponent. */
export function plainFloat(number: number): string {
  const decimal = shortestDecimal(Math.abs(number));
  return (isNegative(number) ? '-' : '') + positional(decimal, decimal.digits.length - decimal.point);
}

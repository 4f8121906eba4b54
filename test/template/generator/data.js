// Strings, numbers and nested data, chosen to sit on the edges of Go's rules.
const words = (text) => text.split(' ');

const PIECES = [
  ...words(
    'a b z A B Z ab Hello world HTTP x1 0 1 9 10 007 - _ . , : / \\ " \' ` % $ & < > = + * ? # @ ! | ( ) [ ] { }',
  ),
  ...[' ', ' ', ' ', '  ', '\t', '\n', '\r', '\0', '\x1b', '\x7f'],
  ...words('é É ß ǆ İ ı Σ ς я 中 ☕ 😀 \u00a0 \u0085 \u2028 \u200b \ufeff \ufffd \u0301 ٣'),
];
const NUMERALS = words(
  '0 1 -1 42 +7 007 08 0x1F 0b11 0o17 1_000 1.0 1.50 .5 5. 1e3 1E-2 -0 0.1 inf -Inf NaN 1e999 0x1p4 9007199254740993 ' +
    '9223372036854775807 -9223372036854775808 9223372036854775808 18446744073709551616 1__0 _1 1a',
);
const YAML_WORDS = [
  ...words(
    'y N yes No on OFF true null Null ~ .inf .NaN << = --- ... - ? : # 12:30 1:2:3 190:20:30.15 2024-01-02 2024-1-2',
  ),
  ...['2024-13-02', '2023-02-30', '2024-01-02T03:04:05Z', '2024-01-02 03:04:05', '- a', 'a: b', 'a #b', '? a', ''],
];
const FLOATS = words(
  '0.0 -0.0 0.5 1.5 2.5 -2.5 0.1 0.125 1.005 3.14159 100.0 1e3 123456.0 1e6 1234567.5 1e20 1e21 1.5e30 0.0001 1e-5 1e-7 ' +
    '99.995 0.045 999999.5 5e-324 1.7976931348623157e308 9007199254740993.0',
);
const INTEGERS = words(
  '0 1 2 3 -1 -7 10 65 233 255 9749 55296 128512 1000000 4294967296 9007199254740993 9223372036854775807',
);

/** A Go string literal. */
const literal = (text) => JSON.stringify(text);

function makers(random) {
  const { pick, int, some, either, text, chance } = random;
  const prose = () =>
    some(5, 40, () => text(1, 3, words("a to the over quick é x: it's"))).join(pick([' ', ' ', ' ', '  ']));
  const string = () =>
    either(
      () => text(0, 4, PIECES),
      () => text(2, 12, PIECES),
      () => text(1, 8, [...words('a b A B c1 2 _ - é')]),
      () => pick(NUMERALS),
      () => pick(YAML_WORDS),
      () => (chance(0.3) ? text(0, 1, PIECES) + prose() + text(0, 2, PIECES) : text(1, 6, ['a', 'b c', ' ', '\n'])),
    );
  const float = () => (chance(0.6) ? pick(FLOATS) : `${int(-999, 999)}.${int(0, 9999)}e${int(-9, 9)}`);
  const integer = () => (chance(0.6) ? pick(INTEGERS) : String(int(-300, 300)));
  // With a letter after a digit, Go's order of YAML keys can go round in a circle, and then varies from run to run.
  const key = () =>
    (chance(0.8) ? text(1, 2, words('a b B 1 2 10 _')) : string()).replace(/(?<=\p{Nd})(?=\p{L})|(?<=\d{18})/gu, '-');
  /** JSON text, so that numbers keep their spelling. */
  function json(depth) {
    const scalar = () =>
      either(
        () => literal(string()),
        () => literal(string()),
        integer,
        float,
        () => pick(words('true false null')),
      );
    if (depth === 0 || chance(0.3)) return scalar();
    return chance(0.4) ? `[${some(0, 3, () => json(depth - 1)).join(',')}]` : object(depth);
  }
  const object = (depth) => `{${some(0, 4, () => `${literal(key())}:${json(depth - 1)}`).join(',')}}`;
  /** Sometimes with bytes that are not UTF-8. */
  const stringLiteral = () =>
    literal(string()).replace(/"$/, chance(0.05) ? `${pick(['\\xff', '\\xc3', '\\xe2\\x82a'])}"` : '"');
  return { string, stringLiteral, float, integer, key, json, object };
}

module.exports = { words, literal, makers, NUMERALS, YAML_WORDS };

// Calls of every function whose result is not random, with arguments of the right types and now and then a wrong one.
const { literal, makers, NUMERALS, words } = require('./data');

/**
 * By their parameters: s string, p short string, i small integer, n number, a anything, l list, d dict, k key, b bool.
 */
const SIGNATURES = {
  s: 'upper lower title untitle swapcase trim nospace initials snakecase kebabcase camelcase b64enc b32enc sha1sum sha256sum adler32sum regexQuoteMeta html js urlquery',
  w: 'snakecase kebabcase camelcase title swapcase',
  ps: 'trimAll trimall trimPrefix trimSuffix contains hasPrefix hasSuffix split splitList',
  is: 'repeat trunc abbrev wrap indent nindent',
  iis: 'substr abbrevboth',
  ips: 'wrapWith',
  pis: 'splitn',
  pps: 'replace',
  ppi: 'plural',
  pl: 'join',
  a: 'toString toStrings sortAlpha empty typeOf kindOf not len quote squote html js urlquery',
  aa: 'quote squote cat print println default coalesce all any list tuple deepEqual eq ne lt le gt ge and or index',
  aab: 'ternary',
  pa: 'required typeIs typeIsLike kindIs',
  n: 'add1 add1f floor ceil int int64 float64 toDecimal',
  nn: 'add sub mul div mod max min biggest addf subf mulf divf maxf minf',
  nnn: 'add mul addf subf mulf divf',
  ni: 'round',
  nif: 'round',
  N: 'atoi',
  i: 'until seq',
  ii: 'seq',
  iii: 'untilStep seq',
  l: 'first last rest initial reverse uniq compact sortAlpha toStrings mustFirst mustLast mustRest mustInitial mustReverse mustUniq mustCompact',
  la: 'append push prepend without mustAppend mustPush mustPrepend mustWithout',
  al: 'has mustHas',
  ll: 'concat deepEqual',
  li: 'index',
  il: 'chunk mustChunk',
  d: 'deepCopy mustDeepCopy',
  dk: 'get hasKey unset pick omit index',
  dka: 'set',
  kdd: 'pluck',
  kkad: 'dig',
  dd: 'merge mergeOverwrite mustMerge mustMergeOverwrite deepEqual',
  ddd: 'merge mergeOverwrite',
  aaa: 'dict',
  P: 'base dir ext clean isAbs osBase osDir osExt osClean osIsAbs',
  B: 'b64dec b32dec',
  E: 'expandenv env',
};
const CALLS = Object.entries(SIGNATURES).flatMap(([params, names]) => words(names).map((name) => [name, params]));

exports.functions = (random) => {
  const { pick, some, text, either, chance, int } = random;
  const { stringLiteral, float, integer, json } = makers(random);
  const values = [];
  const given = (jsonText) => `.v${values.push(jsonText) - 1}`;
  const item = () => pick(['1', '1', '0', '1.0', '"a"', '"b"', '""', 'null', 'false', '[]', '[1]', '{}', '{"a":1}']);
  const dict = (depth) =>
    `{${[...'abc'].filter(() => chance(0.6)).map((key) => `"${key}":${depth > 0 && chance(0.4) ? dict(depth - 1) : item()}`)}}`;
  const ARGUMENTS = {
    s: stringLiteral,
    w: () => literal(text(0, 7, [...words('a bc A BC Ab 1 23 _ - . ! + é É 中'), ' '])),
    p: () => literal(pick([...words('a b , ab é \\ - 0 string int'), '', ' ', '\n'])),
    i: () => String(int(-3, 12)),
    f: () => pick(words('0.5 0.1 0.9 1')),
    N: () => literal(pick(NUMERALS)),
    n: () => either(integer, integer, float, float, ARGUMENTS.N, ARGUMENTS.a),
    b: () => pick(['true', 'false']),
    k: () => literal(pick([...'abcx'])),
    a: () =>
      either(
        () => given(item()),
        () => given(item()),
        () => given(json(2)),
        () => pick(['.absent', 'nil', '(rest list)']),
      ),
    l: () =>
      chance(0.8) ? given(`[${some(0, 5, item)}]`) : pick(['(splitList "," "b,a,b")', '(until 3)', '(rest list)']),
    d: () => (chance(0.95) ? given(dict(2)) : pick(['.absent', '(split "," "a")'])),
    P: () => literal(text(0, 6, words('/ / . .. a b.c .d'))),
    B: () => literal(text(0, 5, [...words('YQ MF RGG AAAA AAAAAAAA = == === a ! /'), '\n'])),
    E: () => literal(text(0, 5, [...words('$ $ { } TZ HOME x 1 _ - * é'), ' '])),
  };
  const [name, params] = pick(CALLS);
  const args = [...params].map((param) => ARGUMENTS[chance(0.02) ? 'a' : param]());
  const call = `${name} ${args.slice(0, chance(0.01) ? -1 : undefined).join(' ')}`;
  const template = `{{$r := ${call}}}{{$r}}|{{printf "%#v" $r}}${/^(?:merge|set|unset|sort)/.test(name) ? '|{{.v0}}' : ''}`;
  return { template, values: `{${values.map((value, i) => `"v${i}":${value}`)}}` };
};

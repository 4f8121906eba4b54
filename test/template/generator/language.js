// Cases for the template language: token soup, whole programs, and printf.
const { literal, makers, NUMERALS, words } = require('./data');

const TOKENS = [
  ...words(
    '{{ }} {{ }} {{- -}} /* */ ( ) | , := = . .a .m .m.k .l $ $x $y if else end range with define template block',
  ),
  ...words('break continue nil true print len not and or eq 1 -1 1.5 1i \'a\' "s" `r` " \' \\ - + é x'),
  ...[' ', ' ', ' ', ' ', ' ', ' ', '\n', '{{end}}', '{{else}}', '{{$x := 1}}'],
];
const SMALL_VALUES =
  '{"a":1,"s":"x","z":0,"n":null,"f":0.5,"l":[1,null,"b",{"k":2}],"e":[],"m":{"k":"v","n":null,"b":[0,1]}}';

exports.syntax = ({ text, either, pick }) => ({
  values: SMALL_VALUES,
  template: either(
    () => text(1, 12, TOKENS),
    () => `{{$x := 2}}a {{${text(1, 7, TOKENS.slice(4))}}} b`,
    () => `{{${pick(['if', 'range', 'with'])} ${text(1, 6, TOKENS.slice(8))}}}a{{end}}`,
    () => `{{${text(1, 4, [...NUMERALS, ...words('+ - . e i x p _ 0')])} | printf "%T %[1]v"}}`,
    () =>
      `{{${pick(['"', "'"]).replace(/./, (mark) => mark + text(0, 3, words('\\ \\ a n x u U 0 7 00e9 ff " \' é')) + mark)} | printf "%x"}}`,
  ),
});

exports.programs = ({ pick, some, either, chance }) => {
  const operand = (depth) =>
    depth > 0 && chance(0.3)
      ? `(${pipeline(depth - 1)})${pick(['', '', '', '.k'])}`
      : pick(
          words(
            '. . .k $x $y $x.k $.a $.s $.z $.n $.f $.l $.e $.m $.m.k $.m.n $.m.b $.q $.q.r 0 1 "" "k" true false 0.5',
          ),
        );
  const call = (depth, piped) => {
    const [name, count] = pick([
      ['and', 2],
      ['or', 3],
      ['not', 1],
      ['print', 2],
      ['list', 2],
      ['default', 2],
      ['kindOf', 1],
      ['print', 1],
      ['or', 2],
      ['empty', 1],
      ['eq', 2],
      ['lt', 2],
      ['index', 2],
      ['len', 1],
    ]);
    return [name, ...some(count - piped, count - piped, () => (chance(0.03) ? 'nil' : operand(depth)))].join(' ');
  };
  const pipeline = (depth) =>
    [chance(0.65) ? operand(depth) : call(depth, 0), ...some(0, chance(0.2) ? 2 : 0, () => call(depth, 1))].join(' | ');
  const action = (inside) => `${pick(['{{', '{{', '{{- '])}${inside}${pick(['}}', '}}', ' -}}'])}`;
  const declared = () => pick(['', '', '', '$x := ', '$y = ']);
  const block = (depth, looping) => some(1, 3, () => node(depth, looping)).join('');
  const otherwise = (depth, looping) => (chance(0.4) ? action('else') + block(depth, looping) : '') + action('end');
  function node(depth, looping) {
    const simple = [() => pick(['a', ' b ', '\n']), () => action(declared() + pipeline(1)), () => action(pipeline(2))];
    if (looping && chance(0.15)) return action(pick(['break', 'continue']));
    if (depth === 0) return either(...simple);
    const elseIf = () => (chance(0.3) ? action(`else if ${pipeline(1)}`) + block(depth - 1, looping) : '');
    return either(
      ...simple,
      () =>
        action(`if ${declared()}${pipeline(1)}`) + block(depth - 1, looping) + elseIf() + otherwise(depth - 1, looping),
      () => action(`with ${declared()}${pipeline(1)}`) + block(depth - 1, looping) + otherwise(depth - 1, looping),
      () =>
        action(`range ${pick(['', '$x := ', '$y, $x := '])}${pick(words('$.l $.e $.m $.q $.n $.m.b'))}`) +
        block(depth - 1, true) +
        otherwise(depth - 1, looping),
      () => action(`${pick(['template', 'include'])} "t" ${operand(1)}`),
    );
  }
  const start = '{{$x := .m}}{{$y := 0}}';
  return { values: SMALL_VALUES, template: `{{define "t"}}<{{.}}{{$}}>{{end}}${start}${block(3, false)}` };
};

exports.printf = (random) => {
  const { pick, some, text, either, chance, int } = random;
  const { stringLiteral, float, integer, json } = makers(random);
  const index = () => (chance(0.06) ? pick(words('[1] [2] [0] [9] [x] [ []')) : '');
  const measure = () => (chance(0.07) ? '*' : String(int(0, 14)));
  const verb = () => pick(chance(0.9) ? [...'vvvsssdddqxXfffeEgGbocUOtTF'] : [...'%zwé!', '']);
  const directive = () =>
    `%${text(0, 2, [...'+-# 0'])}${index()}${chance(0.5) ? measure() : ''}${chance(0.35) ? `.${index()}${chance(0.9) ? measure() : ''}` : ''}${index()}${verb()}`;
  const special = () =>
    pick([
      'nil',
      'true',
      '.v',
      '.v',
      '1.5i',
      '(float64 "inf")',
      '(float64 "nan")',
      '(splitList "," "a,b")',
      '(until 2)',
      '(rest list)',
    ]);
  const format = some(1, chance(0.8) ? 1 : 3, directive);
  const args = some(format.length, format.length + (chance(0.1) ? 1 : 0), () =>
    either(stringLiteral, float, float, integer, special),
  );
  return { values: `{"v":${json(2)}}`, template: `{{printf ${literal(format.join('|'))} ${args.join(' ')}}}` };
};

// Values stay what was typed, and a missing one never becomes output in silence.
const fc = require('fast-check');
const { stringify } = require('yaml');
const { toJson } = require('../../lib/template/codecs/json');
const { readYaml } = require('../../lib/template/codecs/yaml-read');
const { inProcess } = require('./render');

const VALUES = 'tag: 3\nold: 1.5\ndebug: true\nservers:\n- port: 80\n- port: 81\nprobe: {path: /}\n';

test.each([
  [{ settings: ['tag=3.10', 'old=20240101'] }, '{{toJson .tag}} {{toJson .old}}', '"3.10" "20240101"'],
  [{ settings: ['tag=007', 'old=2.0'] }, '{{.tag}} {{.old}}', '007 2.0'],
  [{ settings: ['tag=4', 'old=2.5'] }, '{{toJson .tag}} {{toJson .old}}', '4 2.5'],
  [{ settings: ['debug=no'] }, '{{if .debug}}on{{else}}off{{end}}', 'off'],
  [{ settings: ['debug=auto'] }, '{{.debug}}', 'auto'],
  [
    { settings: ['servers[0].port=1', 'servers.1.host=b'] },
    '{{toJson .servers}}',
    '[{"port":1},{"host":"b","port":81}]',
  ],
  [{ settings: ['a\\[0]=x', 'codes.404=y'] }, '{{index . "a[0]"}} {{toJson .codes}}', 'x {"404":"y"}'],
  [
    { jsonSettings: ['probe=null', 'no.such=null', 'a.b=[1,true]'] },
    '{{hasKey . "probe"}} {{hasKey . "no"}} {{.a.b}}',
    'false false [1 true]',
  ],
])('%j', async (options, template, output) =>
  expect(await inProcess(template, { valueFiles: ['v.yaml'], ...options }, { 'v.yaml': VALUES })).toEqual({
    output,
    warnings: [],
  }),
);

test('-set prints back whatever replaces a number', () =>
  fc.assert(
    fc.asyncProperty(fc.stringMatching(/^[-+]?[0-9._ex]{1,22}$/), fc.constantFrom(1, 1.5), async (text, held) => {
      const { output } = await inProcess('{{.n}}', { jsonSettings: [`n=${held}`], settings: [`n=${text}`] });
      expect(output).toBe(text);
    }),
    { numRuns: 60 },
  ));

test.each([
  [{ settings: ['servers[2].port=1'] }, 'the list has 2 items'],
  [{ settings: ['servers.-1=1'] }, 'the list has 2 items'],
  [{ settings: ['servers.port=1'] }, 'name an item'],
  [{ settings: ['hosts[0]=a'] }, 'there is no list'],
  [{ jsonSettings: ['a=secret'] }, /^(?![^]*secret).*not valid JSON/],
])('%j is refused', (options, message) =>
  expect(inProcess('', { valueFiles: ['v.yaml'], ...options }, { 'v.yaml': VALUES })).rejects.toThrow(message),
);

describe('a YAML value that would be respelled', () => {
  const files = {
    'v.yaml':
      'tag: 1.10\npin: 0123\ncountry: NO\nbase: &base\n  mode: 0644\napp:\n  <<: *base\nlist: [a, 0e1234]\nplain: false\n',
    'over.yaml': 'tag: "1.1"',
  };
  const linesWarnedOf = async (template, options) =>
    (await inProcess(template, { valueFiles: ['v.yaml'], ...options }, files)).warnings.map(
      (text) => /^v\.yaml:(\d+): .* in quotes$/.exec(text)?.[1],
    );

  test.each([
    ['{{.tag}} {{.tag}}', ['1']],
    ['{{printf "v%v" .tag}}', ['1']],
    ['{{.pin | toString | b64enc}}', ['2']],
    ['{{$c := .country | default false}}{{quote $c}}', ['3']],
    ['{{with .app}}{{.mode}}{{end}}', ['5']],
    ['{{toYaml (deepCopy .base)}}', ['5']],
    ['{{range .list}}{{.}} {{end}}', ['8']],
    ['{{if .country}}{{end}}{{.plain}}', []],
    ['{{printf "%.2f %04o" .tag .pin}}', []],
  ])('%s warns of lines %j', async (template, lines) => expect(await linesWarnedOf(template)).toEqual(lines));

  test('is no news once it is replaced, and is news under a name and in Handlebars', async () => {
    expect(await linesWarnedOf('{{.tag}}', { valueFiles: ['v.yaml', 'over.yaml'] })).toEqual([]);
    expect(await linesWarnedOf('{{.V.tag}}', { valueFiles: ['V=v.yaml'] })).toEqual(['1']);
    expect(
      await linesWarnedOf('{{#if country}}{{/if}}{{plain}} {{#each list}}{{this}}{{/each}}', { engine: 'handlebars' }),
    ).toEqual(['8']);
  });
});

test('a key given twice gets a warning, and one that overrides a merge does not', async () => {
  const files = { 'v.yaml': 'a: &a {x: 1}\nb:\n  <<: *a\n  x: 2\nc: 1\nc: 2\n' };
  expect(await inProcess('{{.b.x}}{{.c}}', { valueFiles: ['v.yaml'] }, files)).toEqual({
    output: '22',
    warnings: ['v.yaml:6: the key "c" is given twice; the last one is used'],
  });
});

test.each([
  [
    '.env-prod',
    "A='Let\\'s go'\nB='C:\\temp\\'\nFROM_ENV\nUNSET\nC: d",
    `{"A":"Let's go","B":"C:\\\\temp\\\\","C":"d","FROM_ENV":"yes"}`,
  ],
  ['env.yaml.dist', 'a: [1]', '{"a":[1]}'],
  ['a=b.yaml', 'a: 1', '{"a":1}'],
  ['brackets.yaml', 'a: [\n  1,\n]', '{"a":[1]}'],
])('the value file %s', async (name, text, json) =>
  expect((await inProcess('{{toJson (omit . "Env" "duat")}}', { valueFiles: [name] }, { [name]: text })).output).toBe(
    json,
  ),
);

test('a guessed format is named when it fails', () =>
  expect(inProcess('', { valueFiles: ['settings'] }, { settings: 'A=1' })).rejects.toThrow('guessed to be YAML'));

test('YAML nested almost to the limit is read', () =>
  expect(toJson(readYaml(`${'['.repeat(990)}${']'.repeat(990)}`, 'deep'))).toHaveLength(1980));

test('what another library writes as YAML 1.1 is read back', () =>
  fc.assert(
    fc.property(
      fc.dictionary(fc.stringMatching(/^k\w+$/), fc.array(fc.oneof(fc.integer(), fc.boolean(), fc.string()))),
      (data) => {
        const text = stringify(data, { version: '1.1', defaultStringType: 'QUOTE_SINGLE' });
        expect(JSON.parse(toJson(readYaml(text, 'text')))).toEqual({ ...data });
      },
    ),
  ));

describe('-strict', () => {
  const strictly = (template, engine) => inProcess(template, { strict: true, engine, values: { n: 1 } });

  test.each([
    '{{.typo | int}}',
    '{{add (default 1 .a) .typo}}',
    '{{add (int .typo) (default 1 .a)}}',
    '{{$n := add1 .typo}}{{$n}}',
    '{{dict "a" .typo | toJson}}',
    '{{if .typo.Has "v1"}}{{end}}',
    '{{.a | default .typo}}',
    '{{range until (int .typo)}}x{{end}}',
    '{{index . "typo" | float64}}',
  ])('refuses %s', (template) => expect(strictly(template)).rejects.toThrow(/no value for "(?:typo|a)"/));

  test('refuses it in Handlebars too', () =>
    expect(strictly('{{add typo 1}}', 'handlebars')).rejects.toThrow('no value for "typo"'));

  test.each([
    ['{{.a | default 1 | int}} {{.a | int | default 2}} {{or (int .a) 3}}', '1 2 3'],
    ['{{if gt (int .a) 0}}x{{end}}{{$a := int .a}}{{if $a}}x{{end}}{{.n}}', '1'],
    ['{{hasKey . "a"}} {{empty .a}} {{dig "b" "c" .}} {{coalesce .a .n}}', 'false true c 1'],
    ['{{define "d"}}{{.a | default "x"}}{{end}}{{include "d" (dict "a" .a)}}', 'x'],
  ])('allows %s', async (template, output) => expect((await strictly(template)).output).toBe(output));
});

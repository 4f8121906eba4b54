// Templates that were written for dockerize, gomplate or Helm.
const { inProcess } = require('./render');

test.each([
  ['default .Env.FROM_ENV "80"', '80', 'default "80" .Env.FROM_ENV'],
  ['default (env "A B") 80 | quote', '"80"', 'default 80 (env "A B")'],
  ['hasPrefix .Env.FROM_ENV "y"', 'false', 'hasPrefix "y" .Env.FROM_ENV'],
  ['contains .Env.FROM_ENV "e"', 'false', 'contains "e" .Env.FROM_ENV'],
  ['len (split .Env.FROM_ENV ",")', '1', 'splitList "," .Env.FROM_ENV'],
  ['if false}}{{contains .Env "A"}}{{end', '', 'hasKey .Env "A"'],
  ['if false}}{{replace .a "b" "c" -1}}{{end', '', 'replace "b" "c" .a'],
  ['if false}}{{append 1 .a -}}{{end', '', 'append .a 1'],
  ['if false}}{{env.Getenv "A"}}{{end', '', 'getenv'],
])("{{%s}} keeps Sprig's result, and is warned of", async (action, expected, right) => {
  const { output, warnings } = await inProcess(`{{${action}}}`);
  expect(output).toBe(expected);
  expect(warnings.map((warning) => warning.replace(/^page:1:\d+: .* write /, ''))).toEqual([right]);
});

test('Handlebars is warned of too', async () => {
  const { warnings } = await inProcess('{{default Env.FROM_ENV "80"}}', { engine: 'handlebars' });
  expect(warnings).toEqual([expect.stringContaining('write default "80" Env.FROM_ENV')]);
});

test.each([
  'default "80" .Env.PORT',
  'default .Env.FROM_ENV .Env.EMPTY',
  'default .Env.FROM_ENV ""',
  'default "a" "b"',
  '"a" | default .Env.FROM_ENV',
  'contains .Env.FROM_ENV "yes, no"',
  'now.Year',
])('{{%s}} is no slip', async (action) => {
  expect((await inProcess(`{{${action}}}`)).warnings).toEqual([]);
});

test.each([
  ['strings.ToUpper "a"', 'write upper'],
  ['strings.Title "a"', 'write title'],
  ['(datasource "config").a', '-values-file NAME=FILE'],
  ['isTrue .Env.A', 'write toBool'],
  ['aws.EC2Region', 'has none like it'],
  ['data.name', 'did you mean .data.name?'],
])('{{%s}} is answered with "%s"', async (action, way) => {
  await expect(inProcess(`{{${action}}}`)).rejects.toThrow(way);
});

test('toBool reads words for on and off, and takes other text as on', async () => {
  const template = '{{range list "1" "TRUE" "yes" "https://a" 2 true}}{{toBool .}} {{end}}';
  expect((await inProcess(template)).output).toBe('true '.repeat(6));
  const off = `{{range list "0" "False" "no" "off" "'0'" "" 0 .missing}}{{toBool .}} {{end}}`;
  expect((await inProcess(off)).output).toBe('false '.repeat(8));
});

test.each(['{{if .Api.Has "a"}}new{{end}}', '{{$has := "a" | .Api.Has}}', '{{.Api.Has "a"}}'])(
  'in %s, the method of a missing value is warned of once',
  async (template) => {
    expect((await inProcess(template)).warnings).toEqual([expect.stringMatching(/"Api".*Has is not called/)]);
  },
);

test.each([
  ['URL=db://${HOST}/a', '{{.URL}}', 1],
  ['URL="db://${HOST:-b}"', '{{.URL | b64enc}}', 1],
  ['URL=db://$HOST', '{{toYaml (pick . "URL")}}', 1],
  ['URL=db://${HOST}', '{{if .URL}}{{.HOST}}{{end}}', 0],
  ["URL='db://${HOST}'", '{{.URL}}', 0],
  ['URL="db://\\${HOST}"', '{{.URL}}', 0],
  ['URL=db://${OTHER} # not ${HOST}', '{{.URL}}', 0],
])('with %s in a .env file, %s gives %d warnings', async (line, template, count) => {
  const { warnings } = await inProcess(template, { valueFiles: ['a.env'] }, { 'a.env': `${line}\nHOST=db\n` });
  expect(warnings).toEqual(Array(count).fill(expect.stringMatching(/^a\.env:1: URL is printed with \$/)));
});

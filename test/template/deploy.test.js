// Folders of manifests, the files around a template, and errors that name their cause.
const { chmodSync, statSync, symlinkSync } = require('node:fs');
const { sha256 } = require('../../lib/system/files/digest');
const { folder, repository } = require('../support/sandbox');
const { inProcess } = require('./render');

test('a folder becomes one YAML stream', async () => {
  const place = folder({
    'in/a.json': '{"kind": "A"}',
    'in/b.yaml': '{{if .no}}x{{end}}\n',
    'in/c.yaml': '---\nkind: C\n',
    'in/d/e.yaml': '\ufeffkind: {{"E"}}',
    'in/logo': '\0',
  });
  const { stdout, stderr } = await place.run('stencil -input in');
  expect(stdout).toBe('---\n{"kind": "A"}\n---\nkind: C\n---\nkind: E\n');
  expect(stderr).toContain('in/logo is binary');
});

test('files are left out, copied, skipped when blank, and warned of when they vanish', async () => {
  const place = folder({
    'in/boards/a.tmpl': '{{instance}}',
    'in/docs/a.md': '{{bad',
    'in/__init__.py': '',
    'in/_config.yml': 'theme: plain',
    'in/_defines.tpl': '{{- define "a"}}{{end}}',
    'in/_unreached.txt': 'x',
    'in/blank': '{{if .no}}{{include "_unreached.txt" .}}{{end}}\n',
  });
  const { stderr } = await place.run(
    'stencil -input in -output out -copy boards -copy *.py -exclude docs/ -skip-empty',
  );
  expect(place.list('out')).toEqual(['__init__.py', 'boards', 'boards/a.tmpl']);
  expect(stderr).toMatch(/^stencil: warning: in\/_config\.yml is not written.*-copy '_config\.yml'.*\n$/);
});

test('include reaches a sibling, as that is written', async () => {
  const place = folder({
    'in/app/config.yaml.hbs': 'level: {{level}}\n',
    'in/app/sum': '{{include "config.yaml" . | sha256sum}} {{include "/raw.txt" .}}',
    'in/raw.txt': '{{raw}}',
  });
  await place.output('stencil -input in -output out -set level=info -copy raw.txt');
  expect(place.read('out/app/sum')).toBe(`${sha256(place.read('out/app/config.yaml'))} {{raw}}`);
  place.write({ 'in/loop': '{{include "loop" .}}' });
  expect(await place.error('stencil -input in/loop')).toContain('includes itself');
});

test("a new file takes its template's mode and, in a folder, its name", async () => {
  const place = folder({ 'run.sh.tmpl': 'echo {{1}}', 'a.yaml': '' });
  chmodSync(place.path('run.sh.tmpl'), 0o750);
  await place.output('stencil -input run.sh.tmpl -output out/');
  expect(statSync(place.path('out/run.sh')).mode & 0o777).toBe(0o750);
  expect(await place.error('stencil -input a.yaml -output .', { status: 2 })).toContain('would replace the template');
});

test('values come from standard input, once', async () => {
  const place = folder({ t: '{{.V.a}}' });
  expect(await place.output('stencil -input t -values-file V=-', { input: 'a: 1' })).toBe('1');
  expect(await place.error('stencil -values-file -', { status: 2 })).toContain('only once');
});

test.each([
  ['-input a -input t', 'only its last value counts'],
  ['-input t -f values.yaml', '-values-file values.yaml'],
])('stencil %s warns', async (flags, warning) =>
  expect((await folder({ t: '' }).run(`stencil ${flags}`)).stderr).toContain(warning),
);

test('readFile stays below the repository and the input folder', async () => {
  const made = repository('1.2.3', {
    motd: 'hello',
    'sub/a': '',
    '../in/t': '{{readFile "../in/_data"}}',
    '../in/_data': 'x',
    '../secret': 's',
  });
  symlinkSync('../secret', made.path('link'));
  expect(await made.output('stencil', { input: '{{readFile "../motd"}}', cwd: made.path('sub') })).toBe('hello');
  expect(await made.output('stencil -input ../in -exclude _data')).toBe('x');
  for (const call of ['readFile "link"', 'readFile "../secret"', 'readFile "../none"', 'include "../secret" .'])
    expect(await made.error('stencil', { input: `{{${call}}}` })).toContain('reads only below');
});

test.each([
  ['{{getenv "FROM_ENV" "x"}} {{getenv "EMPTY" 80}} [{{getenv "UNSET"}}]', 'yes 80 []'],
  ['{{fromYamlArray "- a\\n- 1"}} {{fromJsonArray "[1.5]"}} {{fromYamlArray ""}}', '[a 1] [1.5] []'],
])('%s', async (template, output) => expect((await inProcess(template)).output).toBe(output));

test.each([
  ['{{fromJsonArray "{}"}}', 'and no list'],
  ['{{ name }}', 'did you mean .name?'],
  ['{{ image.tag | quote }}', 'did you mean .image.tag?'],
  ['{{uper .a}}', 'did you mean upper?'],
  ['${{ github.sha }}', /^(?![^]*did you mean \.)[^]*-delims.*\{\{"\{\{"\}\}/],
  ['{{ $labels.x }}', '-delims'],
  ['{{json .State}}', '-delims'],
  ['{{#if a}}b{{/if}}', '-engine handlebars'],
])('the error for %s names its cause', (template, hint) => expect(inProcess(template)).rejects.toThrow(hint));

test.each([
  ['{{/if}}', 'closes a block'],
  ['{{else}}', '"else" is in no block'],
  ['{{.name}}', '-engine go'],
  ['{{a b=}}', 'unexpected "}}"'],
  ['{{!-- a', 'is not closed'],
])("Handlebars' error for %s uses plain words", (template, words) =>
  expect(inProcess(template, { engine: 'handlebars' })).rejects.toThrow(words),
);

test('a partial can ask whether it was given a block', async () => {
  const template =
    '{{#*inline "p"}}{{#if @partial-block}}{{> @partial-block}}{{else}}none{{/if}}{{/inline}}{{#> p}}body{{/p}} {{> p}}';
  expect((await inProcess(template, { engine: 'handlebars' })).output).toBe('body none');
});

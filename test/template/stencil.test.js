const { X509Certificate } = require('node:crypto');
const { chmodSync, statSync } = require('node:fs');
const { parse } = require('yaml');
const { resolveUnit } = require('../../lib/project/resolve/resolve');
const { renderBytes } = require('../../lib/template/files/single');
const { LATIN_1, SAVED_AS } = require('../support/encodings');
const { folder, repository } = require('../support/sandbox');

const place = repository();

async function render(template, options = {}, files = {}, name = 'page') {
  return String(await renderBytes(resolveUnit(place.write(files).context()), name, Buffer.from(template), options));
}

describe('values', () => {
  const FILES = {
    'v.json': '{\n"db": {"name": "café", "id": 9007199254740993}\n}\n',
    'v.yaml': 'base: &base\n  name: café\ndb:\n  <<: *base\n  id: 9007199254740993\n',
    'v.toml': '[db]\nname = "café"\nid = 9007199254740993\n',
  };

  describe.each(Object.entries(SAVED_AS))('saved as %s', (_, save) => {
    test.each(Object.entries(FILES))('%s', async (name, text) => {
      expect(await render('{{.db.name}} {{add1 .db.id}}', { valueFiles: [name] }, { [name]: save(text) })).toBe(
        'café 9007199254740994',
      );
    });

    test('.env', async () => {
      expect(
        await render(
          '{{.A}}|{{.B}}',
          { valueFiles: ['.env'] },
          { '.env': save('# note\nexport A = café # why\nB="x $A"\n') },
        ),
      ).toBe('café|x $A');
    });
  });

  test.each([
    ['v.yaml', LATIN_1['Latin-1']('a: 1\nb: café\n'), /v\.yaml:2: .*legacy encoding/],
    ['v.yaml', 'a: 1\n---\nb: 2\n', /v\.yaml:2: a second YAML document/],
    ['v.json', '[1]', /must hold names with values, not a list/],
    ['v.toml', 'a = 1\nb = \n', /v\.toml:2: not valid TOML/],
    ['.env', 'A=1\nno sense\n', /\.env:2: /],
  ])('a bad %s is named with its line', async (name, content, message) => {
    await expect(render('', { valueFiles: [name] }, { [name]: content })).rejects.toThrow(message);
  });

  test('-set keeps the type of what it replaces', async () => {
    const options = { valueFiles: ['v.yaml'], settings: ['debug=false', 'n=7', 'tag=1.10', 'a\\.b=c,d'] };
    expect(await render('{{toJson (omit . "Env" "duat")}}', options, { 'v.yaml': 'debug: true\nn: 1\n' })).toBe(
      '{"a.b":"c,d","debug":false,"n":7,"tag":"1.10"}',
    );
  });

  test('a given .duat value is not looked up', async () => {
    expect(
      await folder().output('stencil -set duat.version=9.9.9 -set duat.gitHash=abc', {
        input: '{{.duat.version}} {{.duat.gitHash}}',
      }),
    ).toBe('9.9.9 abc');
  });

  test('-vars leaves the environment out', async () => {
    const variables = JSON.parse(await place.output('stencil -vars -set a.b=c'));
    expect(variables).toEqual({
      a: { b: 'c' },
      duat: expect.objectContaining({
        version: '1.2.3',
        gitBranch: 'main',
        gitURL: 'https://example.com/acme/widget.git',
      }),
    });
  });
});

test.each([
  ['{{define "a"}}<{{.}}>{{end}}{{include "a" 1 | upper | quote}}', '"<1>"'],
  ['{{tpl "{{.duat.version}}" .}}', '1.2.3'],
  ['{{(fromYaml "a: [1, x]").a}}', '[1 x]'],
  ['{{required "needed" 0}}', '0'],
  ['{{range $i := 3}}{{$i}}{{end}}{{with ""}}{{else with "b"}}{{.}}{{end}}', '012b'],
  ['{{regexMatch "^(a+)+$" (print (repeat 5000 "a") "b")}}', 'false'],
  ['{{keys (dict "b" 1 "a" 2)}}', '[a b]'],
])('%s', async (template, output) => expect(await render(template)).toBe(output));

test('a certificate verifies against the authority that signed it', async () => {
  const template =
    '{{$ca := genCA "root" 1}}{{$ca.Cert}}|{{(genSignedCert "web" (list "192.0.2.1") (list "web.test") 1 $ca).Cert}}';
  const [authority, leaf] = (await render(template)).split('|').map((pem) => new X509Certificate(pem));
  expect(leaf.verify(authority.publicKey)).toBe(true);
  expect(leaf.subjectAltName).toBe('DNS:web.test, IP Address:192.0.2.1');
});

test('an error shows its place and its line', async () => {
  await expect(render('one\n  é {{required "give a name" .name}}\n')).rejects.toThrow(
    /^page:2:7: .*give a name\n {2}é \{\{required .*\n {6}\^$/,
  );
});

test('-strict suggests the nearest name, wherever a missing key would be printed', async () => {
  const options = { strict: true, pairs: 'image=x' };
  await expect(render('{{.imgae}}', options)).rejects.toThrow(/did you mean \.?image/);
  await expect(render('{{quote .imgae}}', options)).rejects.toThrow(/imgae/);
  expect(await render('{{.tag | default "a"}}{{if .tag}}b{{end}}', options)).toBe('a');
});

describe('Handlebars', () => {
  const values = { name: '<é>', ports: [80, 443], env: { b: 2, a: 1 }, off: false };
  const hbs = (template, options) =>
    render(template, { values, ...options }, { '_row.hbs': '[{{n}}{{name}}]' }, 'page.hbs');

  test.each([
    ['{{name}} {{{name}}} {{duat.version}}', '<é> <é> 1.2.3'],
    ['{{#each ports}}{{@index}}={{this}}{{#unless @last}},{{/unless}}{{/each}}', '0=80,1=443'],
    ['{{#each env as |value key|}}{{key}}{{value}}{{../name}}{{/each}}', 'a1<é>b2<é>'],
    ['{{#if off}}a{{else if (gt (len ports) 1)}}b{{/if}}', 'b'],
    ['{{#with env}}{{a}}{{@root.name}}{{/with}} {{lookup env "b"}} {{ports.[1]}}', '1<é> 2 443'],
    ['{{upper (default "x" missing)}} {{toJson env}} {{add 1 2}}', 'X {"a":1,"b":2} 3'],
    ['a\n  {{#if name}}\n  b\n  {{/if}}\n{{! note }}\n\\{{c}}', 'a\n  b\n{{c}}'],
    ['{{> row n=1}}', '[1<é>]'],
    [
      '{{constructor}}{{name.constructor.name}}{{__proto__}}{{lookup ports "map"}}{{#each ports}}{{@_parent}}{{/each}}',
      '',
    ],
  ])('%j', async (template, output) => expect(await hbs(template, { partials: ['_row.hbs'] })).toBe(output));

  test.each([
    ['a\n{{#if name}}', {}, /^page\.hbs:2:\d+: not valid Handlebars/],
    ['{{uper name}}', {}, /page\.hbs:1:\d+: .*uper/],
    ['\n{{nmae}}', { strict: true }, /page\.hbs:2:\d+: .*did you mean \.?name/],
    ['{{#*inline "a"}}{{> a}}{{/inline}}{{> a}}', {}, /nested|inline|decorator/],
  ])('%j fails', async (template, options, message) => expect(hbs(template, options)).rejects.toThrow(message));
});

describe('folders', () => {
  const binary = Buffer.from('\0{{\xff', 'latin1');
  const FILES = {
    'in/_h.tpl': '{{define "v"}}1{{end}}',
    'in/a.yaml.tmpl': '{{include "v" .}}',
    'in/sub/b.hbs': '{{add 1 1}}',
    'in/run.sh': '',
    'in/logo': binary,
  };

  test('partials serve, suffixes go, modes stay and binaries are copied', async () => {
    const made = folder(FILES);
    chmodSync(made.path('in/run.sh'), 0o750);
    await made.output('stencil -input in -output out');
    expect(made.list('out')).toEqual(['a.yaml', 'logo', 'run.sh', 'sub', 'sub/b']);
    expect(made.read('out/a.yaml')).toBe('1');
    expect(made.read('out/sub/b')).toBe('2');
    expect(made.read('out/logo', null)).toEqual(binary);
    expect(statSync(made.path('out/run.sh')).mode & 0o777).toBe(0o750);
    expect(await made.output('stencil -input in -output out -check')).toBe('');
    made.write({ 'out/a.yaml': 'edited' });
    expect(await made.run('stencil -input in -output out -check')).toMatchObject({
      status: 3,
      stdout: expect.stringMatching(/^-edited$[^]*^\+1$/m),
    });
  });

  test('every failure is reported, and nothing is written', async () => {
    const made = folder({ ...FILES, 'in/x': '{{fail "first"}}', 'in/y': '{{end}}' });
    expect(await made.error('stencil -input in -output out')).toMatch(/in\/x:1[^]*in\/y:1/);
    expect(made.list()).not.toContain('out');
  });
});

test('the starters render without a warning, and never replace a file', async () => {
  const made = repository();
  await made.output('stencil -init Dockerfile');
  await made.output('stencil -init deployment');
  expect(await made.output('stencil -strict -error-warnings -input Dockerfile')).toContain('image.version="1.2.3"');
  const deployment = parse(
    await made.output('stencil -strict -error-warnings -input deployment.yaml -set replicas=0 -set env.A=yes'),
  );
  expect(deployment.spec).toMatchObject({
    replicas: 0,
    template: { spec: { containers: [{ image: 'widget:1.2.3', env: [{ name: 'A', value: 'yes' }] }] } },
  });
  expect(await made.error('stencil -init Dockerfile')).toMatch(/exists already/);
});

const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const Ajv = require('ajv');
const fc = require('fast-check');
const schema = require('../../lib/project/settings/duat.schema.json');
const { problemsOf } = require('../../lib/project/settings/validate');
const { parseJsonWithComments } = require('../../lib/system/formats/json-comments');
const { sample } = require('../support/sample');
const { folder, marker, repository, ROOT, settings, unmarked } = require('../support/sandbox');

const FORMAT_1 = {
  'duat.json': readFileSync(join(__dirname, 'fixtures/settings-format-1.jsonc')),
  'package.json': '{"version": "1.2.3"}',
  'chart/Chart.yaml': 'version: 0.1.0\nappVersion: 1.2.3\n',
  'docs/NEWS.md': '# News\n',
  'ci/policy.json': '{"formatVersion": 1, "deny": ["MIT"]}',
  LICENSE: readFileSync(join(ROOT, 'LICENSE')),
};

test('format 1 opens whole, for every tool and from any folder', async () => {
  const made = unmarked(FORMAT_1);
  made.git('tag', 'gadget-v1.2.3');
  made.commit('feat: a');
  const below = made.at('chart');
  expect(await below.run('semver cut')).toMatchObject({ stdout: '1.3.0\n', stderr: '' });
  expect(made.git('log', '-1', '--format=%s%d')).toBe(
    'chore(release): gadget-v1.3.0 (HEAD -> main, tag: gadget-v1.3.0)',
  );
  expect(made.read('chart/Chart.yaml')).toBe('version: 0.1.0\nappVersion: 1.3.0\n');
  expect(made.read('docs/NEWS.md')).toContain('## 1.3.0');
  expect(await below.output('image-name')).toBe('registry.example.com/acme/gadget:1.3.0');
  expect(await below.output('stencil', { input: '{{.duat.module}} {{.duat.version}}' })).toBe('gadget 1.3.0');
  expect((await below.run('license-detector -i .. -o -')).status).toBe(3);

  const duat = require('../../dist');
  expect(await duat.loadProject(below.root)).toMatchObject({ module: 'gadget', version: { version: '1.3.0' } });
});

test('a flag wins over the file, and so does a variable', async () => {
  const made = unmarked({ ...FORMAT_1, 'api/VERSION': '0.4.0' });
  expect(await made.output('semver -f api/VERSION minor')).toBe('0.5.0');
  expect(made.read('package.json')).toContain('1.2.3');
  const env = { IMAGE_NAME_REGISTRY: 'other.example.com' };
  expect(await made.output('image-name', { env })).toBe('other.example.com/acme/gadget:1.2.3');
  // Another module must not get the project's image name.
  expect(await made.output('image-name -module api')).toBe('registry.example.com/acme/widget/api:1.2.3');
  expect(await made.at('api').output('semver -tag-prefix api/')).toBe('0.5.0');
});

test('set, apply and check cover all the files, and each keeps its v', async () => {
  const made = repository('1.2.3', { VERSION: 'v1.0.0\n', 'duat.json': settings({ files: ['README.md', 'VERSION'] }) });
  expect(await made.run('semver check')).toMatchObject({ status: 3, stdout: 'VERSION: v1.0.0, not 1.2.3\n' });
  await made.output('semver apply');
  expect(made.read('VERSION')).toBe('v1.2.3\n');
  await made.output('semver set 2.0.0');
  expect([made.read('VERSION'), await made.output('semver check')]).toEqual(['v2.0.0\n', '2.0.0']);
});

test('a file that is listed but cannot take the version stops the whole bump', async () => {
  const made = repository('1.2.3', {
    'a.json': '{}',
    'duat.json': settings({ files: ['README.md', 'gone', 'a.json'] }),
  });
  expect(await made.error('semver patch')).toMatch(/lists gone, which does not exist.*\n.*a\.json#version/);
  expect(made.read('README.md')).toContain(marker('1.2.3'));
});

test('a bump inside a package that the file does not list says so', async () => {
  const files = { 'web/package.json': '{"version": "0.1.0"}', 'duat.json': settings({ files: ['README.md'] }) };
  const { stderr } = await repository('1.2.3', files).at('web').run('semver patch');
  expect(stderr).toContain('package.json has a version of its own');
});

test('with no files, tags alone hold the version', async () => {
  const manifest = '{"version": "9.0.0"}';
  const made = unmarked({ 'package.json': manifest, 'duat.json': settings({ files: [], tag: 'v{version}' }) });
  made.commit('feat: a');
  expect(await made.output('semver cut')).toBe('0.1.0');
  expect([made.git('tag'), made.read('package.json')]).toEqual(['v0.1.0', manifest]);
  expect(await made.output('semver')).toBe('0.1.0');
  expect(await made.output('image-name')).toBe('acme/widget/widget:0.1.0');
  expect(await made.error('semver set 1.0.0')).toContain('tags alone hold the version');
});

test.each(
  sample(
    [
      ['{\n"formatVersion": 1,\n"fles": []}', 'duat.json:3: "fles" is no key of the file; did you mean files?'],
      ['{"formatVersion": 1,\n"files": "a"}', 'duat.json:2: "files" must be a list, such as ["package.json"'],
      ['{"formatVersion": 1, "files": [\n1]}', 'duat.json:2: each of "files" must be a string'],
      [
        '{"formatVersion": 1, "tag": "v"}',
        '"tag" must be the start of a git tag, and then {version}, such as "v{version}"',
      ],
      ['{"formatVersion": 1, "name": "a",\n"name": "b"}', 'duat.json:2: "name" is given twice'],
      [
        '{"formatVersion": 2, "new": 1}',
        'duat.json:1: format 2 is newer than this duat, which reads format 1; upgrade',
      ],
      ['{}', 'add "formatVersion": 1'],
      ['[]', 'the file must be an object'],
      ['', 'duat.json:1: not valid JSON'],
      ['{"formatVersion": 1\n"name": "a"}', 'duat.json:2: not valid JSON: comma expected'],
    ],
    2,
  ),
)('%j is refused', async (text, message) => {
  const place = folder({ 'README.md': marker('1.2.3'), 'duat.json': text });
  expect(await place.error('semver patch')).toContain(message);
  expect(place.read('README.md')).toBe(marker('1.2.3'));
});

test('a duat.json below the root is not passed over in silence', async () => {
  const { stderr } = await repository('1.2.3', { 'a/duat.json': settings({}) })
    .at('a')
    .run('semver');
  expect(stderr).toContain('duat.json is not read');
});

test("duat accepts what an editor's validator does", () => {
  const validate = new Ajv({ strict: false }).compile(schema);
  const examples = Object.values(schema.properties).flatMap((rule) => rule.examples ?? rule.enum);
  const value = fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...examples, '', []) }, fc.jsonValue({ maxDepth: 2 }));
  const members = fc.dictionary(fc.constantFrom(...Object.keys(schema.properties), 'other'), value, { maxKeys: 2 });
  fc.assert(
    fc.property(members, (given) => {
      const text = settings(given);
      expect(problemsOf(JSON.parse(text)).length === 0).toBe(validate(JSON.parse(text)));
    }),
    { numRuns: 2000 },
  );
});

test("comments and trailing commas are read as the format's own library reads them", () => {
  const pieces = ['"a"', '"//"', '"\\"/*"', ':', ',', '[', ']', '{', '}', '1', ' ', '// c"\n', '/* ] */'];
  const texts = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => `[${parts.join('')}]`);
  const read = (text) => {
    try {
      return JSON.stringify(parseJsonWithComments(text, 'a'));
    } catch {
      return undefined;
    }
  };
  fc.assert(
    fc.property(texts, (text) => {
      const errors = [];
      const value = require('jsonc-parser').parse(text, errors, { allowTrailingComma: true });
      expect(read(text)).toBe(errors.length > 0 ? undefined : JSON.stringify(value));
    }),
    { numRuns: 5000 },
  );
});

describe('duat init', () => {
  test('names the files that repeat a version which only the tags hold', async () => {
    const made = unmarked({ 'version.go': 'var V = "6.1.0"', 'CHANGELOG.md': '## 6.1.0', 'other.go': '16.1.0' });
    made.git('tag', 'v6.1.0');
    expect(await made.output('duat init')).toContain('6.1.0 also stands in version.go;');
  });

  const written = (made) => JSON.parse(made.read('duat.json'));

  test('writes what the repository shows, says why, and never overwrites', async () => {
    const made = repository('2.1.0', {
      'package.json': '{"version": "2.1.0"}',
      'Cargo.toml': '[package]\nname = "other"\nversion = "0.3.0"\n',
      'deploy/app/Chart.yaml': 'version: 0.1.0\nappVersion: 2.1.0\n',
    });
    made.git('tag', 'app-v2.1.0');
    made.commit('fix: a');
    made.commit('feat: b');
    expect(await made.at('deploy').output('duat init')).toContain('as 2 of the last 3 commits are conventional');
    const expected = {
      formatVersion: 1,
      files: ['README.md', 'package.json', 'deploy/app/Chart.yaml#appVersion'],
      tag: 'app-v{version}',
      commit: 'chore(release): {tag}',
    };
    expect(written(made)).toEqual(expected);
    expect(await made.error('duat init')).toContain('exists already');
    expect(written(made)).toEqual(expected);
  });

  test('leaves the version to the tags where a manifest has only a placeholder', async () => {
    const made = unmarked({ 'package.json': '{"version": "0.0.0-development"}' });
    made.git('tag', '3.4.0');
    await made.output('duat init');
    expect(written(made)).toEqual({ formatVersion: 1, files: [], tag: '{version}' });
  });

  test('lets the last tag choose among manifests that disagree', async () => {
    const made = unmarked({ 'package.json': '{"version": "1.0.0"}', VERSION: '3.4.0\n' });
    expect(await made.error('duat init')).toContain('the manifests disagree');
    made.git('tag', 'v3.4.0');
    await made.output('duat init');
    expect(written(made).files).toEqual(['VERSION']);
  });
});

const fc = require('fast-check');
const { asDotenv } = require('../../lib/cli/data-output');
const { folder, repository } = require('../support/sandbox');

test('-dotenv prints what -json does', async () => {
  const made = repository('1.2.3');
  expect(await made.output('semver -dotenv minor')).toBe(
    `version=1.3.0\nmajor=1\nminor=3\npatch=0\nprerelease=\nbuild=\nprevious=1.2.3\nchanged=${made.path('README.md')}`,
  );
  const lines = (await made.output('image-name -dotenv')).split('\n');
  expect(lines).toContain('reference=acme/widget/widget:1.3.0');
  expect(lines).toContain('labels_org_opencontainers_image_version=1.3.0');
  expect(await made.error('semver -json -dotenv', { status: 2 })).toContain('cannot be used together');
});

test('no text can add a line to a job’s outputs, and each text can be had back', () => {
  const text = fc.string({
    unit: fc.constantFrom('\n', '\r', '\u2028', '\x85', '"', '=', '<<', ' ', ',', '$', '`', '\\', 'a'),
  });
  fc.assert(
    fc.property(text, text, (key, value) => {
      const [line, ...more] = asDotenv({ [`a${key}`]: value });
      const [, written] = /^\w+=([^\p{Cc}\u2028]*)$/u.exec(line);
      expect([written.startsWith('"') ? JSON.parse(written) : written, more]).toEqual([value, []]);
    }),
  );
});

test('a shell that reads the lines runs nothing, expands nothing and loses no line', async () => {
  const pieces = [...'\n\t "\'`$\\;&|<>(){}#*!,aé', '`:>ran`', '$(:>ran)', ';:>ran;', '$HOME'];
  const text = fc.string({ unit: fc.constantFrom(...pieces), maxLength: 6 });
  const values = fc.sample(fc.oneof(text, fc.array(text), fc.array(fc.record({ text }))), 3000);
  const lines = asDotenv({ ...values }, 'v');
  const place = folder({ 'out.env': `${lines.join('\n')}\n` });
  const names = values.map((_, i) => `"$v${i}"`).join(' ');
  const { status, stdout, stderr } = await place.run(['sh', '-euc', `. ./out.env; printf '%s\\n' ${names}`]);
  expect([status, stderr, place.list()]).toEqual([0, '', ['out.env']]);
  // All that the shell does is take away quotes and backslashes.
  const bare = (line) => line.replace(/["\\]/g, '');
  expect(stdout.split('\n', values.length).map(bare)).toEqual(lines.map((line) => bare(line.replace(/^\w+=/, ''))));
});

test.each(['^1.2', '~1.2', '*', 'C:\\src\\a.json', 'ghcr.io/a/b:1@sha256:c', 'https://example.com/?a=b#c', 'é'])(
  '%s is written as it is',
  (value) => expect(asDotenv({ value })).toEqual([`value=${value}`]),
);

test.each(['semver', 'bintool'])('every command of %s has help of its own', async (tool) => {
  const made = repository();
  const { commands } = require(`../../cmd/${tool}`).default;
  for (const [usage, { examples }] of Object.entries(commands).slice(0, -1)) {
    const [name] = usage.split(/[, ]/);
    const text = await made.output([tool, 'help', name]);
    expect(text).toMatch(new RegExp(`^${tool} ${name}: [^]*\\nFlags:\\n`));
    expect(text).toContain(examples[0][0]);
  }
  expect(await made.output([tool, 'help'])).toBe(await made.output([tool, '-help']));
  expect(await made.error([tool, 'help', 'nonsense'], { status: 2 })).toContain('unknown command');
});

test("a command's help has only its own flags", async () => {
  const text = await repository().output('semver cut -help');
  expect([text.includes('-push'), text.includes('-time')]).toEqual([true, false]);
});

test('SEMVER_PATH is no -path when it leads to the program', async () => {
  const made = repository('1.2.3', { 'bin/semver': '', 'lib/a': '' });
  made.git('tag', 'v1.2.3');
  made.commit('feat: a');
  for (const SEMVER_PATH of ['bin/semver', 'bin', 'semver', process.execPath])
    expect(await made.output('semver -dry-run next', { env: { SEMVER_PATH } })).toBe('1.3.0');
  expect(await made.output('semver -dry-run next', { env: { SEMVER_PATH: 'lib' } })).toBe('1.2.3');
});

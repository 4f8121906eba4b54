const fc = require('fast-check');
const { asDotenv } = require('../../lib/cli/data-output');
const { repository } = require('../support/sandbox');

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
  const text = fc.string({ unit: fc.constantFrom('\n', '\r', '\u2028', '\x85', '"', '=', '<<', ' ', ',', 'a') });
  fc.assert(
    fc.property(text, text, (key, value) => {
      const [line, ...more] = asDotenv({ [`a${key}`]: value });
      const [, written] = /^\w+=([^\p{Cc}\u2028]*)$/u.exec(line);
      expect([written.startsWith('"') ? JSON.parse(written) : written, more]).toEqual([value, []]);
    }),
  );
});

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

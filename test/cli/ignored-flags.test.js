const { cpSync } = require('node:fs');
const { flagValues, readCommandLine } = require('../../lib/cli/flags');
const { warningsOfIgnoredFlags } = require('../../lib/cli/ignored-flags');
const { folder, repository } = require('../support/sandbox');

function warnings(text, env = {}) {
  const [tool, ...words] = text.split(' ');
  const command = require(`../../cmd/${tool}`).default;
  const line = readCommandLine(words, command);
  return warningsOfIgnoredFlags(command, line, flagValues(tool, command.flags, line, { env, cwd: '.' }));
}

const twice = (flag) => `${flag} is given more than once, and only its last value counts`;

test.each([
  ['semver -push minor', '-push is not used by minor; it goes with cut'],
  ['semver -all', '-all is not used by extract; it goes with changelog'],
  ['semver -t a -t b set 1.0.0', '-t is not used by set; it goes with cut, apply, check'],
  ['semver -g stamp 1.0.0', '-g is not used when stamp is given a version'],
  ['semver -t a -t b apply', twice('-t')],
  ['semver -dry-run cut -dry-run=false', twice('-dry-run')],
  ['bintool -force list', '-force is not used by list; it goes with ensure'],
  ['image-name -dry-run', '-dry-run is not used without -create'],
  ['image-prune -keep 9 -keep 1', twice('-keep')],
  ['github-release -github-token one -github-token two', twice('-github-token')],
  ['github-release -check -draft a', '-draft is not used with -check'],
  ['license-detector -o a -output b', twice('-output')],
  ['license-detector -s -format json', '-short is not used by other formats than csv and table'],
  ['stencil -init Dockerfile -check', '-check is not used with -init'],
])('%s gets a warning', (line, warning) => expect(warnings(line)).toEqual([warning]));

test.each([
  'semver -f a -f a -v -v=1 patch',
  'semver -push=false -t= minor',
  'semver -g sort',
  'semver -workspaces -f a status',
  'semver -offline cut rc',
  'semver -push nonsense',
  'bintool run tool -force',
  'license-detector -accept a -accept b',
  'image-promote -to a -to b',
])('%s gets none', (line) => expect(warnings(line)).toEqual([]));

test('a flag from the environment gets no warning', () => {
  expect(warnings('semver -f a minor', { SEMVER_PUSH: 'true', SEMVER_F: 'b', T: 'c' })).toEqual([]);
});

test('the command runs after the warning', async () => {
  const { status, stdout, stderr } = await repository().run('semver -push minor');
  expect([status, stdout]).toEqual([0, '1.3.0\n']);
  expect(stderr).toBe('semver: warning: -push is not used by minor; it goes with cut\n');
});

test('such a warning does not trip -error-warnings, and -suppress-warnings hides it', async () => {
  const place = folder({ a: 'first', b: 'last' });
  const loud = await place.run('stencil -error-warnings -input a -input b');
  expect(loud).toMatchObject({ status: 0, stdout: 'last', stderr: `stencil: warning: ${twice('-input')}\n` });
  expect(await place.run('stencil -suppress-warnings -input a -input b')).toMatchObject({ status: 0, stderr: '' });
});

describe("semver's table of unused flags is true", () => {
  const { commands, flags } = require('../../cmd/semver').default;
  /** Each would change the result of a command that used it. A stray -channel or -workspaces is an error. */
  const VALUES = {
    f: 'VERSION',
    t: 'VERSION',
    p: 'v',
    time: '1554337180',
    'tag-prefix': 'api/',
    path: 'api',
    range: '9.x',
    message: 'Other',
    changelog: 'VERSION',
    template: 'VERSION',
  };
  const names = Object.keys(flags).filter((name) => name !== 'channel' && name !== 'workspaces');
  const NEEDED = { set: '2.0.0', satisfies: '1.x', pre: '-time=1', apply: '-t=VERSION', check: '-t=VERSION' };

  const original = repository('1.2.3-main-aaaagjecpnf', { VERSION: '5.0.0' });
  for (const tag of ['v1.2.2', 'v1.2.3-rc.1', 'api/v3.0.0']) original.git('tag', tag);
  original.commit('feat: add');

  async function outcome(line) {
    const copy = folder();
    cpSync(original.root, copy.root, { recursive: true });
    const { status, stdout } = await copy.run(line);
    return { status, stdout, files: copy.list().map((name) => copy.read(name)) };
  }

  const runnable = Object.keys(commands).filter((usage) => commands[usage].flags);
  test.each(runnable.map((usage) => usage.split(/[, ]/)[0]))('for %s', async (name) => {
    const line = `semver ${name} ${NEEDED[name] ?? ''}`.trim();
    const typed = names.map((flag) => `-${flag}=${VALUES[flag] ?? true}`);
    const unused = typed.filter((flag) => warnings(`${line} ${flag}`).some((text) => text.includes('is not used')));
    expect(unused).not.toEqual([]);
    expect(await outcome(`${line} ${unused.join(' ')}`)).toEqual(await outcome(line));
  });
});

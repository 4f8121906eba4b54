const { readdirSync, readFileSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const { flagValues, readCommandLine } = require('../../lib/cli/flags');
const { BIN, folder, repository, ROOT } = require('../support/sandbox');

const flags = {
  input: { value: 'PATH', help: '', readsBareVariable: true },
  r: { help: '', default: true, readsBareVariable: true },
  set: { value: 'X', help: '', repeats: true },
  'dry-run': { help: '' },
};

function parse(line, env = {}) {
  const typed = readCommandLine(line.split(' ').filter(Boolean), { name: 'my-tool', flags });
  return { ...flagValues('my-tool', flags, typed, { env }), args: typed.args };
}

test.each([
  ['-input 007', {}, { input: '007' }],
  ['--input=a=b', {}, { input: 'a=b' }],
  ['-input -r', {}, { input: '-r', r: true }],
  ['a -1.5 -set --', {}, { args: ['a', '-1.5'], set: ['--'] }],
  ['-set="a" -set -1 -set=', {}, { set: ['"a"', '-1', ''] }],
  ['-r=false', {}, { r: false }],
  ['-dry-run true', {}, { 'dry-run': true, args: ['true'] }],
  ['go -set a -set b 1.0 -- -r', {}, { set: ['a', 'b'], args: ['go', '1.0', '-r'] }],
  ['-input a', { MY_TOOL_INPUT: 'b', INPUT: 'c' }, { input: 'a' }],
  ['', { MY_TOOL_INPUT: 'b', INPUT: 'c' }, { input: 'b' }],
  ['', { INPUT: 'c', R: '/usr/bin/R', DRY_RUN: 'true', SET: 'a' }, { input: 'c', r: true, 'dry-run': false, set: [] }],
])('"%s" with %j', (line, env, values) => expect(parse(line, env)).toMatchObject(values));

test.each([
  ['-inptu a', {}, /unknown flag -inptu; did you mean -input\?/],
  ['-rr', {}, /unknown flag -rr/],
  ['-input', {}, /-input needs a value/],
  ['', { MY_TOOL_DRY_RUN: 'maybe' }, /MY_TOOL_DRY_RUN takes true or false/],
])('"%s" with %j is wrong usage', (line, env, message) => expect(() => parse(line, env)).toThrow(message));

describe.each(readdirSync(BIN))('%s', (tool) => {
  const place = folder();

  test.concurrent('has help with examples, a version, and status 2 for an unknown flag', async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(await place.output([tool, '-help'])).toMatch(new RegExp(`^${tool}: [^]*\\nExamples:\\n`));
    expect(await place.output([tool, '-version'])).toMatch(`${tool} ${version} (commit `);
    expect(await place.error([tool, '-nonsense'], { status: 2 })).toContain(`See "${tool} -help"`);
  });
});

test('duat runs a tool by its argument or by the name of a link', async () => {
  const made = repository('4.5.6');
  symlinkSync(join(BIN, 'duat'), made.path('semver-linux-amd64'));
  expect(await made.output('duat semver')).toBe('4.5.6');
  expect(await made.output('./semver-linux-amd64')).toBe('4.5.6');
  expect(await made.error('duat semvre', { status: 2 })).toContain('did you mean semver?');
});

test('LOGXI acts as -v, on standard error', async () => {
  const { stdout, stderr } = await repository().run('semver', { env: { LOGXI: '*=DBG' } });
  expect(stdout).toBe('1.2.3\n');
  expect(stderr).toContain('the version file is README.md');
});

test('a closed pipe is a quiet exit', async () => {
  const { child, done } = folder().start('stencil', { input: '{{repeat 5000000 "x"}}' });
  child.stdout.destroy();
  expect(await done).toMatchObject({ status: 0, stderr: '' });
});

test("the README's marker and package.json hold one version", async () => {
  expect((await folder().at(ROOT).run('semver check')).status).toBe(0);
});

test('-help=false and -version=false are switched off', async () => {
  expect(await repository('4.5.6').output('semver -help=false -version=0')).toBe('4.5.6');
});

test('duat alone lists the tools', async () => {
  const { status, stdout } = await repository().run('duat');
  expect(status).toBe(2);
  expect(stdout).toMatch(/^ {2}semver +read, raise and spread the version$/m);
  expect(stdout.match(/^ {2}[a-z]/gm)).toHaveLength(9);
});

test.each(['semver', 'stencil'])('a trace from %s names real functions', async (tool) => {
  const { stderr } = await folder().run(`${tool} -v -f absent`, { input: '{{.duat.version}}' });
  expect(stderr).toMatch(/^ +at (?:\w+\.)?[a-z]+[A-Z]\w{4,} /m);
});

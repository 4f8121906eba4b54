const { execFileSync } = require('node:child_process');
const { once } = require('node:events');
const { chmodSync, existsSync, readFileSync, rmSync, symlinkSync, utimesSync } = require('node:fs');
const { gzipSync } = require('node:zlib');
const { zipSync } = require('fflate');
const { create, Header } = require('tar');
const { Config } = require('../../lib/bintool/config');
const { mentionsVersion } = require('../../lib/bintool/install');
const { sha256 } = require('../../lib/system/files/digest');
const { decodeUnicode, detectEncoding } = require('../../lib/system/formats/encoding');
const { SAVED_AS } = require('../support/encodings');
const { goEnv } = require('../support/go');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { BIN, folder } = require('../support/sandbox');
const { serve } = require('../support/servers/server');
const { onTerminal } = require('../support/terminal');

const script = (version = '1.2.0') => `#!/bin/sh\necho hello ${version} "$@"\n`;
const HOST = `${process.platform}-${process.arch.replace('x64', 'amd64')}`;

function tar(files, links = {}) {
  const place = folder(files);
  for (const name of Object.keys(files).filter((each) => files[each].startsWith('#!')))
    chmodSync(place.path(name), 0o755);
  for (const [name, target] of Object.entries(links)) symlinkSync(target, place.path(name));
  return create({ cwd: place.root, sync: true }, Object.keys({ ...files, ...links })).read();
}

const site = (files) =>
  serve(({ url }, response) => response.writeHead(url.slice(1) in files ? 200 : 404).end(files[url.slice(1)]));
const tools = (place) => JSON.parse(place.read('bintool.json')).tools;
const LAYOUT = { 'completions/hello': 'complete -F', 'app/bin/hello': script(), 'app/other': script('9') };

function takes(bytes) {
  return async () => {
    const { url } = await site({ download: bytes() });
    const place = folder().at('with space é');
    expect(await place.output(`bintool add hello 1.2.0 ${url}/download`)).toBe('bin/hello');
    expect(await place.output('bin/hello')).toBe('hello 1.2.0');
    expect(place.list()).toEqual(['bin', 'bin/.hello.bintool', 'bin/hello', 'bintool.json']);
  };
}

/* eslint jest/expect-expect: ["error", { "assertFunctionNames": ["expect", "takes"] }] */
test('takes a gz', () => takes(() => gzipSync(script()))());
test('takes one file of a tar.gz', () => takes(() => gzipSync(tar(LAYOUT)))());
test('takes one file of a zip', () =>
  takes(() => zipSync({ '../hello': Buffer.from('evil'), 'a/hello': Buffer.from(script()) }))());
describeWith(['xz'], 'with xz', () => {
  const xz = (...flags) => execFileSync('xz', flags, { input: tar({ ...LAYOUT, big: 'x'.repeat(3e6) }) });

  test.each(['-6', '--check=sha256', '--x86 --lzma2'])('takes one file of a tar.xz made with %s', (flags) =>
    takes(() => xz(...flags.split(' ')))(),
  );

  test('says when the xz program is needed', async () => {
    const { url } = await site({ download: xz('--x86', '--lzma2') });
    const place = folder();
    symlinkSync(process.execPath, place.at('path').path('node'));
    const env = { PATH: `${BIN}:${place.path('path')}` };
    expect(await place.error(`bintool add hello 1.2.0 ${url}/download`, { env })).toContain('install xz');
  });
});

test('a tool that is given another folder leaves the old one', async () => {
  const { url } = await site({ hello: script() });
  const place = folder();
  await place.output(`bintool add hello 1.2.0 ${url}/hello`);
  await place.output('bintool add hello 1.2.0 -folder tools');
  symlinkSync('tools', place.path('link'));
  await place.output('bintool add hello 1.2.0 -folder link');
  expect(place.list('bin')).toEqual([]);
  expect(place.list('tools')).toEqual(['.hello.bintool', 'hello']);
});

function hugeHeader() {
  const header = new Header({ path: 'hello', size: 2 ** 31, type: 'File' });
  header.encode();
  return header.block;
}

test.each(
  sample(
    [
      [
        'a link to the outside in its place',
        () => tar({ real: script() }, { hello: '/bin/sh' }),
        /no regular file named hello, nor a link to one inside it; pick one with -member, such as real/,
      ],
      ['a cut-off archive', () => gzipSync(tar(LAYOUT)).subarray(0, 100), /is damaged/],
      ['a cut-off zip', () => zipSync({ hello: Buffer.from(script()) }).subarray(0, 50), /is damaged/],
      ['a damaged xz', () => Buffer.from('\xfd7zXZ\0nonsense nonsense', 'latin1'), /is damaged/],
      ['a huge file', hugeHeader, /limit of 1024 MiB|is damaged/],
      ['a web page', () => '<!DOCTYPE html>', /is a web page/],
      ['a release candidate', () => script('1.2.0-rc1'), /is not version 1.2.0: it says "hello 1.2.0-rc1/],
    ],
    2,
  ),
)('%s is refused, and leaves nothing', async (_, bytes, message) => {
  const { url } = await site({ download: bytes() });
  const place = folder();
  expect(await place.error(`bintool add hello 1.2.0 ${url}/download`)).toMatch(message);
  expect(place.list()).toEqual(['bin']);
});

test.each(
  sample(
    [
      ['go1.2.3 linux', true],
      ['v1.2.3+abc, built', true],
      ['version 1.2.3.', true],
      ['1.2.30', false],
      ['11.2.3', false],
      ['1.2.3.4', false],
      ['1.2.3rc1', false],
      ['1x2x3', false],
    ],
    2,
  ),
)('"%s" is 1.2.3: %s', (output, is) => expect(mentionsVersion(output, 'v1.2.3')).toBe(is));

test('ensure asks again only for a tool that is changed, and a bad download leaves the old one', async () => {
  const files = { 'hello-1.2.0': script(), 'hello-1.3.0': script('1.3.0') };
  const { url, requests } = await site(files);
  const place = folder();
  await place.output(`bintool add hello 1.2.0 ${url}/hello-{{.Version}}`);
  const first = place.read('bintool.json');
  utimesSync(place.path('bin/hello'), 1, 1);
  expect(await place.at('sub').output('bintool ensure')).toBe('');
  expect(requests).toHaveLength(1);
  place.write({ 'bin/hello': script('6.6.6') });
  expect(await place.output('bintool list')).toBe('hello\t1.2.0\tstale');
  expect(await place.output('bintool run hello -v -- x')).toBe('hello 1.2.0 -v -- x');
  await place.output('bintool add hello 1.3.0');
  files['hello-1.2.0'] += '# changed';
  expect(await place.write({ 'bintool.json': first }).error('bintool ensure')).toContain('does not match the checksum');
  expect(await place.output('bin/hello')).toBe('hello 1.3.0');
  await place.output('bintool remove hello');
  expect(tools(place)).toEqual({});
  expect(place.list('bin')).toEqual(['.hello.replaced']);
});

test('a cut-off download is tried again, and parallel runs lose nothing', async () => {
  const seen = new Set();
  const { url } = await serve((request, response) => {
    response.writeHead(200, { 'content-length': script().length });
    if (seen.has(request.url)) response.end(script());
    else response.write('#!/bin', () => seen.add(request.url) && response.destroy());
  });
  const place = folder();
  const names = ['a', 'b', 'c', 'd'];
  await Promise.all(names.map((name) => place.output(`bintool add ${name} 1.2.0 ${url}/${name}`)));
  rmSync(place.path('bin'), { recursive: true });
  expect(await Promise.all(names.map(() => place.output('bintool run a')))).toEqual(names.map(() => 'hello 1.2.0'));
  expect(Object.keys(tools(place)).sort()).toEqual(names);
  expect(place.list('bin')).toEqual(['.a.bintool', 'a']);
});

test('lock records other platforms in their own spelling, and a platform without a checksum is not trusted', async () => {
  const files = {
    'linux-x86_64.tar.gz': script(),
    'linux-arm64.tar.gz': script(),
    'macOS-m1.tar.gz': script(),
    'windows-x86_64.zip': 'zip',
  };
  const { url } = await site(files);
  const place = folder();
  const settings = ['-spell', 'amd64=x86_64,darwin=macOS,darwin/arm64=m1', '-folder', 'tools', '-version-command', ''];
  await place.output([
    'bintool',
    'add',
    'hello{{.BinExt}}',
    '7',
    `${url}/{{.GOOS}}-{{.GOARCH}}{{.ArchiveExt}}`,
    ...settings,
  ]);
  expect((await place.run('bintool lock')).stderr).toContain('no build for darwin-amd64');
  const sum = sha256(script());
  expect(tools(place)['hello{{.BinExt}}'].sha256).toEqual({
    'linux-amd64': sum,
    'linux-arm64': sum,
    'darwin-arm64': sum,
    'windows-amd64': sha256('zip'),
  });
  expect(await place.error('bintool lock hello darwin/amd64')).toContain('status 404');
  place.write({ 'bintool.json': place.read('bintool.json').replace(HOST, 'plan9-386') });
  expect(await place.error('bintool ensure hello')).toContain(`bintool lock -platform ${HOST}`);
});

test('run passes on standard input, signals and the exit status', async () => {
  const waiter = `#!/bin/sh\n[ "$1" = --version ] && exec echo 1.2.0\ntrap 'exit 42' TERM\ncat\nwhile :; do sleep 0.05; done\n`;
  const { url } = await site({ waiter });
  const place = folder();
  await place.output(`bintool add waiter 1.2.0 ${url}/waiter`);
  const { child, done } = place.start('bintool run waiter', { input: 'ready' });
  await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect(await done).toMatchObject({ status: 42, stdout: 'ready' });
});

describeWith(['python3'], 'on a terminal', () => {
  test("run dies of Ctrl-C, so that a shell's loop ends, even when it hears of the tool's end first", async () => {
    const late = `#!/bin/sh
[ "$1" = --version ] && exec echo 1.2.0
echo ready
(while kill -0 $$ 2>/dev/null; do :; done; sleep 0.05; kill -INT $PPID) &
kill -INT $$`;
    const { url } = await site({ late });
    const place = folder();
    await place.output(`bintool add late 1.2.0 ${url}/late`);
    expect(await onTerminal(place, 'exec bintool run late')).toEqual({ line: 'ready', status: -2 });
  });
});

describe('bintool.json', () => {
  const FORMAT_1 = readFileSync(`${__dirname}/format-1.json`, 'utf8');

  test.each(Object.entries(SAVED_AS))('of format 1 opens whole, and stays as it was saved: %s', async (_, save) => {
    const place = folder({ 'bintool.json': save(FORMAT_1) });
    expect(Object.fromEntries(new Config(place.context()).tools())).toEqual(JSON.parse(FORMAT_1).tools);
    await place.output('bintool remove goimports');
    const after = place.read('bintool.json', null);
    const lineEnds = (bytes) => new Set(decodeUnicode(bytes).match(/\r\n?|\n/g));
    expect(detectEncoding(after)).toEqual(detectEncoding(save(FORMAT_1)));
    expect(lineEnds(after)).toEqual(lineEnds(save(FORMAT_1)));
    expect(await place.output('bintool list')).toBe('app\t1.2.0\tmissing');
  });

  test.each(
    sample(
      [
        ['"formatVersion": 1', '"formatVersion": 2', /needs a newer bintool/],
        ['"member"', '"membr"', /did you mean member/],
        ['"go":', 'go:', /bintool.json:\d+: not valid JSON/],
        ['"goimports"', '"../evil"', /cannot be a tool's name/],
        ['{{.BinExt}}', '{{.BinEx}}', /BinExt/],
      ],
      2,
    ),
  )('with %s as %s is refused', async (from, to, message) => {
    expect(await folder({ 'bintool.json': FORMAT_1.replace(from, to) }).error('bintool list')).toMatch(message);
  });
});

describeWith(['go'], 'with Go', () => {
  test("builds a module's command, touching neither go.mod nor GOBIN", async () => {
    const env = goEnv({
      'example.com/greeter@v1.0.0': {
        'cmd/greet/main.go': 'package main\nimport "fmt"\nfunc main() { fmt.Println("built") }\n',
      },
    });
    const place = folder({ 'go.mod': 'module widget\n' });
    place.env = { ...env, GOBIN: place.path('global'), GOOS: 'windows', GOFLAGS: `${env.GOFLAGS} -mod=vendor` };
    await place.output('bintool add hi 1.0.0 -go example.com/greeter/cmd/greet');
    expect(await place.output('bintool run hi')).toBe('built');
    expect(place.read('go.mod')).toBe('module widget\n');
    expect(existsSync(place.path('global'))).toBe(false);
    expect(await place.error('bintool add hi 2.0.0')).toContain(
      'go install example.com/greeter/cmd/greet@v2.0.0 failed',
    );
  });
});

// Archives as the real programs write them.
const { execFileSync } = require('node:child_process');
const { existsSync, readFileSync, rmSync, symlinkSync } = require('node:fs');
const { zipSync } = require('fflate');
const { Header } = require('tar');
const { describeWith } = require('../support/needs');
const { folder } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const SCRIPT = '#!/bin/sh\necho hello 1.2.0\n';
const NEEDY = '#!/bin/sh\necho 1.2.0 "$(cat "$(dirname "$0")/../share/word")" "$@"\n';

/** Each entry is a file's content, or the fields of a header. */
function tarOf(entries) {
  const blocks = entries.flatMap(([path, entry]) => {
    const content = Buffer.from(typeof entry === 'string' ? entry : '');
    const header = new Header({ path, type: 'File', mode: 0o755, size: content.length, ...(entry.type && entry) });
    header.encode();
    return [header.block, content, Buffer.alloc(-content.length & 511)];
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

const symlink = (linkpath) => ({ type: 'SymbolicLink', linkpath });
const hardlink = (linkpath) => ({ type: 'Link', linkpath });

async function add(bytes, flags = '') {
  const { url, requests } = await serve((_, response) => response.end(bytes));
  const place = folder().at("it's here");
  const result = await place.run(`bintool add hello 1.2.0 ${url}/download ${flags}`.trim());
  return { place, requests, ...result };
}

describeWith(['tar'], 'a tar that the tar program made', () => {
  const SPARSE = `
    printf '#!/bin/sh\\necho hello 1.2.0\\nexit\\n' >hello
    for i in $(seq 60); do printf piece$i | dd of=hello bs=16384 seek=$i conv=notrunc 2>/dev/null; done
    truncate -s 3000000 hello; cp hello before`;

  test.each([
    '--format=v7',
    '-S --format=gnu',
    '-S --format=pax --sparse-version=0.0',
    '-S --format=pax --sparse-version=0.1',
    '-S --format=pax --sparse-version=1.0',
  ])('with %s gives the right bytes', async (flags) => {
    const source = folder();
    await source.output(['sh', '-c', `${SPARSE}; tar ${flags} -cf all.tar before hello`]);
    const { place } = await add(source.read('all.tar', null));
    expect(place.read('bin/hello', null).equals(source.read('hello', null))).toBe(true);
  });

  test.each(['--format=gnu', '--format=pax', '--format=ustar', '--label=x', '--incremental'])(
    'with %s keeps long names',
    async (flag) => {
      const long = `${'d'.repeat(90)}/${'é'.repeat(20)}`;
      const source = folder({ [`${long}/hello`]: SCRIPT });
      await source.output(['tar', flag, '-cf', 'all.tar', long]);
      const { place } = await add(source.read('all.tar', null), '-whole');
      expect(place.read(`bin/.hello.whole/${long}/hello`)).toBe(SCRIPT);
    },
  );
});

describeWith(['bzip2', 'zstd'], 'compression', () => {
  const content = Buffer.concat([Buffer.from(`${SCRIPT}exit\n`), readFileSync(process.execPath).subarray(0, 2.5e6)]);
  const compress = (program, input) => execFileSync(program, ['-c'], { input, maxBuffer: 1e8 });

  test.each(['bzip2', 'zstd'])('%s is read, also in several streams', async (program) => {
    const tar = tarOf([['hello', SCRIPT]]);
    expect((await add(compress(program, tar))).place.read('bin/hello')).toBe(SCRIPT);
    const streams = [content.subarray(0, 1000), content.subarray(1000)].map((part) => compress(program, part));
    const { place, stderr } = await add(Buffer.concat(streams));
    expect(stderr).toBe('');
    expect(place.read('bin/hello', null).equals(content)).toBe(true);
  });

  test.each(['bzip2', 'zstd'])('damaged %s is refused', async (program) => {
    const bytes = compress(program, content);
    expect((await add(bytes.subarray(0, -5000))).stderr).toMatch(/is damaged.*: (?:it ends too soon|Incomplete)/);
    expect((await add(bytes.fill(7, 9000, 9100))).stderr).toContain('is damaged');
  });
});

test.each([
  [
    'a link',
    [
      ['bin/hello', symlink('../libexec/real')],
      ['libexec/real', SCRIPT],
    ],
  ],
  [
    'a link through a link',
    [
      ['hello', symlink('now/real')],
      ['now', symlink('v1')],
      ['./v1/real', SCRIPT],
    ],
  ],
  [
    'a hard link',
    [
      ['real', SCRIPT],
      ['hello', hardlink('real')],
    ],
  ],
  [
    'the later of two entries',
    [
      ['hello', '#!/bin/sh\necho old'],
      ['hello', SCRIPT],
    ],
  ],
])('%s gives the program', async (_, entries) => {
  expect((await add(tarOf(entries))).place.read('bin/hello')).toBe(SCRIPT);
});

test('a link in a zip is followed', async () => {
  const link = [Buffer.from('real'), { os: 3, attrs: 0o120777 << 16 }];
  const { place } = await add(zipSync({ real: Buffer.from(SCRIPT), hello: link }));
  expect(place.read('bin/hello')).toBe(SCRIPT);
});

test.each([
  ['!<arch>\ndebian-binary', /is a Debian package/],
  [Buffer.alloc(10240), /is empty/],
  ['<!-- sign in -->\n<html>', /is a web page/],
])('what is no program is refused, also without a version check: %#', async (bytes, message) => {
  expect((await add(bytes, '-version-command=')).stderr).toMatch(message);
});

describe('-whole', () => {
  const WHOLE = [
    ['app/bin/hello', NEEDY],
    ['app/share/real', 'beside'],
    ['app/share/word', symlink('real')],
  ];

  test('keeps the files beside the program, until it is removed', async () => {
    const { place, requests } = await add(tarOf(WHOLE), '-whole');
    expect(await place.output(['bin/hello', 'a b'])).toBe('1.2.0 beside a b');
    expect(await place.output('bintool run hello')).toBe('1.2.0 beside');
    symlinkSync('bin/hello', place.path('link'));
    expect(await place.output('./link')).toBe('1.2.0 beside');
    expect(requests).toHaveLength(1);

    rmSync(place.path('bin/.hello.whole/app/share/real'));
    expect(await place.output('bintool ensure -force')).toBe('bin/hello');
    rmSync(place.path('bin/.hello.whole'), { recursive: true });
    const outputs = await Promise.all([1, 2, 3].map(() => place.output('bintool run hello')));
    expect(new Set(outputs)).toEqual(new Set(['1.2.0 beside']));

    await place.output('bintool remove hello');
    expect(place.list('bin')).toEqual([]);
  });

  test.each([
    [[['../../../escaped', 'x']]],
    [[['/escaped', 'x']]],
    [[['out', symlink('/tmp')]]],
    [
      [
        ['out', symlink('../../..')],
        ['out/escaped', 'x'],
      ],
    ],
    [
      [
        ['a/up', symlink('..')],
        ['out', symlink('a/up/..')],
      ],
    ],
    [
      [
        ['in', symlink('app')],
        ['in/out', symlink('..')],
      ],
    ],
    [[['out', hardlink('../../../bintool.json')]]],
    [
      [
        ['a', symlink('b')],
        ['b', symlink('a')],
      ],
    ],
    [[['pipe', { type: 'FIFO' }]]],
  ])('refuses %j, and leaves nothing', async (entries) => {
    const { place, status, stderr } = await add(tarOf([...WHOLE, ...entries]), '-whole');
    expect({ status, stderr }).toEqual({ status: 1, stderr: expect.stringMatching(/is refused|below a link/) });
    expect(place.list()).toEqual(['bin']);
    expect(existsSync('/escaped')).toBe(false);
  });
});

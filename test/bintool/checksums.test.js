const fc = require('fast-check');
const { parseChecksums } = require('../../lib/bintool/checksums');
const { sha256 } = require('../../lib/system/files/digest');
const { SAVED_AS } = require('../support/encodings');
const { folder } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const SCRIPT = '#!/bin/sh\necho hello 1.2.0\n';
const HOST = `${process.platform}-${process.arch.replace('x64', 'amd64')}`;
const SUM = sha256(SCRIPT);
const OTHER = sha256('other');

/** A file is its content, or a status. */
async function setUp(files) {
  const all = { [`hello-${HOST}`]: SCRIPT, ...files };
  const { url, requests } = await serve((request, response) => {
    const file = all[request.url.slice(1)] ?? 404;
    if (typeof file === 'number') response.writeHead(file).end();
    else response.end(file);
  });
  const place = folder();
  const add = `bintool add hello 1.2.0 ${url}/hello-{{.GOOS}}-{{.GOARCH}}`;
  const pins = () => JSON.parse(place.read('bintool.json')).tools.hello.sha256;
  return { url, requests, place, add, pins };
}

test('every form of a line gives its name and sum', () => {
  const names = fc.stringMatching(/^[a-z][\w.+-]{0,20}$/);
  fc.assert(
    fc.property(names, (name) => {
      const sum = sha256(name);
      const lines = [
        `${sum}  ${name}`,
        `${sum.toUpperCase()} *./${name}`,
        `SHA256 (${name}) = ${sum}`,
        `${name} ${sum}`,
      ];
      expect(parseChecksums(lines.join('\r\n'))).toEqual(lines.map(() => ({ name, sum })));
    }),
  );
});

test.each(Object.entries(SAVED_AS))('lock pins from the list, without a download: %s', async (_, save) => {
  const list = `${OTHER}  hello-${HOST}.sbom\n${SUM}  hello-${HOST}\n${OTHER}  dist/hello-windows-amd64\n`;
  const { url, requests, place, add, pins } = await setUp({ 'sums-1.2.0': save(list) });
  await place.output(`${add} -checksums ${url}/sums-{{.Version}}`);
  requests.length = 0;
  await place.output('bintool lock');
  expect(pins()).toEqual({ [HOST]: SUM, 'windows-amd64': OTHER });
  expect(requests.map((request) => request.url)).toEqual(['/sums-1.2.0']);
});

test.each([
  [`${OTHER}  hello-${HOST}`, /does not match its publisher's checksum/],
  [`${SUM}  another`, /has no checksum of hello-/],
  [`${SUM}  hello-${HOST}\n${OTHER}  hello-${HOST}`, /several checksums/],
  [`${SUM}${SUM}  hello-${HOST}`, /holds no SHA-256/],
])('the list %# refuses a new tool, and one that is pinned already', async (sums, message) => {
  const { url, place, add } = await setUp({ sums });
  expect(await place.error(`${add} -checksums ${url}/sums`)).toMatch(message);
  expect(place.list()).toEqual(['bin']);
  await place.output(add);
  expect(await place.error(`${add} -checksums ${url}/sums`)).toMatch(message);
});

test("a sum without a name counts only from a platform's own file", async () => {
  const { url, place, add, pins } = await setUp({ sum: SUM, [`${HOST}.sum`]: SUM, 'windows-amd64.sum': OTHER });
  await place.output(`${add} -checksums ${url}/sum`);
  await place.output('bintool lock');
  expect(pins()).toEqual({ [HOST]: SUM });
  await place.output(`${add} -checksums ${url}/{{.GOOS}}-{{.GOARCH}}.sum`);
  await place.output('bintool lock');
  expect(pins()).toEqual({ [HOST]: SUM, 'windows-amd64': OTHER });
});

test('lock takes a 403, a web page and an empty file for no build', async () => {
  const files = { 'hello-darwin-amd64': 403, 'hello-darwin-arm64': '\n<!doctype html>', 'hello-windows-amd64': '' };
  const { place, add, pins } = await setUp(files);
  await place.output(add);
  await place.output('bintool lock');
  expect(pins()).toEqual({ [HOST]: SUM });
  expect(await place.error('bintool lock -platform darwin-arm64')).toContain('is a web page');
});

test('run lets a tool find the other pinned ones, and warns of one that is stale', async () => {
  const { url, place, add } = await setUp({ caller: '#!/bin/sh\nexec hello\n' });
  await place.output(`${add} -folder elsewhere`);
  await place.output(`bintool add caller 1 ${url}/caller -version-command=`);
  expect(await place.run('bintool run caller')).toMatchObject({ stdout: 'hello 1.2.0\n', stderr: '' });
  place.write({ 'elsewhere/hello': `${SCRIPT}# changed` });
  expect((await place.run('bintool run caller')).stderr).toContain('hello is on the PATH of caller');
});

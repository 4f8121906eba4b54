// The builds that -spare names stay.
const fs = require('node:fs');
const { pruneImages } = require('../../lib/api/image');
const { readSpareFile, referencesIn } = require('../../lib/image/prune/spare-list');
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { ENV, folder } = require('../support/sandbox');
const { attachmentTag, image, index, signedBy, startRegistry, twoPlatforms } = require('../support/servers/registry');

const NAME = 'acme/widget/widget';
const build = (seconds) => `1.2.4-main-${encodeStamp(seconds)}`;
const digest = `sha256:${'ab'.repeat(32)}`;

describe('a line', () => {
  test.each([
    ['1.2.3', [{ tag: '1.2.3' }]],
    [digest, [{ digest }]],
    [`@${digest}`, [{ digest }]],
    [`docker://${digest}`, [{ digest }]],
    ['widget:1.2.3', [{ path: 'widget', tag: '1.2.3' }]],
    ['localhost:5000/widget', [{ path: 'widget' }]],
    ['[::1]:5000/acme/widget:v1', [{ path: 'acme/widget', tag: 'v1' }]],
    [`example.com/acme/widget:1.2.3@${digest}`, [{ path: 'acme/widget', tag: '1.2.3', digest }]],
    [`docker-pullable://example.com:443/widget@${digest}`, [{ path: 'widget', digest }]],
    [`widget@${digest}`, [{ path: 'widget', digest }]],
    [`${build(1)}@${digest}`, [{ tag: build(1), digest }]],
    ['\t"acme/widget:1"  # in production', [{ path: 'acme/widget', tag: '1' }]],
    ['a:1 b:2,c:3', ['a', 'b', 'c'].map((path, i) => ({ path, tag: String(i + 1) }))],
    ['# nothing', []],
  ])('%s is read', (line, references) => expect(referencesIn(line, 'list')).toEqual(references));

  test.each([
    'No resources found in default namespace.',
    'error: You must be logged in',
    'sha256:abc123',
    'widget@sha256:abc123',
    'widget:',
    'widget:1.2.3+4',
    '1.2.4-main-*',
    '<none>',
    '{"items": []}',
    `containerd://${'ab'.repeat(32)}`,
    'me:secret@example.com/widget:1',
  ])('%s is refused', (line) => {
    expect(() => referencesIn(line, 'list:7')).toThrow(/^list:7: "(?!.*secret).*" is no image reference/);
  });
});

describe('a file', () => {
  const read = (content) => readSpareFile(folder({ list: content }).context(), 'list');

  test.each(['utf8', 'utf16le'])('may be in %s, with a byte order mark and CRLF', (encoding) => {
    expect(read(Buffer.from('\ufeffa:1\r\nb:2', encoding))).toEqual(['a:1', 'b:2']);
  });

  test('is refused when it is empty, has a wrong line, or is too large', () => {
    expect(() => read('\n')).toThrow('list is empty');
    expect(() => read('a:1\n\nwhat?\n')).toThrow('list:3: "what?"');
    const made = folder({ list: '' });
    fs.truncateSync(made.path('list'), 8 * 2 ** 20 + 1);
    expect(() => readSpareFile(made.context(), 'list')).toThrow('list is larger than the limit of 8 MiB');
  });
});

describeWith(['docker-registry'], 'sparing', () => {
  const running = twoPlatforms('running');
  const runningTags = [build(1), `${build(1)}-arm64`, `v${build(1)}`];
  let registry;
  beforeAll(async () => {
    registry = await startRegistry();
    await registry.push(running, [build(1), 'sha-0123abc']);
    await registry.push(running.children[1], [`${build(1)}-arm64`]);
    await registry.push(image('built again'), [`v${build(1)}`]);
    await registry.push(image('second'), [build(2)]);
  });

  async function list(...spare) {
    const warnings = [];
    const onWarning = (message) => warnings.push(message);
    const options = { registry: registry.host, repository: NAME, keep: 0, spare, env: ENV, onWarning };
    return { ...(await pruneImages(folder().root, options)), warnings };
  }

  test.each([
    ['its tag', build(1)],
    ["its commit's tag", `${NAME}:sha-0123abc`],
    ["a platform's tag", `${build(1)}-arm64`],
    ['its digest', running.digest],
    ["a platform's digest", `docker-pullable://example.com/${NAME}@${running.children[0].digest}`],
    ["a mirror's name", `mirror.example.com/cache/${NAME}:${build(1)}`],
    ['its digest under another name', `example.com/other@${running.digest}`],
  ])('a build stays whole, given %s', async (_, line) => {
    const { tags, spared, failed } = await list(line);
    expect({ tags, failed }).toEqual({ tags: [build(2)], failed: [] });
    expect(spared.map(({ tag }) => tag).sort()).toEqual(runningTags);
  });

  test('what names nothing here spares nothing, with a warning', async () => {
    const other = await list(`example.com/acme/other:${build(2)}`);
    expect(other).toMatchObject({ spared: [], warnings: [expect.stringContaining('only other repositories')] });
    const absent = await list(digest);
    expect(absent).toMatchObject({ spared: [], failed: [], warnings: [expect.stringContaining(digest)] });
  });

  test('the library refuses a wrong entry', () => expect(list('what?')).rejects.toThrow('spare: "what?"'));

  test('every file counts, and an index without a tag keeps its platforms and signature', async () => {
    const own = await startRegistry();
    const old = await own.push(twoPlatforms('old'), [build(1)]);
    const pinned = index([old.children[0]]);
    await own.push(pinned, [pinned.digest]);
    const tagged = await own.push(image('tagged'), [build(2)]);
    await own.push(signedBy('ci'), [attachmentTag(pinned, '.sig')]);
    const made = folder({ first: pinned.digest, second: build(2) });
    const flags = `-registry ${own.host} -repository ${NAME} -keep 0 -orphans -delete -spare first -spare second`;
    expect(await made.run(`image-prune ${flags}`)).toMatchObject({ status: 0, stdout: `${build(1)}\n`, stderr: '' });
    expect(await own.tags()).toEqual([build(2), attachmentTag(pinned, '.sig')]);
    const isThere = await Promise.all([pinned, ...old.children, tagged].map((each) => own.has(each.digest)));
    expect(isThere).toEqual([true, true, false, true]);
  });
});

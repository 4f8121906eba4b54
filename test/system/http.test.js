const { once } = require('node:events');
const { connect } = require('node:net');
const { send } = require('../../lib/system/network/http');
const { NetworkError } = require('../../lib/system/network/retry');
const { longTest, sample } = require('../support/sample');
const { folder } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const context = folder().context({ DUAT_HTTP_TIMEOUT: '0.3' });
const fetchText = async (url, headers) => String(await (await send(context, { url, headers })).bytes());

test('credentials follow a redirect within their origin only', async () => {
  const other = await serve((_, response) => response.end('there'));
  const own = await serve(({ url }, response) =>
    response.writeHead(302, { location: url === '/' ? '/next' : other.url }).end(),
  );
  expect(await fetchText(own.url, { authorization: 'Bearer x' })).toBe('there');
  expect([...own.requests, ...other.requests].map(({ headers }) => headers.authorization)).toEqual([
    'Bearer x',
    'Bearer x',
    undefined,
  ]);
});

test.each(
  sample(
    [
      ['never answers', () => {}, /silent for 0\.3 s; raise DUAT_HTTP_TIMEOUT/],
      [
        'stalls in the body',
        (_, response) => response.writeHead(200, { 'content-length': 9 }).write('a'),
        /silent for 0\.3 s/,
      ],
      [
        'cuts the body off',
        (_, response) => response.writeHead(200, { 'content-length': 9 }).write('a', () => response.destroy()),
        /no usable answer/,
      ],
      ['speaks nonsense', ({ socket }) => socket.end('\0\0nonsense\r\n'), /no usable answer/],
      ['redirects for ever', (_, response) => response.writeHead(302, { location: '/' }).end(), /more than 10 times/],
      [
        'redirects to a file',
        (_, response) => response.writeHead(302, { location: 'file:///etc/hosts' }).end(),
        /other than HTTP/,
      ],
    ],
    2,
  ),
)('a server that %s is a network error that hides the query', async (_, handle, message) => {
  const error = await fetchText(`${(await serve(handle)).url}/?token=hunter2`).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(NetworkError);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hunter2');
});

describe('time limits', () => {
  async function* layer() {
    yield Buffer.from('layer');
  }
  const upload = (url, settings = context) =>
    send(settings, { url, method: 'PUT', headers: { 'content-length': '5' }, body: layer() });

  test('a server may take far longer than the limit to answer an upload', async () => {
    const { url, requests } = await serve((_, response) => setTimeout(() => response.writeHead(201).end(), 1000));
    expect((await upload(url)).status).toBe(201);
    expect(requests).toHaveLength(1);
  });

  test('but not for ever', async () => {
    const { url } = await serve(() => {});
    const hurried = folder().context({ DUAT_HTTP_TIMEOUT: '0.1' });
    await expect(upload(url, hurried)).rejects.toThrow(/silent for 2 s; raise DUAT_HTTP_TIMEOUT/);
  });

  test('the usual limit holds again once the answer has begun', async () => {
    const { url } = await serve((_, response) => response.writeHead(200, { 'content-length': 9 }).write('a'));
    await expect((await upload(url)).bytes()).rejects.toThrow(/silent for 0\.3 s/);
  });

  /** A server that accepts no connection for six seconds. Its queue is filled, so a new one stays unanswered. */
  async function unreachableAtFirst() {
    const program = `const server = require('node:http').createServer((_, response) => response.end('late'));
      server.listen({ host: '127.0.0.1', port: 0, backlog: 1 }, () => {
        require('node:fs').writeSync(1, String(server.address().port));
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 6000);
      });`;
    const { child } = folder().start(['node', '-e', program]);
    const port = Number(await once(child.stdout, 'data'));
    const queued = [0, 1].map(() => connect(port, '127.0.0.1').on('error', () => {}));
    await Promise.all(queued.map((socket) => once(socket, 'connect')));
    return { url: `http://127.0.0.1:${port}`, stop: () => child.kill() };
  }

  longTest("connecting is bounded by the setting, and not by Node's 5 s", async () => {
    const { url, stop } = await unreachableAtFirst();
    try {
      await expect(fetchText(url)).rejects.toThrow(/silent for 0\.3 s/);
      const response = await send(folder().context(), { url });
      expect(String(await response.bytes())).toBe('late');
    } finally {
      stop();
    }
  });
});

const { send } = require('../../lib/system/http');
const { proxyFor } = require('../../lib/system/proxy');
const { NetworkError, retrying, TransientError } = require('../../lib/system/retry');
const { folder } = require('../support/sandbox');
const { serve } = require('../support/server');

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

test.each([
  ['never answers', () => {}, /silent for 0\.3 s/],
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
])('a server that %s is a network error that hides the query', async (_, handle, message) => {
  const error = await fetchText(`${(await serve(handle)).url}/?token=hunter2`).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(NetworkError);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hunter2');
});

test('only passing failures are tried again, four times in all', async () => {
  const attempts = async (error) => {
    const operation = jest.fn().mockRejectedValue(error);
    await retrying(context, operation).catch(() => {});
    return operation.mock.calls.length;
  };
  expect(await attempts(new TransientError('busy', 1))).toBe(4);
  expect(await attempts(new TransientError('come back tomorrow', 86_400_000))).toBe(1);
  expect(await attempts(new NetworkError('refused'))).toBe(1);
});

test.each([
  ['https://a.example.com', '', true],
  ['https://a.example.com', 'other.org, .example.com', false],
  ['https://notexample.com', 'example.com', true],
  ['https://example.com', 'example.com:8443', true],
  ['https://192.0.2.7', '192.0.2.0/24', false],
  ['https://example.com', '*', false],
  ['https://localhost', '', false],
  ['http://example.com', '', false],
])('%s with NO_PROXY=%j goes through HTTPS_PROXY: %s', (url, NO_PROXY, proxied) => {
  expect(proxyFor(new URL(url), { HTTPS_PROXY: '127.0.0.1:3128', NO_PROXY })?.port).toBe(proxied ? '3128' : undefined);
});

test('a request goes to the proxy', async () => {
  const proxy = await serve(({ url }, response) => response.end(url));
  // An IPv6 spelling of the proxy's own address, which does not count as loopback but is.
  const url = `http://[::ffff:7f00:1]:${proxy.host.split(':')[1]}/file`;
  const response = await send({ ...context, env: { HTTP_PROXY: proxy.url } }, { url });
  expect(String(await response.bytes())).toBe(url);
});

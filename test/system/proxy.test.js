const { connect } = require('node:net');
const { send } = require('../../lib/system/network/http');
const { proxyFor } = require('../../lib/system/network/proxy');
const { newCertificates } = require('../support/servers/certificates');
const { folder, repository } = require('../support/sandbox');
const { freePort, serve } = require('../support/servers/server');

/** An IPv6 spelling of a loopback server's address. It does not count as loopback, so it goes through the proxy. */
const proxied = ({ host }) => `[::ffff:7f00:1]:${host.split(':')[1]}`;

async function proxyThatAnswers(status) {
  const proxy = await serve((_, response) => response.writeHead(status).end());
  proxy.server.on('connect', (_, socket) => socket.end(`HTTP/1.1 ${status} No\r\ncontent-length: 0\r\n\r\n`));
  return proxy;
}

test.each([
  ['https://a.example.com', '', true],
  ['https://a.example.com', 'other.org, .example.com', false],
  ['https://notexample.com', 'example.com', true],
  ['https://example.com', 'example.com:8443', true],
  ['https://192.0.2.7', '192.0.2.0/24', false],
  ['https://example.com', '*', false],
  ['https://localhost', '', false],
  ['http://example.com', '', false],
])('%s with NO_PROXY=%j goes through HTTPS_PROXY: %s', (url, NO_PROXY, isProxied) => {
  const proxy = proxyFor(new URL(url), { HTTPS_PROXY: '127.0.0.1:3128', NO_PROXY });
  expect(proxy?.port).toBe(isProxied ? '3128' : undefined);
});

test('a password with a "/" is not taken for the host', () => {
  const env = { HTTPS_PROXY: 'http://user:123/secret@127.0.0.1:3128' };
  expect(() => proxyFor(new URL('https://example.com'), env)).toThrow(/write those as %2F/);
});

test('a request goes to the proxy', async () => {
  const proxy = await serve(({ url }, response) => response.end(url));
  const url = `http://${proxied(proxy)}/file`;
  const response = await send(folder().context({ HTTP_PROXY: proxy.url }), { url });
  expect(String(await response.bytes())).toBe(url);
});

test('a private authority is trusted for the proxy and for the server behind it', async () => {
  const certificates = await newCertificates();
  const server = await serve((_, response) => response.end('behind'), certificates);
  const proxy = await serve(() => {}, certificates);
  proxy.server.on('connect', (_, socket) => {
    socket.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
    socket.pipe(connect(server.server.address().port, '127.0.0.1').on('error', () => {})).pipe(socket);
  });
  const context = folder({ 'ca.pem': certificates.ca }).context({ HTTPS_PROXY: proxy.url, SSL_CERT_FILE: 'ca.pem' });
  const response = await send(context, { url: 'https://files.test/' });
  expect(String(await response.bytes())).toBe('behind');
});

test.each([
  [404, /NO_PROXY/],
  [403, /NO_PROXY/],
  [401, /NO_PROXY/],
  [503, /NO_PROXY/],
  [407, /user and password in HTTPS_PROXY/],
])("a proxy's %d to CONNECT is the proxy's error, and no answer about the image", async (status, remedy) => {
  const proxy = await proxyThatAnswers(status);
  const env = { HTTPS_PROXY: `http://user:hunter2@${proxy.host}` };
  const error = await repository().error('image-name -exists -registry registry.test', { env });
  expect(error).toContain(`the proxy ${proxy.host} refused to connect to registry.test, with status ${status}`);
  expect(error).toMatch(remedy);
  expect(error).not.toMatch(/docker login|hunter2/);
});

test("a 407 to a plain request is the proxy's error too", async () => {
  const proxy = await proxyThatAnswers(407);
  const sent = send(folder().context({ HTTP_PROXY: proxy.url }), { url: `http://${proxied(proxy)}` });
  await expect(sent).rejects.toThrow(/the proxy .* refused[^]*HTTP_PROXY/);
});

test('a proxy that is down or silent is named', async () => {
  const sendThrough = (host) =>
    send(folder().context({ HTTPS_PROXY: host, DUAT_HTTP_TIMEOUT: '0.3' }), { url: 'https://files.test/' });
  const down = `127.0.0.1:${await freePort()}`;
  await expect(sendThrough(down)).rejects.toThrow(`through the proxy ${down}: connection refused`);
  const silent = await serve(() => {});
  silent.server.on('connect', (_, socket) => socket.on('end', () => socket.destroy()).resume());
  await expect(sendThrough(silent.host)).rejects.toThrow(`through the proxy ${silent.host} was silent for 0.3 s`);
});

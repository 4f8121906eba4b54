// Lets a loopback server stand in for a host that the tools know by its name.
const { request: forward } = require('node:http');
const { connect } = require('node:net');
const { newCertificates } = require('./certificates');
const { folder } = require('../sandbox');
const { serve } = require('./server');

/** Making their keys is slow. */
const certificatesByName = new Map();

/** The environment in which HTTPS to `name` ends at `server`. The proxy in it connects to nothing else. */
exports.standInFor = async (name, server) => {
  if (!certificatesByName.has(name)) certificatesByName.set(name, newCertificates(name));
  const certificates = await certificatesByName.get(name);
  const secure = await serve(({ url, method, headers, body }, response) => {
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    const forwarded = { ...headers, 'x-forwarded-proto': 'https' };
    forward(`http://${server.host}${url}`, { method, headers: forwarded }, relay).end(body);
  }, certificates);
  const proxy = await serve((_, response) => response.writeHead(403).end());
  proxy.server.on('connect', ({ url }, socket) => {
    socket.on('error', () => {});
    if (url !== `${name}:443`) return socket.end('HTTP/1.1 403 No\r\n\r\n');
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    const onward = connect(secure.server.address().port, '127.0.0.1').on('error', () => {});
    socket.pipe(onward).pipe(socket);
  });
  return { HTTPS_PROXY: proxy.url, SSL_CERT_FILE: folder({ 'ca.pem': certificates.ca }).path('ca.pem') };
};

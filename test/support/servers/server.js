// HTTP servers on loopback, closed after each test file.
const http = require('node:http');
const https = require('node:https');

const servers = [];
afterAll(() => servers.forEach((server) => server.close().closeAllConnections()));

/** `handle` gets each request with its whole `body`. All of them are kept in `requests`. With `tls`, it is HTTPS. */
exports.serve = async (handle, tls) => {
  const requests = [];
  const server = (tls ? https : http).createServer({ ...tls }, (request, response) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      requests.push(Object.assign(request, { body: Buffer.concat(chunks) }));
      handle(request, response);
    });
  });
  servers.push(server);
  await new Promise((listening) => server.listen(0, '127.0.0.1', listening));
  const host = `127.0.0.1:${server.address().port}`;
  return { host, url: `${tls ? 'https' : 'http'}://${host}`, requests, server };
};

/** A loopback port that nothing listens on. */
exports.freePort = async () => {
  const { server } = await exports.serve(() => {});
  const { port } = server.address();
  await new Promise((closed) => server.close(closed));
  return port;
};

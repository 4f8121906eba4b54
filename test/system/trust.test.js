const { send } = require('../../lib/system/network/http');
const { newCertificates } = require('../support/servers/certificates');
const { folder } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const DAMAGED = '-----BEGIN CERTIFICATE-----\nAAAA\n-----END CERTIFICATE-----\n';

let place;
let url;

beforeAll(async () => {
  const [own, other] = await Promise.all([newCertificates(), newCertificates()]);
  ({ url } = await serve((_, response) => response.end('#!/bin/sh\necho 1.0.0\n'), own));
  place = folder({
    'own.pem': own.ca,
    'other.pem': other.ca,
    'bundle.pem': `\ufeff# Company\n${DAMAGED}${other.ca}${own.ca}`.replaceAll('\n', '\r\n'),
    'certs/any-name.crt': own.ca,
    'more/other.pem': other.ca,
    'more/inner/notes.txt': 'none',
  });
});

const add = (env) => place.run(['bintool', 'add', 'a', '1.0.0', url], { env });

test.each([
  { SSL_CERT_FILE: 'own.pem' },
  { SSL_CERT_FILE: 'bundle.pem' },
  { SSL_CERT_DIR: 'more:certs' },
  { SSL_CERT_FILE: 'other.pem', SSL_CERT_DIR: 'certs' },
  { SSL_CERT_FILE: 'other.pem', NODE_EXTRA_CA_CERTS: 'own.pem' },
])('a private authority is trusted with %j', async (env) => {
  const result = await add(env);
  expect(result).toMatchObject({ status: 0, stderr: '' });
});

test('an unknown authority is refused, with the remedy', async () => {
  const { status, stderr } = await place.run(['bintool', 'add', 'b', '1.0.0', url], {
    env: { SSL_CERT_FILE: 'other.pem' },
  });
  expect(status).toBe(1);
  expect(stderr).toMatch(/certificate.*\n.*SSL_CERT_FILE/);
});

test("a connection that one context trusts does not serve another's request", async () => {
  await (await send(place.context({ SSL_CERT_FILE: 'own.pem' }), { url })).bytes();
  await expect(send(place.context(), { url })).rejects.toThrow(/certificate/);
});

test.each([
  ['missing.pem', /SSL_CERT_FILE names missing.pem, which cannot be read: no such file/],
  ['more/inner/notes.txt', /holds no certificate/],
])('SSL_CERT_FILE=%s gets a warning, but only from a run that makes an HTTPS request', async (SSL_CERT_FILE, words) => {
  const context = place.context({ SSL_CERT_FILE, SSL_CERT_DIR: 'certs' });
  const plain = await serve((_, response) => response.end());
  await send(context, { url: plain.url });
  expect(context.warnings).toEqual([]);
  expect((await send(context, { url })).status).toBe(200);
  expect(context.warnings).toEqual([expect.stringMatching(words)]);
});

// Debian's docker-registry on loopback, and images to put in it.
const { spawn } = require('node:child_process');
const { createHash } = require('node:crypto');
const { request: forward } = require('node:http');
const { setTimeout: sleep } = require('node:timers/promises');
const { hashSync } = require('bcryptjs');
const { folder } = require('./sandbox');
const { freePort, serve } = require('./server');

const children = [];
afterAll(() => children.forEach((child) => child.kill('SIGKILL')));

const TYPES = {
  oci: ['application/vnd.oci.image.index.v1+json', 'application/vnd.oci.image.manifest.v1+json'],
  docker: [
    'application/vnd.docker.distribution.manifest.list.v2+json',
    'application/vnd.docker.distribution.manifest.v2+json',
  ],
};

const digestOf = (bytes) => `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
const basic = (user, password) => Buffer.from(`${user}:${password}`).toString('base64');

const part = (mediaType, bytes) => ({ mediaType, bytes, digest: digestOf(bytes) });
const descriptor = ({ mediaType, bytes, digest }) => ({ mediaType, digest, size: bytes.length });
/** Indented oddly, so that a client which reprints a manifest changes its digest. */
const manifest = (mediaType, fields) =>
  part(mediaType, Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType, ...fields }, null, 3)));

/** An image for one platform. */
function image(content, kind = 'oci') {
  const config = part(
    'application/vnd.oci.image.config.v1+json',
    Buffer.from(JSON.stringify({ os: 'linux', content })),
  );
  const layer = part('application/vnd.oci.image.layer.v1.tar', Buffer.alloc(200_000, content));
  return {
    ...manifest(TYPES[kind][1], { config: descriptor(config), layers: [descriptor(layer)] }),
    blobs: [config, layer],
    children: [],
  };
}

function index(children, kind = 'oci') {
  const manifests = children.map((child, i) => ({
    ...descriptor(child),
    platform: { os: 'linux', architecture: ['amd64', 'arm64'][i] },
  }));
  return { ...manifest(TYPES[kind][0], { manifests }), blobs: [], children };
}

const twoPlatforms = (content, kind) => index([image(`${content}1`, kind), image(`${content}2`, kind)], kind);

/** `login` is `[user, password]`. The methods work on the repository acme/widget/widget, unless given another. */
async function startRegistry({ login, deletes = true } = {}) {
  const host = `127.0.0.1:${await freePort()}`;
  const place = folder({ htpasswd: login ? `${login[0]}:${hashSync(login[1], 4)}\n` : '' });
  const auth = login && { htpasswd: { realm: 'test', path: place.path('htpasswd') } };
  place.write({
    'config.yml': JSON.stringify({
      version: '0.1',
      storage: { inmemory: {}, delete: { enabled: deletes } },
      http: { addr: host },
      auth,
    }),
  });
  children.push(spawn('docker-registry', ['serve', place.path('config.yml')], { stdio: 'ignore' }));
  const ask = (path, { headers, ...options } = {}) =>
    fetch(new URL(path, `http://${host}/v2/`), {
      ...options,
      headers: {
        accept: Object.values(TYPES).flat().join(', '),
        ...(login && { authorization: `Basic ${basic(...login)}` }),
        ...headers,
      },
    });
  while (!(await ask('').catch(() => false))) await sleep(20);
  async function put(path, body, type) {
    const response = await ask(path, { method: 'PUT', body, headers: { 'content-type': type } });
    if (!response.ok) throw new Error(await response.text());
  }
  async function push(made, tags, name = 'acme/widget/widget') {
    for (const child of made.children) await push(child, [child.digest], name);
    for (const { bytes, digest } of made.blobs) {
      const { headers } = await ask(`${name}/blobs/uploads/`, { method: 'POST' });
      await put(`${headers.get('location')}&digest=${digest}`, bytes, 'application/octet-stream');
    }
    for (const tag of tags) await put(`${name}/manifests/${tag}`, made.bytes, made.mediaType);
    return made;
  }
  const tags = async (name = 'acme/widget/widget') =>
    ((await (await ask(`${name}/tags/list`)).json()).tags ?? []).sort();
  const digest = async (tag, name = 'acme/widget/widget') =>
    digestOf(Buffer.from(await (await ask(`${name}/manifests/${tag}`)).arrayBuffer()));
  return { host, push, tags, digest };
}

/** A server in front of a registry. `intercept` returns true for the requests that it has answered itself. */
const inFrontOf = (registry, intercept) =>
  serve((request, response) => {
    if (intercept(request, response)) return;
    const { method, headers, body } = request;
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    forward(`http://${registry.host}${request.url}`, { method, headers }, relay).end(body);
  });

module.exports = { basic, digestOf, image, index, inFrontOf, startRegistry, twoPlatforms };

// Debian's docker-registry on loopback, and images to put in it.
const { execFileSync, spawn } = require('node:child_process');
const { createHash } = require('node:crypto');
const { once } = require('node:events');
const { request: httpRequest } = require('node:http');
const { text } = require('node:stream/consumers');
const { setTimeout: sleep } = require('node:timers/promises');
const { hashSync } = require('bcryptjs');
const { folder } = require('../sandbox');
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

/** A signature or SBOM whose subject is `subject`. */
function referrer(subject, content) {
  const { blobs, mediaType } = image(content);
  const fields = {
    artifactType: 'application/example',
    config: descriptor(blobs[0]),
    layers: [descriptor(blobs[1])],
    subject: descriptor(subject),
  };
  return { ...manifest(mediaType, fields), blobs, children: [] };
}

/** A signature as cosign stores it, with one layer for each signer. */
function signedBy(...signers) {
  const { blobs, mediaType } = image('signature');
  const layers = signers.map((signer) => image(signer).blobs[1]);
  const fields = { config: descriptor(blobs[0]), layers: layers.map(descriptor) };
  return { ...manifest(mediaType, fields), blobs: [blobs[0], ...layers], children: [] };
}

/** The tag of a subject's list of referrers, or with `ending` that of a cosign attachment. */
const attachmentTag = (subject, ending = '') => subject.digest.replace(':', '-') + ending;

const twoPlatforms = (content, kind) => index([image(`${content}1`, kind), image(`${content}2`, kind)], kind);

/** `login` is `[user, password]`. The methods work on the repository acme/widget/widget, unless given another. */
async function startRegistry({ login, deletes = true, onDisk = false } = {}) {
  const host = `127.0.0.1:${await freePort()}`;
  const place = folder({ htpasswd: login ? `${login[0]}:${hashSync(login[1], 4)}\n` : '' });
  const auth = login && { htpasswd: { realm: 'test', path: place.path('htpasswd') } };
  place.write({
    'config.yml': JSON.stringify({
      version: '0.1',
      log: { level: 'error', accesslog: { disabled: true } },
      storage: {
        ...(onDisk ? { filesystem: { rootdirectory: place.path('data') } } : { inmemory: {} }),
        delete: { enabled: deletes },
      },
      http: { addr: host },
      auth,
    }),
  });
  // One thread, and fewer collections, are cheaper for so little work.
  const env = { ...process.env, GOMAXPROCS: '1', GOGC: '400' };
  children.push(spawn('docker-registry', ['serve', place.path('config.yml')], { env, stdio: 'ignore' }));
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
  /** Most of a test's requests are these, and node:http costs far less than fetch. Gives the answer's headers. */
  async function write(method, path, body, type = 'application/octet-stream') {
    const options = { method, auth: login?.join(':'), headers: { 'content-type': type } };
    const [response] = await once(httpRequest(new URL(path, `http://${host}/v2/`), options).end(body), 'response');
    const answer = await text(response);
    if (response.statusCode >= 300) throw new Error(answer);
    return response.headers;
  }
  async function push(made, tags, name = 'acme/widget/widget') {
    for (const child of made.children) await push(child, [child.digest], name);
    for (const { bytes, digest } of made.blobs) {
      const { location } = await write('POST', `${name}/blobs/uploads/`);
      await write('PUT', `${location}&digest=${digest}`, bytes);
    }
    for (const tag of tags) await write('PUT', `${name}/manifests/${tag}`, made.bytes, made.mediaType);
    return made;
  }
  const tags = async (name = 'acme/widget/widget') =>
    ((await (await ask(`${name}/tags/list`)).json()).tags ?? []).sort();
  const digest = async (tag, name = 'acme/widget/widget') =>
    digestOf(Buffer.from(await (await ask(`${name}/manifests/${tag}`)).arrayBuffer()));
  const has = async (reference, name = 'acme/widget/widget') => (await ask(`${name}/manifests/${reference}`)).ok;
  const read = async (reference, name = 'acme/widget/widget') => (await ask(`${name}/manifests/${reference}`)).json();
  /** With `onDisk`: runs the garbage collector, and gives the digests of the blobs and manifests that are left. */
  function collectGarbage() {
    execFileSync('docker-registry', ['garbage-collect', place.path('config.yml')], { stdio: 'ignore' });
    const paths = place.list('data/docker/registry/v2/blobs').filter((path) => path.endsWith('/data'));
    return paths.map((path) => `sha256:${path.split('/').at(-2)}`).sort();
  }
  return { host, ask, push, tags, digest, has, read, collectGarbage };
}

/**
 * A server in front of a registry. `intercept` returns true, or promises it, for the requests that it answers itself.
 */
const inFrontOf = (registry, intercept) =>
  serve(async (request, response) => {
    if (await intercept(request, response)) return;
    const { method, headers, body } = request;
    const relay = (answer) => answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    // A request to a proxy has a whole URL in place of a path.
    const path = request.url.replace(/^http:\/\/[^/]+/, '');
    httpRequest(`http://${registry.host}${path}`, { method, headers }, relay).end(body);
  });

/** Answers as a registry that refuses. */
const refuse = (response, status, message = 'denied', headers = {}) =>
  response.writeHead(status, headers).end(JSON.stringify({ errors: [{ code: 'DENIED', message }] }));

/** Adds the referrers API, which Debian's registry lacks, with one referrer to a page. */
async function withReferrersApi(registry) {
  const referrers = [];
  const front = await inFrontOf(registry, async ({ method, url, body }, response) => {
    const subject = method === 'PUT' && url.includes('/manifests/') && JSON.parse(body).subject;
    if (subject) referrers.push({ subject: subject.digest, ...part(TYPES.oci[1], body) });
    const [, digest, page = 0] = /\/referrers\/([^?]+)(?:\?page=(\d+))?/.exec(url) ?? [];
    if (!digest) return false;
    const listed = referrers.filter((each) => each.subject === digest);
    const next = Number(page) + 1;
    const manifests = listed
      .slice(page, next)
      .map((each) => ({ ...descriptor(each), artifactType: 'application/example' }));
    const headers = next < listed.length ? { link: `<?page=${next}>; rel="next"` } : {};
    return response.writeHead(200, headers).end(JSON.stringify({ schemaVersion: 2, manifests }));
  });
  async function pushReferrer(made) {
    await registry.push(made, [made.digest]);
    referrers.push({ subject: JSON.parse(made.bytes).subject.digest, ...made });
    return made;
  }
  return { ...front, pushReferrer };
}

module.exports = {
  attachmentTag,
  basic,
  digestOf,
  image,
  index,
  inFrontOf,
  referrer,
  refuse,
  signedBy,
  startRegistry,
  twoPlatforms,
  withReferrersApi,
};

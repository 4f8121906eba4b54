const { chmodSync } = require('node:fs');
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { amount, longTest, sample } = require('../support/sample');
const {
  basic,
  digestOf,
  image,
  index,
  inFrontOf,
  startRegistry,
  twoPlatforms,
} = require('../support/servers/registry');
const { ENV, marker, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const RC = '1.2.3-rc.1';
const build = (seconds, branch = 'main') => `1.2.3-${branch}-${encodeStamp(seconds)}`;

function withDockerConfig(config, files) {
  const made = repository(RC, { 'docker/config.json': JSON.stringify(config), ...files });
  made.env = { DOCKER_CONFIG: made.path('docker') };
  return made;
}

describeWith(['docker-registry'], 'promotion', () => {
  test.each(['oci', 'docker'])(
    'copies a %s index into a registry with a password, and can be repeated',
    async (kind) => {
      const [from, to] = await Promise.all([startRegistry(), startRegistry({ login: ['me', 'pass:word'] })]);
      const { digest, children } = await from.push(twoPlatforms('a', kind), [RC]);
      const made = withDockerConfig({ auths: { [`https://${to.host}/v1/`]: { auth: basic('me', 'pass:word') } } });
      const command = `image-promote -registry ${from.host} -to ${to.host} -all`;
      expect(await made.output(`${command} -dry-run`)).toBe('1.2.3');
      expect(await to.tags()).toEqual([]);
      expect(made.read('README.md')).toContain(RC);
      expect(await made.output(command)).toBe('1.2.3');
      expect(await made.output(command)).toBe('1.2.3');
      expect(await from.tags()).toEqual([RC]);
      expect(await to.tags()).toEqual(['1', '1.2', '1.2.3', 'latest']);
      expect(await to.digest('latest')).toEqual(digest);
      expect(await to.digest(children[1].digest)).toEqual(children[1].digest);
    },
  );

  test('releases into each -to, or into none where one has another image under the tag', async () => {
    const registry = await startRegistry();
    const { digest } = await registry.push(twoPlatforms('a'), [RC]);
    const tagsIn = (prefix) => registry.tags(`${prefix}/acme/widget/widget`);
    const promote = (...prefixes) =>
      `image-promote -all -json -registry ${registry.host}${prefixes.map((each) => ` -to ${registry.host}/${each}`).join('')}`;
    await registry.push(image('other'), ['1.2.3'], 'taken/acme/widget/widget');
    await registry.push(image('higher'), ['2.0.0', 'latest'], 'west/acme/widget/widget');
    const made = repository(RC);
    expect(await made.error(promote('east', 'taken'))).toContain('exists already');
    expect(await tagsIn('east')).toEqual([]);

    const promotion = JSON.parse(await made.output(promote('east', 'west', 'east')));
    expect(promotion).toEqual({ version: '1.2.3', digest, tags: ['1.2.3', '1.2', '1'] });
    expect(await tagsIn('east')).toEqual(['1', '1.2', '1.2.3', 'latest']);
    expect(await registry.digest('1.2.3', 'west/acme/widget/widget')).toBe(digest);

    // The version file now names a tag that only the targets have.
    await made.output(promote('north', 'east'));
    expect(await registry.digest('1.2.3', 'north/acme/widget/widget')).toBe(digest);
  });

  test('mounts layers within one registry', async () => {
    const registry = await startRegistry();
    const { digest } = await registry.push(twoPlatforms('a'), [RC]);
    const front = await inFrontOf(registry, () => false);
    await repository(RC).output(`image-promote -registry ${front.host} -to ${front.host}/prod`);
    expect(await registry.digest('1.2.3', 'prod/acme/widget/widget')).toBe(digest);
    expect(front.requests.filter(({ method, url }) => method === 'PUT' && url.includes('/blobs/'))).toEqual([]);
  });

  test.each(
    sample(
      [
        ['1.2.10', []],
        ['1.3.0', ['1.2']],
        ['2.0.0', ['1.2', '1']],
        ['2.0.0-rc.1', ['1.2', '1', 'latest']],
        ['20260101', ['1.2', '1', 'latest']],
      ],
      2,
    ),
  )('beside %s, moves only %j', async (other, moved) => {
    const registry = await startRegistry();
    await registry.push(image('old'), [other, 'latest']);
    const { digest } = await registry.push(image('new'), [RC]);
    const result = JSON.parse(await repository(RC).output(`image-promote -registry ${registry.host} -all -json`));
    expect(result).toEqual({ version: '1.2.3', digest, tags: ['1.2.3', ...moved] });
    expect((await registry.digest('latest')) === digest).toBe(moved.includes('latest'));
  });

  longTest('finishes after being killed at any of its writes', async () => {
    const [from, to] = await Promise.all([startRegistry(), startRegistry()]);
    const { digest } = await from.push(twoPlatforms('a'), [RC]);
    const made = repository(RC);
    let run = undefined;
    let allowed = 0;
    let writes = 0;
    let result = {};
    const front = await inFrontOf(
      to,
      ({ method }) => method === 'PUT' && writes++ >= allowed && run.child.kill('SIGKILL'),
    );
    for (; result.status !== 0 && allowed < 20; allowed++) {
      writes = 0;
      expect(made.read('README.md')).toContain(marker(RC));
      run = made.start(`image-promote -registry ${from.host} -to ${front.host} -all`);
      result = await run.done;
    }
    expect(allowed > 3).toBe(true);
    expect(await to.digest('latest')).toEqual(digest);
    expect(made.read('README.md')).toContain(marker('1.2.3'));
  });

  test('rides out a cut-off layer, a busy registry and a redirect, which gets no password', async () => {
    const [from, to] = await Promise.all([startRegistry({ login: ['me', 'secret'] }), startRegistry()]);
    const { digest, blobs } = await from.push(image('a'), [RC]);
    const storage = await serve((_, response) => {
      response.writeHead(200, { 'content-length': blobs[1].bytes.length });
      if (storage.requests.length > 1) response.end(blobs[1].bytes);
      else response.write(blobs[1].bytes.subarray(0, 1000), () => response.destroy());
    });
    const source = await inFrontOf(
      from,
      ({ url }, response) => url.endsWith(blobs[1].digest) && response.writeHead(307, { location: storage.url }).end(),
    );
    let busy = 2;
    const target = await inFrontOf(
      to,
      ({ method }, response) => method === 'POST' && busy-- > 0 && response.writeHead(429, { 'retry-after': 0 }).end(),
    );
    await withDockerConfig({ auths: { [source.host]: { username: 'me', password: 'secret' } } }).output(
      `image-promote -registry ${source.host} -to ${target.host}`,
    );
    expect(await to.digest('1.2.3')).toBe(digest);
    expect(storage.requests.map(({ headers }) => headers.authorization)).toEqual([undefined, undefined]);
  });

  test('leaves a version that another run has moved on', async () => {
    const registry = await startRegistry();
    const made = repository(RC);
    await registry.push(image('a'), [RC]);
    const front = await inFrontOf(
      registry,
      ({ method }) => void (method === 'PUT' && made.write({ 'README.md': marker('2.0.0') })),
    );
    expect(await made.error(`image-promote -registry ${front.host}`)).toContain('has changed to 2.0.0');
    expect(made.read('README.md')).toBe(marker('2.0.0'));
  });
});

describeWith(['docker-registry'], 'authentication', () => {
  test('a wrong password is tried once, and not shown', async () => {
    const front = await inFrontOf(await startRegistry({ login: ['me', 'right'] }), () => false);
    const message = await withDockerConfig({ auths: { [front.host]: { auth: basic('me', 'hunter2') } } }).error(
      `image-name -registry ${front.host} -exists`,
    );
    expect(message).toMatch(/status 401[^]*docker login/);
    expect(message).not.toMatch(new RegExp(`hunter2|${basic('me', 'hunter2')}`));
    expect(front.requests.filter(({ headers }) => headers.authorization)).toHaveLength(1);
  });

  test.each([
    ['me', ({ headers }) => headers.authorization === `Basic ${basic('me', 'secret')}`],
    ['<token>', ({ body }) => new URLSearchParams(String(body)).get('refresh_token') === 'secret'],
  ])('a helper that answers as %s gets tokens, renewed when they lapse or lack a scope', async (user, isUser) => {
    const registry = await startRegistry();
    await registry.push(image('a'), [RC]);
    const valid = new Map();
    const tokens = await serve((request, response) => {
      const token = `token${tokens.requests.length}`;
      valid.set(token, { asked: decodeURIComponent(request.url + request.body), uses: 2 });
      response.writeHead(isUser(request) ? 200 : 401).end(JSON.stringify({ access_token: token }));
    });
    const front = await inFrontOf(registry, ({ method, headers }, response) => {
      const scope = `repository:acme/widget/widget:${method === 'PUT' ? 'pull,push' : 'pull'}`;
      const grant = valid.get(headers.authorization?.replace('Bearer ', ''));
      if (grant?.asked.includes(scope) && grant.uses-- > 0) return false;
      return response
        .writeHead(401, { 'www-authenticate': `Bearer realm="${tokens.url}/token",service="test",scope="${scope}"` })
        .end();
    });
    const helper = `#!/bin/sh\n[ "$1 $(cat)" = 'get ${front.host}' ] && echo '{"Username": "${user}", "Secret": "secret"}'`;
    const made = withDockerConfig(
      { credsStore: 'other', credHelpers: { [front.host]: 'test' } },
      { 'docker-credential-test': helper },
    );
    chmodSync(made.path('docker-credential-test'), 0o755);
    await made.output(`image-promote -registry ${front.host} -all`, { env: { PATH: `${made.root}:${ENV.PATH}` } });
    expect(await registry.tags()).toEqual(['1', '1.2', '1.2.3', RC, 'latest']);
  });
});

describeWith(['docker-registry'], 'pruning', () => {
  test('spares an image that another tag or a kept index needs', async () => {
    const registry = await startRegistry();
    const part = await registry.push(image('part'), [build(1)]);
    await registry.push(index([index([part])]), ['1.2.2']);
    await registry.push(image('shared'), [build(2), 'staging']);
    await registry.push(twoPlatforms('old'), [build(3), build(4), 'sha-0123abc']);
    await registry.push(image('same'), [build(5), build(6)]);
    await registry.push(image('other'), [build(0, 'fix'), 'sha-fedcba9']);
    const result = JSON.parse(
      await repository().output(`image-prune -registry ${registry.host} -keep 1 -delete -json`),
    );
    expect(result.tags).toEqual([build(3), build(4)]);
    expect(result.spared.map(({ reason }) => reason)).toEqual([
      'it is part of 1.2.2',
      'it is also staging',
      `it is also ${build(6)}`,
    ]);
    expect(await registry.tags()).toEqual([
      '1.2.2',
      build(0, 'fix'),
      build(1),
      build(2),
      build(5),
      build(6),
      'sha-fedcba9',
      'staging',
    ]);
  });

  test('goes by age, deletes nothing in a dry run, and says when the registry refuses', async () => {
    const registry = await startRegistry({ deletes: false });
    const made = repository();
    const now = Math.floor(Date.now() / 1000);
    const tags = [10, 5, 1].map((days) => build(now - days * 86_400));
    for (const tag of tags) await registry.push(image(tag), [tag]);
    const command = `image-prune -registry ${registry.host} -keep 0 -older-than 1w -delete`;
    expect(await made.output(`${command} -dry-run`)).toBe(tags[0]);
    expect(await made.error(command)).toContain(`${tags[0]}: the registry does not allow deleting`);
  });
});

test.each([true, false])('pages through thousands of tags (with Link headers: %s)', async (links) => {
  const tags = Array.from({ length: amount(1100, 10_000) }, (_, i) => build(i));
  const { host } = await serve(({ url }, response) => {
    const { pathname, searchParams } = new URL(url, 'http://registry');
    if (!pathname.endsWith('/tags/list'))
      return response
        .writeHead(200, {
          'docker-content-digest': digestOf(url),
          'content-type': 'application/vnd.oci.image.manifest.v1+json',
        })
        .end();
    const start = tags.indexOf(searchParams.get('last')) + 1;
    const page = tags.slice(start, start + (links ? 100 : Number(searchParams.get('n'))));
    const link = links && page.at(-1) !== tags.at(-1) && { link: `<list?last=${page.at(-1)}>; rel="next"` };
    response.writeHead(200, link || {}).end(JSON.stringify({ tags: page }));
  });
  expect((await repository().output(`image-prune -registry ${host}`)).split('\n')).toEqual(tags.slice(0, -3));
});

test.each(
  sample(
    [
      ['a web page', (response) => response.end('<html>'), /neither OCI's|not a list of tags/],
      ['silence', () => {}, /silent/],
      [
        'a circle of pages',
        (response) => response.writeHead(200, { link: '<list>; rel=next' }).end('{"tags": []}'),
        /circle|neither OCI's/,
      ],
      [
        'a token server on plain HTTP',
        (response) => response.writeHead(401, { 'www-authenticate': 'Bearer realm="http://tokens.invalid"' }).end(),
        /plain HTTP/,
      ],
    ],
    2,
  ),
)('%s for an answer is a clear error', async (_, answer, message) => {
  const { host } = await serve((_, response) => answer(response));
  const made = repository(RC);
  const errors = ['image-promote', 'image-prune'].map((tool) =>
    made.error(`${tool} -registry ${host}`, { env: { DUAT_HTTP_TIMEOUT: '0.5' } }),
  );
  for (const error of await Promise.all(errors)) expect(error).toMatch(message);
});

describeWith(['docker-registry'], 'among others', () => {
  test('a registry that names no scope when a token lacks one, as Harbor does', async () => {
    const registry = await startRegistry();
    await Promise.all([RC, build(1)].map((tag) => registry.push(image(tag), [tag])));
    const tokens = await serve(({ url }, response) => response.end(JSON.stringify({ token: url })));
    const front = await inFrontOf(registry, ({ method, headers: { authorization } }, response) => {
      if (authorization?.includes({ PUT: 'push', DELETE: 'delete' }[method] ?? 'pull')) return false;
      return response
        .writeHead(401, { 'www-authenticate': authorization ? 'Basic realm="harbor"' : `Bearer realm="${tokens.url}"` })
        .end();
    });
    for (const command of ['image-promote', 'image-prune -keep 0 -delete'])
      await repository(RC).output(`${command} -registry ${front.host}`);
    expect(await registry.tags()).toEqual(['1.2.3', RC]);
  });

  /** A server that does `meanwhile` before it passes on the nth request that `applies` to. */
  function interrupted(registry, applies, nth, meanwhile) {
    let seen = 0;
    return inFrontOf(
      registry,
      (request, response) =>
        applies(request) && ++seen === nth && meanwhile().then(() => response.writeHead(503).end()),
    );
  }

  test('a higher release that comes during a copy keeps the floating tags', async () => {
    const [from, to] = await Promise.all([startRegistry(), startRegistry()]);
    await from.push(image('old'), [RC]);
    const front = await interrupted(
      to,
      ({ method }) => method === 'POST',
      1,
      () => to.push(image('new'), ['1.2.4', 'latest']),
    );
    await repository(RC).output(`image-promote -registry ${from.host} -to ${front.host} -all`);
    expect(await to.digest('latest')).toBe(image('new').digest);
  });

  test('a tag that is rolled back during the listing saves its image', async () => {
    const registry = await startRegistry();
    await Promise.all([registry.push(image('old'), [build(1)]), registry.push(image('new'), [build(2), 'prod'])]);
    const front = await interrupted(
      registry,
      ({ url }) => url.includes('/tags/'),
      2,
      () => registry.push(image('old'), ['prod']),
    );
    expect(await repository().output(`image-prune -registry ${front.host} -keep 1 -delete`)).toBe('');
  });
});

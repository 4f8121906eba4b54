// Promotion on registries that behave as hosted ones do.
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { image, inFrontOf, refuse, startRegistry, twoPlatforms } = require('../support/servers/registry');
const { marker, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const RC = '1.2.3-rc.1';

/** A registry with one build. */
async function registryWithBuild() {
  const registry = await startRegistry();
  const built = await registry.push(twoPlatforms('new'), [RC]);
  return { registry, built };
}

describeWith(['docker-registry'], 'a new repository that is hidden until push is asked for', () => {
  async function hiding() {
    const registry = await startRegistry();
    const tokens = await serve(({ url }, response) => response.end(JSON.stringify({ token: url })));
    const challenge = { 'www-authenticate': `Bearer realm="${tokens.url}"` };
    const front = await inFrontOf(registry, ({ headers }, response) => {
      return !headers.authorization?.includes('push') && refuse(response, 401, 'who?', challenge);
    });
    return { registry, front, tokens };
  }

  test('gets its first release', async () => {
    const { registry: from, built } = await registryWithBuild();
    const { registry, front } = await hiding();
    await repository(RC).output(`image-promote -registry ${from.host} -to ${front.host}`);
    expect(await registry.digest('1.2.3')).toBe(built.digest);
  });

  test('is not made by a dry run, which says what it could not check', async () => {
    const { registry: from } = await registryWithBuild();
    const { front, tokens } = await hiding();
    const run = await repository(RC).run(`image-promote -registry ${from.host} -to ${front.host} -all -dry-run`);
    expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining('is not checked') });
    expect(tokens.requests.filter(({ url }) => url.includes('push'))).toEqual([]);
  });
});

describeWith(['docker-registry'], 'hosted registries', () => {
  test.each(sample([400, 401, 403, 404, 405], 2))(
    'a mount that is refused with %d becomes an upload',
    async (status) => {
      const { registry, built } = await registryWithBuild();
      const front = await inFrontOf(
        registry,
        ({ url }, response) => url.includes('mount=') && refuse(response, status),
      );
      await repository(RC).output(`image-promote -registry ${front.host} -to ${front.host}/prod`);
      expect(await registry.digest('1.2.3', 'prod/acme/widget/widget')).toBe(built.digest);
    },
  );

  test.each([
    ['is missing', [], false, 0],
    ['exists', ['1.2.3'], false, 1],
    ['cannot be looked up in a list', ['1.2.3'], true, 1],
  ])('a 403 for a release tag that %s', async (_, tags, hidesList, status) => {
    const { registry, built } = await registryWithBuild();
    const old = await registry.push(image('old'), tags);
    const front = await inFrontOf(registry, ({ method, url }, response) => {
      if (hidesList && url.includes('/tags/'))
        return response.writeHead(404).end('{"errors":[{"code":"NAME_UNKNOWN"}]}');
      return method === 'GET' && url.endsWith('/1.2.3') && refuse(response, 403);
    });
    expect((await repository(RC).run(`image-promote -registry ${front.host}`)).status).toBe(status);
    expect(await registry.digest('1.2.3')).toBe(status === 0 ? built.digest : old.digest);
  });

  test('without a tag list, -all moves nothing', async () => {
    const { registry } = await registryWithBuild();
    await registry.push(image('higher'), ['2.0.0', 'latest']);
    const front = await inFrontOf(registry, ({ url }, response) => url.includes('/tags/') && refuse(response, 404));
    expect(await repository(RC).error(`image-promote -registry ${front.host} -all`)).toContain('without -all');
    expect(await registry.tags()).toEqual([RC, '2.0.0', 'latest']);
  });

  test.each([400, 403, 412])('a tag that a %d keeps from moving is passed over', async (status) => {
    const { registry } = await registryWithBuild();
    await registry.push(image('old'), ['1']);
    const front = await inFrontOf(registry, ({ method, url }, response) => {
      return method === 'PUT' && url.endsWith('/1') && refuse(response, status, 'it is protected');
    });
    const made = repository(RC);
    const { stdout, stderr } = await made.run(`image-promote -registry ${front.host} -all -json`);
    expect(JSON.parse(stdout).tags).toEqual(['1.2.3', '1.2', 'latest']);
    expect(stderr).toContain('1 stays where it is, as it cannot be moved: it is protected');
    expect(made.read('README.md')).toContain(marker('1.2.3'));
  });

  test('a user who may not push is not told that tags are immutable', async () => {
    const { registry, built } = await registryWithBuild();
    await registry.push(built, ['1.2.3']);
    await registry.push(image('old'), ['1.2', '1', 'latest']);
    const front = await inFrontOf(registry, ({ method }, response) => method === 'PUT' && refuse(response, 403));
    expect(await repository(RC).error(`image-promote -registry ${front.host} -all`)).toContain('docker login');
  });

  test('a host that the registry redirects to gets a token of its own, without the login', async () => {
    const { registry, built } = await registryWithBuild();
    const to = await startRegistry();
    const tokens = await serve((_, response) => response.end('{"token": "anonymous"}'));
    const mirror = await inFrontOf(registry, ({ headers }, response) => {
      const challenge = { 'www-authenticate': `Bearer realm="${tokens.url}"` };
      return headers.authorization !== 'Bearer anonymous' && refuse(response, 401, 'who?', challenge);
    });
    const front = await serve(({ url, headers }, response) => {
      if (!headers.authorization) return refuse(response, 401, 'who?', { 'www-authenticate': 'Basic realm="x"' });
      response.writeHead(307, { location: mirror.url + url }).end();
    });
    const auths = { [front.host]: { username: 'me', password: 'secret' } };
    const env = { DOCKER_AUTH_CONFIG: JSON.stringify({ auths }) };
    await repository(RC).output(`image-promote -registry ${front.host} -to ${to.host}`, { env });
    expect(await to.digest('1.2.3')).toBe(built.digest);
    const sent = [...tokens.requests, ...mirror.requests].map(({ headers }) => headers.authorization);
    expect(new Set(sent)).toEqual(new Set([undefined, 'Bearer anonymous']));
  });
});

// What goes with a pruned build, and pruning on registries that behave as hosted ones do.
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { problemsOf } = require('../support/servers/openapi');
const {
  attachmentTag,
  image,
  index,
  inFrontOf,
  referrer,
  refuse,
  signedBy,
  startRegistry,
  twoPlatforms,
  withReferrersApi,
} = require('../support/servers/registry');
const { folder, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');
const { standInFor } = require('../support/servers/stand-in');

const build = (seconds, branch = 'main') => `1.2.4-${branch}-${encodeStamp(seconds)}`;

async function prune({ host }, flags = '-keep 0', env = {}) {
  const run = await repository().run(`image-prune -registry ${host} -delete -json ${flags}`, { env });
  return { ...run, ...(run.stdout && JSON.parse(run.stdout)) };
}

/** The digests of an image's manifests and blobs. */
const contentsOf = ({ digest, blobs, children }) => [
  digest,
  ...blobs.map((blob) => blob.digest),
  ...children.flatMap(contentsOf),
];

describeWith(['docker-registry', 'skopeo'], 'garbage collection', () => {
  test('frees all of a pruned build, and every kept image still pulls', async () => {
    const registry = await startRegistry({ onDisk: true });
    const shared = image('shared');
    const old = await registry.push(index([shared, image('own')]), [build(1)]);
    await registry.push(signedBy('old'), [attachmentTag(old, '.sig')]);
    await registry.push(image('of a platform'), [attachmentTag(image('own'), '.att')]);
    await registry.push(index([referrer(old, 'sbom')]), [attachmentTag(old)]);
    const kept = {
      '1.2.3': index([image('released'), shared]),
      [build(2)]: twoPlatforms('new'),
      [attachmentTag(shared, '.sig')]: image('signature of the shared platform'),
    };
    for (const [tag, made] of Object.entries(kept)) await registry.push(made, [tag]);

    expect(await prune(registry, '-keep 1')).toMatchObject({ status: 0, stderr: '', tags: [build(1)] });
    const needed = new Set(Object.values(kept).flatMap(contentsOf));
    expect(registry.collectGarbage()).toEqual([...needed].sort());
    for (const tag of Object.keys(kept)) {
      const source = `docker://${registry.host}/acme/widget/widget:${tag}`;
      await folder().output(`skopeo --insecure-policy copy --all --src-tls-verify=false ${source} dir:pulled`);
    }
  });
});

describeWith(['docker-registry'], 'pruning', () => {
  let registry;
  let old;
  beforeEach(async () => {
    registry = await startRegistry();
    old = await registry.push(twoPlatforms('old'), [build(1), 'sha-0123abc']);
  });
  const hasPlatforms = () => registry.has(old.children[0].digest);

  test('takes the referrers that the API lists, but no platform with a tag of its own', async () => {
    const front = await withReferrersApi(registry);
    const sbom = await front.pushReferrer(referrer(old, 'sbom'));
    const signature = await front.pushReferrer(referrer(sbom, 'signature'));
    await registry.push(old.children[1], ['arm64']);
    await prune(front);
    expect(await registry.has(signature.digest)).toBe(false);
    expect(await hasPlatforms()).toBe(false);
    expect(await registry.tags()).toEqual(['arm64']);
  });

  test('never takes the build that the version file names, even from an idle branch', async () => {
    await registry.push(image('current'), [build(2)]);
    const output = await repository(build(2)).output(`image-prune -registry ${registry.host} -idle 30d -delete`);
    expect(output).toBe(build(1));
  });

  test('the current build stays however its tags spell it', async () => {
    await registry.push(image('current'), [`v${build(2)}`]);
    await registry.push(image('for one platform'), [`${build(2)}_arm64`]);
    const output = await repository(build(2)).output(`image-prune -registry ${registry.host} -idle 30d`);
    expect(output).toBe(build(1));
  });

  test('-keep counts builds, and not their tags', async () => {
    await registry.push(old.children[0], [`${build(1)}_amd64`]);
    await registry.push(twoPlatforms('new'), [build(2), `v${build(2)}`, `${build(2)}_amd64`]);
    expect((await prune(registry, '-keep 2')).tags).toEqual([]);
    expect((await prune(registry, '-keep 1')).tags).toEqual([build(1), `${build(1)}_amd64`]);
  });

  test.each(
    sample(
      [
        ['-arm64', 'its platform', () => old.children[1], true],
        ['-linux-aarch64', 'its platform', () => old.children[1], true],
        ['_x86_64', 'an index around its platform', () => index([old.children[0]]), true],
        ['-arm64', 'the build itself', () => old, true],
        ['-arm64', 'another platform', () => old.children[0], false],
        ['-arm64', 'another image', () => image('other'), false],
        ['-debug', 'its platform', () => old.children[1], false],
        ['-keep', 'the build itself', () => old, false],
      ],
      2,
    ),
  )('a tag that ends in %s, on %s, goes with the build or not', async (ending, _, made, goes) => {
    await registry.push(made(), [build(1) + ending]);
    const { tags } = await prune(registry, '-keep 0 -dry-run');
    expect(await prune(registry)).toMatchObject({ status: 0, tags });
    expect(await registry.has(made().digest)).toBe(!goes);
    expect(tags.includes(build(1) + ending)).toBe(goes);
  });

  test("a BuildKit cache's layers are not read as manifests", async () => {
    const { blobs } = image('cache');
    await registry.push({ ...index(blobs), children: [], blobs }, ['buildcache']);
    const stderr = expect.not.stringContaining('cannot be read');
    expect(await prune(registry)).toMatchObject({ status: 0, stderr, tags: [build(1)] });
    expect(await hasPlatforms()).toBe(false);
  });

  test('runs that may each delete one manifest fail until, together, they have left nothing', async () => {
    const other = await registry.push(index([old.children[0], image('own')]), [build(2)]);
    await registry.push(other.children[1], [`${build(2)}-arm64`]);
    const signatures = [signedBy('index'), signedBy('platform')];
    await registry.push(signatures[0], [attachmentTag(old, '.sig')]);
    await registry.push(signatures[1], [attachmentTag(old.children[1], '.sig')]);
    const all = [old, ...old.children, other, other.children[1], ...signatures];
    let allowed;
    const front = await inFrontOf(registry, async ({ method, url }, response) => {
      const counts = method === 'DELETE' && (await registry.has(url.split('/').at(-1)));
      return counts && allowed-- <= 0 && refuse(response, 429, 'slow down', { 'retry-after': '3000' });
    });
    for (let left = all.length - 1; left >= 0; left--) {
      allowed = 1;
      const { status } = await prune(front);
      const there = await Promise.all(all.map(({ digest }) => registry.has(digest)));
      expect({ status, left: there.filter(Boolean).length }).toEqual({ status: left > 0 ? 1 : 0, left });
    }
  });

  test('where an index guards its platforms, it goes first', async () => {
    const front = await inFrontOf(registry, async ({ method, url }, response) => {
      const isListed = method === 'DELETE' && !url.endsWith(old.digest) && (await registry.has(old.digest));
      return isListed && refuse(response, 412, 'it is referenced');
    });
    expect(await prune(front)).toMatchObject({ status: 0, tags: [build(1)] });
    expect(await hasPlatforms()).toBe(false);
  });

  test('-orphans clears the signatures of images that are gone, and no others', async () => {
    const gone = image('gone');
    const sbom = referrer(gone, 'sbom');
    await registry.push(signedBy('gone'), [attachmentTag(gone, '.sig')]);
    await registry.push(index([sbom]), [attachmentTag(gone)]);
    const kept = [attachmentTag(old.children[0], '.sig'), attachmentTag(gone, '.att'), attachmentTag(old, '.att')];
    await registry.push(signedBy('platform'), kept.slice(0, 1));
    await registry.push(signedBy('both'), kept.slice(1));
    expect(await prune(registry, '-keep 1')).not.toHaveProperty('orphans');
    const { orphans } = await prune(registry, '-keep 1 -orphans');
    expect(orphans.sort()).toEqual([attachmentTag(gone), attachmentTag(gone, '.sig'), sbom.digest].sort());
    expect(await registry.tags()).toEqual([build(1), 'sha-0123abc', ...kept].sort());
    expect(await registry.has(sbom.digest)).toBe(false);
  });

  test('says which tags of other shapes it passes over, on standard error alone', async () => {
    await registry.push(image('release'), ['1.2.3', '1.2', '1', 'latest', 'sha-1111111']);
    await registry.push(image('candidate'), ['v2.0.0-rc.1', attachmentTag(old, '.sig')]);
    const command = `image-prune -registry ${registry.host} -keep 0`;
    expect(await repository().run(command)).toMatchObject({ stdout: `${build(1)}\n`, stderr: '' });
    for (const tag of ['pr-12', 'sha-2222222', '20240101', '1.2.3-SNAPSHOT']) await registry.push(image(tag), [tag]);
    expect(await repository().run(command)).toMatchObject({
      status: 0,
      stdout: `${build(1)}\n`,
      stderr: expect.stringContaining('passed over 4 tags: 1.2.3-SNAPSHOT, 20240101, pr-12 and 1 more'),
    });
  });

  test('needs no version file', async () => {
    const run = await folder().run(`image-prune -registry ${registry.host} -repository acme/widget/widget -keep 0`);
    expect(run).toMatchObject({ stdout: `${build(1)}\n`, stderr: '' });
  });

  test.each([
    ['refuses the action delete', 400],
    ['leaves it out in silence', 200],
  ])('asks to push where the token server %s', async (_, status) => {
    const tokens = await serve(({ url }, response) => {
      response.writeHead(url.includes('delete') ? status : 200).end(JSON.stringify({ token: url }));
    });
    const front = await inFrontOf(registry, ({ method, headers }, response) => {
      const isAllowed = headers.authorization?.includes(method === 'DELETE' ? 'push' : 'pull');
      return !isAllowed && refuse(response, 401, 'who?', { 'www-authenticate': `Bearer realm="${tokens.url}"` });
    });
    expect(await prune(front)).toMatchObject({ status: 0, tags: [build(1)] });
    expect(await registry.tags()).toEqual([]);
  });

  test.each([true, false])('removes tags first where it must (the manifest then goes: %s)', async (goes) => {
    const tags = new Set(await registry.tags());
    const front = await inFrontOf(registry, ({ method, url }, response) => {
      const reference = url.split('/').at(-1);
      if (method === 'PUT' && !reference.includes(':')) tags.add(reference);
      if (method !== 'DELETE') return false;
      if (tags.delete(reference)) return response.writeHead(202).end();
      return reference === old.digest && (tags.size > 0 || !goes) && refuse(response, 400, 'still in use');
    });
    const { failed } = await prune(front);
    const refusal = { tag: build(1), reason: expect.stringContaining('still in use') };
    expect(failed).toEqual(goes ? [] : [refusal]);
    expect(tags.size).toBe(goes ? 0 : 2);
    expect(await hasPlatforms()).toBe(!goes);
  });

  test.each([202, 404, 412])('a DELETE that gets %d and does nothing is a failure', async (status) => {
    await registry.push(image('other'), [build(2)]);
    const front = await inFrontOf(registry, ({ method, url }, response) => {
      return method === 'DELETE' && url.endsWith(old.digest) && refuse(response, status);
    });
    expect(await prune(front)).toMatchObject({ status: 1, tags: [build(2)], failed: [{ tag: build(1) }] });
    expect(await hasPlatforms()).toBe(true);
  });

  test('a due tag that a policy hides stays, and so do the platforms that it might list', async () => {
    await registry.push(index([old.children[0]]), [build(2)]);
    const front = await inFrontOf(registry, ({ url }, response) => {
      return url.endsWith(build(2)) && refuse(response, 412, 'it has vulnerabilities');
    });
    const { status, tags, failed } = await prune(front);
    expect({ status, tags }).toEqual({ status: 1, tags: [build(1)] });
    expect(failed).toEqual([{ tag: build(2), reason: expect.stringContaining('412: it has vulnerabilities') }]);
    expect(await hasPlatforms()).toBe(true);
  });

  test('a tag of schema 1 stays, and holds nothing else back', async () => {
    const ancient = await registry.push(image('ancient'), [build(0), '0.1.0']);
    const other = await registry.push(image('also ancient'), [build(2)]);
    const front = await inFrontOf(registry, async ({ url }, response) => {
      const digest = url.includes('/manifests/') && (await registry.digest(url.split('/').at(-1)));
      if (digest !== ancient.digest && digest !== other.digest) return false;
      const type = 'application/vnd.docker.distribution.manifest.v1+prettyjws';
      return response
        .writeHead(200, { 'content-type': type, 'docker-content-digest': digest })
        .end('{"schemaVersion":1}');
    });
    expect(await prune(front)).toMatchObject({ tags: [build(1)], stderr: expect.stringContaining('schema 1') });
    expect(await hasPlatforms()).toBe(false);
  });

  test('a login that may read no image is an error', async () => {
    const front = await inFrontOf(
      registry,
      ({ url }, response) => url.includes('/manifests/') && refuse(response, 403),
    );
    expect(await prune(front)).toMatchObject({ status: 1, stderr: expect.stringContaining('docker login') });
  });

  describe('on ghcr.io', () => {
    const TIME = '2024-01-01T00:00:00Z';

    /** GitHub's Packages API for an organization or a user, with two versions to a page. */
    async function packagesApi(owner, manifests, tagList) {
      const problems = [];
      const base = `/${owner.replace(/\{\w+\}/, 'acme')}/packages/container/widget%2Fwidget/versions`;
      const route = `/${owner}/packages/{package_type}/{package_name}/versions`;
      const versions = manifests.map(([{ digest }, tags], id) => ({
        id,
        name: digest,
        url: 'https://example.com',
        package_html_url: 'https://example.com',
        created_at: TIME,
        updated_at: TIME,
        ...(tags && { metadata: { package_type: 'container', container: { tags } } }),
      }));
      const api = await serve(async ({ method, url, headers }, response) => {
        const { pathname, searchParams: query } = new URL(url, api.url);
        const isKnown = pathname.startsWith(base) && headers.authorization === 'token secret';
        if (!isKnown) return response.writeHead(404).end('{"message": "Not Found"}');
        if (!pathname.endsWith('/versions')) {
          const { name } = versions[pathname.split('/').at(-1)];
          if (!(await registry.has(name))) return response.writeHead(404).end('{"message": "Not Found"}');
          await registry.ask(`acme/widget/widget/manifests/${name}`, { method });
          problems.push(...problemsOf(`DELETE ${route}/{package_version_id}`, { query }, { status: 204 }));
          return response.writeHead(204).end();
        }
        const page = Number(query.get('page') ?? 1);
        const data = versions.slice(2 * page - 2, 2 * page);
        const link = 2 * page < versions.length ? { link: `<${api.url}${base}?page=${page + 1}>; rel="next"` } : {};
        problems.push(...problemsOf(`GET ${route}`, { query }, { status: 200, data }));
        response.writeHead(200, link).end(JSON.stringify(data));
      });
      const front = await inFrontOf(registry, ({ method, url }, response) => {
        if (tagList !== undefined && url.includes('/tags/list')) return response.end(JSON.stringify({ tags: tagList }));
        return method === 'DELETE' && refuse(response, 405);
      });
      return { problems, env: { ...(await standInFor('ghcr.io', front)), GITHUB_API_URL: api.url } };
    }
    const versionsOf = (made, tags) => [...made.children.map((child) => [child, []]), [made, tags]];
    const GHCR = { host: 'ghcr.io' };
    const LOGIN = JSON.stringify({ auths: { 'ghcr.io': { username: 'me', password: 'secret' } } });

    test.each([
      ['orgs/{org}', { GITHUB_TOKEN: 'secret' }],
      ['users/{username}', { DOCKER_AUTH_CONFIG: LOGIN }],
    ])('goes through the Packages API below %s', async (owner, token) => {
      const { env, problems } = await packagesApi(owner, versionsOf(old, [build(1), 'sha-0123abc']));
      expect(await prune(GHCR, '-keep 0', { ...env, ...token })).toMatchObject({ status: 0, tags: [build(1)] });
      expect(await hasPlatforms()).toBe(false);
      expect(problems).toEqual([]);
    });

    test('a version that is gone already is no error, and -orphans takes old ones that nothing uses', async () => {
      const stray = await registry.push(image('stray'), [image('stray').digest]);
      const kept = await registry.push(twoPlatforms('kept'), ['1.0.0']);
      const all = [...versionsOf(old, [build(1), 'sha-0123abc']), ...versionsOf(kept, ['1.0.0']), [stray, []]];
      const { env } = await packagesApi('orgs/{org}', all);
      await registry.ask(`acme/widget/widget/manifests/${old.children[1].digest}`, { method: 'DELETE' });
      const result = await prune(GHCR, '-keep 0 -orphans', { ...env, GITHUB_TOKEN: 'secret' });
      expect(result).toMatchObject({ status: 0, tags: [build(1)], orphans: [stray.digest] });
      expect(await registry.has(kept.children[0].digest)).toBe(true);
    });

    test.each(
      sample(
        [
          ["the registry's list of tags is null", null, ['1.0.0'], '-orphans', 1],
          ["the registry's list of tags is empty", [], ['1.0.0'], '-orphans', 1],
          ["the registry's list of tags lacks it", [build(1), 'sha-0123abc'], ['1.0.0'], '-keep 0', 1],
          ["GitHub's list of its tags is empty", undefined, [], '-orphans', 0],
        ],
        2,
      ),
    )('a release stays whole when %s', async (_, tagList, tags, flags, status) => {
      const release = await registry.push(index([old.children[0], image('own')]), ['1.0.0']);
      const all = [...versionsOf(old, [build(1), 'sha-0123abc']), ...versionsOf(release, tags)];
      const { env } = await packagesApi('orgs/{org}', all, tagList);
      const result = await prune(GHCR, flags, { ...env, GITHUB_TOKEN: 'secret' });
      expect(result).toMatchObject({ status, tags: [] });
      for (const { digest } of [release, ...release.children]) expect(await registry.has(digest)).toBe(true);
    });

    test('a version whose tags GitHub leaves out is no orphan, and nor are its platforms', async () => {
      const { env } = await packagesApi('orgs/{org}', versionsOf(old, undefined), null);
      expect(await prune(GHCR, '-orphans', { ...env, GITHUB_TOKEN: 'secret' })).toMatchObject({ orphans: [] });
      expect(await hasPlatforms()).toBe(true);
    });

    test.each([
      ['', [], 'set GITHUB_TOKEN'],
      ['other', [], 'delete:packages'],
      ['secret', ['1.2.4'], 'tagged 1.2.4 since the listing'],
    ])('with the token %j and the new tags %j, deletes nothing', async (GITHUB_TOKEN, tags, message) => {
      const { env } = await packagesApi('orgs/{org}', versionsOf(old, tags));
      const result = await prune(GHCR, '-keep 0', { ...env, GITHUB_TOKEN });
      expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining(message) });
      expect(await hasPlatforms()).toBe(true);
    });
  });
});

test('Docker Hub cannot be pruned, and is not asked', async () => {
  const proxy = await serve((_, response) => response.writeHead(403).end());
  const { status, stderr } = await prune({ host: 'docker.io' }, '-keep 0', { HTTPS_PROXY: proxy.url });
  expect(status).toBe(1);
  expect(stderr).toContain('Docker Hub cannot be pruned');
});

// Promotion and pruning under the names, tags and variants of duat.json, and in a job for a pushed tag.
const duat = require('../../lib');
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { marker, repository, settings, unmarked } = require('../support/sandbox');
const { image, inFrontOf, refuse, startRegistry, twoPlatforms } = require('../support/servers/registry');

const buildAt = (seconds) => `1.2.3-main-${encodeStamp(seconds)}`;
const BUILD = buildAt(1000);
const pushOf = (tag) => ({ env: { GITHUB_ACTIONS: 'true', GITHUB_REF: `refs/tags/${tag}` } });
const ON_MAIN = { env: { GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/heads/main' } };
const commitTag = (made) => `sha-${made.git('rev-parse', 'HEAD').slice(0, 7)}`;

describeWith(['docker-registry'], 'with a registry', () => {
  let registry;
  let east;
  let west;
  let count = 0;
  beforeAll(async () => (registry = await startRegistry()));
  beforeEach(() => ([east, west] = [`east/app${++count}`, `west/app${count}`]));

  const RELEASE = ['v{version}', 'v{major}', 'latest'];
  function project(more = {}, version = BUILD, host = registry.host) {
    const names = [east, west].map((name) => `${host}/${name}`);
    return repository(version, { 'duat.json': settings({ image: { names, tags: { release: RELEASE }, ...more } }) });
  }
  const plainly = (flags = '') => `image-promote -registry ${registry.host} -repository ${east} ${flags}`.trim();

  test('every name gets the first tag of the image and its variants, and with -all the others', async () => {
    const made = project({ variants: ['slim'] });
    const plain = await registry.push(twoPlatforms('plain'), [BUILD], east);
    const slim = await registry.push(image('slim'), [`${BUILD}-slim`], east);
    expect(await made.output('image-promote -dotenv')).toContain(
      `\nreference=${registry.host}/${east}:v1.2.3@${plain.digest}`,
    );
    expect(await registry.tags(west)).toEqual(['v1.2.3', 'v1.2.3-slim']);
    expect(made.read('README.md')).toContain(marker('1.2.3'));

    await made.output('image-promote -all');
    expect(await registry.tags(west)).toEqual(['latest', 'latest-slim', 'v1', 'v1-slim', 'v1.2.3', 'v1.2.3-slim']);
    expect([await registry.digest('v1', west), await registry.digest('v1-slim', west)]).toEqual([
      plain.digest,
      slim.digest,
    ]);
    made.git('tag', 'v1.2.3');
    expect(await duat.imageDigest(made.root, { env: made.context().env, variant: 'slim' })).toBe(slim.digest);
  });

  test.each([
    ['a variant is missing', () => [], /variant slim is not at/],
    [
      'the last name has another image',
      () => [
        [`${BUILD}-slim`, east],
        ['v1.2.3', west],
      ],
      /exists already/,
    ],
    [
      'a variant is there without its v',
      () => [
        [`${BUILD}-slim`, east],
        ['1.2.3-slim', west],
      ],
      /1\.2\.3-slim exists/,
    ],
  ])('nothing is written when %s', async (_, others, words) => {
    await registry.push(image('plain'), [BUILD], east);
    for (const [tag, name] of others()) await registry.push(image(tag), [tag], name);
    const before = [await registry.tags(east), await registry.tags(west)];
    expect(await project({ variants: ['slim'] }).error('image-promote -all')).toMatch(words);
    expect([await registry.tags(east), await registry.tags(west)]).toEqual(before);
  });

  test('a second run finishes one that was cut short', async () => {
    let isDown = true;
    const fails = ({ method, url }) => isDown && method === 'PUT' && url.endsWith(`${west}/manifests/v1.2.3`);
    const front = await inFrontOf(registry, (request, response) => fails(request) && refuse(response, 403));
    const made = project({}, BUILD, new URL(front.url).host);
    await registry.push(image('plain'), [BUILD], east);
    await made.error('image-promote -all');
    isDown = false;
    expect(await made.output('image-promote -all')).toBe('1.2.3');
    expect(await registry.tags(west)).toEqual(['latest', 'v1', 'v1.2.3']);
  });

  test("a higher release keeps its floating tags, in the project's own spelling", async () => {
    await registry.push(image('plain'), [BUILD], east);
    const higher = await registry.push(image('higher'), ['app-2.0.0', 'stable'], west);
    await project({ tags: { release: ['app-{version}', 'stable'] } }).output('image-promote -all');
    expect(await registry.digest('stable', west)).toBe(higher.digest);
    expect(await registry.tags(east)).toContain('stable');
  });

  test("a tag's job finds the commit's build, and never one under a tag that moves", async () => {
    const made = project({ tags: { branch: ['edge', 'main-{sha:10}'] } }, '1.0.0');
    await registry.push(image('moved'), ['edge', '1.0.0'], east);
    made.git('tag', 'v2.0.0');
    expect(await made.error('image-promote', pushOf('v2.0.0'))).toContain('there is no image');
    const built = await registry.push(image('built'), [`main-${made.git('rev-parse', 'HEAD').slice(0, 10)}`], east);
    expect(await made.output('image-promote', pushOf('v2.0.0'))).toBe('2.0.0');
    expect(await registry.digest('2.0.0', west)).toBe(built.digest);
  });

  test('a second run finds the build by its commit, and makes no second release of it', async () => {
    const made = project({ tags: { branch: ['sha-{sha}'] } }, '1.2.3');
    made.git('tag', 'v1.2.3');
    made.commit('feat: a');
    made.write({ 'README.md': marker(`1.2.4-main-${encodeStamp(1000)}`) });
    await registry.push(image('built'), [commitTag(made)], east);
    expect(await made.output('image-promote', ON_MAIN)).toBe('1.2.4');
    expect(await made.output('image-promote', ON_MAIN)).toBe('1.2.4');
    made.git('tag', 'v1.2.4');
    expect(await made.output('image-promote', ON_MAIN)).toBe('1.2.4');
    expect(await registry.tags(west)).toEqual(['1.2.4']);
  });

  test.each([
    ['v1.2.2', 'release', '1.2.2'],
    ['v1.2.3-rc.1', 'prerelease', '1.2.3-rc.1'],
  ])("a branch's job that has just tagged %s is asked which release it means", async (tag, occasion, version) => {
    const made = project();
    made.git('tag', tag);
    await registry.push(image('built'), [BUILD], east);
    expect(await made.error('image-promote -all', ON_MAIN)).toContain(`Give -occasion ${occasion}`);
    expect(await made.output('image-promote -dry-run -occasion branch', ON_MAIN)).toBe('1.2.3');
    expect(await made.output(`image-promote -dry-run -occasion ${occasion}`, ON_MAIN)).toBe(version);
    expect(await registry.tags(east)).toEqual([BUILD]);
  });

  test.each([BUILD, '1.2.3-rc.1'])("a tag's job takes the image that it has built, and not %s", async (held) => {
    const made = project({}, held);
    await registry.push(image('earlier'), [held], east);
    const built = await registry.push(image('built'), ['1.2.3-rc.2'], east);
    await made.output('image-promote', pushOf('v1.2.3-rc.2'));
    expect(await registry.digest('1.2.3-rc.2', west)).toBe(built.digest);
  });

  test('an earlier candidate in the version file becomes the release, but not the next candidate', async () => {
    const made = project({}, '1.2.3-rc.1');
    await registry.push(image('earlier'), ['1.2.3-rc.1'], east);
    expect(await made.error('image-promote', pushOf('v1.2.3-rc.2'))).toContain('there is no image');
    expect(await made.output('image-promote', pushOf('v1.2.3'))).toBe('1.2.3');
  });

  test('a pinned build gets its own variant, after its tag has moved to another build', async () => {
    const made = project({ variants: ['slim'] });
    const pinned = await registry.push(image('pinned'), ['edge'], east);
    for (const tag of ['edge', 'edge-slim']) await registry.push(image(`later ${tag}`), [tag], east);
    const command = `image-promote -from ${registry.host}/${east}:edge@${pinned.digest}`;
    expect(await made.error(command)).toContain('variant slim cannot be found');
    await registry.push(pinned, [BUILD], east);
    const slim = await registry.push(image('pinned slim'), [`${BUILD}-slim`], east);
    await made.output(command);
    expect(await registry.digest('v1.2.3-slim', west)).toBe(slim.digest);
  });

  test.each(
    sample(
      [
        ['dev-{version}', `dev-${BUILD}`],
        ['{version}-dev', `${BUILD}-dev`],
        ['{version}-{sha:8}', `${BUILD}-0123abcd`],
        ['{branch}-{version}', `release-9.0.0-${BUILD}`],
      ],
      2,
    ),
  )('-from reads the version in a tag of the shape %s', async (template, tag) => {
    const made = project({ tags: { branch: [template] } }, '1.0.0');
    const { digest } = await registry.push(image('built'), [tag], east);
    for (const from of [tag, digest])
      expect(await made.run(`image-promote -dry-run -from ${from}`)).toMatchObject({ stdout: '1.2.3\n', stderr: '' });
  });

  test('a first tag that floats is not moved to a second image of a release', async () => {
    const made = project({ tags: { release: ['{major}.{minor}', '{version}'] } });
    await registry.push(image('built'), [BUILD], east);
    const released = await registry.push(image('released'), ['1.2.3', '1.2'], west);
    expect(await made.error('image-promote')).toContain('1.2.3 exists already');
    expect(await registry.digest('1.2', west)).toBe(released.digest);
  });

  test('-to takes the name that is listed in that registry', async () => {
    await registry.push(image('built'), [BUILD], east);
    await project().output(`image-promote -to ${registry.host}/west`);
    expect([await registry.tags(east), await registry.tags(west)]).toEqual([[BUILD], ['v1.2.3']]);
  });

  test('pruning covers every name, and a variant goes or stays with its build', async () => {
    const [old, released, newest] = [1, 2, 3].map(buildAt);
    for (const name of [east, west]) {
      await registry.push(image('old'), [old, 'sha-0123abc'], name);
      await registry.push(twoPlatforms('old slim'), [`${old}-slim`, 'sha-0123abc-slim'], name);
      await registry.push(image('old slim2'), [`${old}-slim-arm64`], name);
      await registry.push(image('released'), [released, 'v1.2.3'], name);
      for (const tag of [`${released}-slim`, newest, `${newest}-slim`]) await registry.push(image(tag), [tag], name);
    }
    const { stdout, stderr } = await project({ variants: ['slim'] }, newest).run('image-prune -keep 1 -delete');
    const gone = [old, `${old}-slim`, `${old}-slim-arm64`];
    const references = [east, west].flatMap((name) => gone.map((tag) => `${registry.host}/${name}:${tag}\n`));
    expect([stdout, stderr]).toEqual([references.join(''), '']);
    expect(await registry.tags(west)).toEqual([released, `${released}-slim`, newest, `${newest}-slim`, 'v1.2.3']);
  });

  describe('without the setting', () => {
    test("a candidate's tag publishes the candidate, and no release", async () => {
      const made = repository(BUILD);
      await registry.push(image('plain'), [BUILD], east);
      expect(await made.output(plainly('-all'), pushOf('v1.2.3-rc.1'))).toBe('1.2.3-rc.1');
      expect(await registry.tags(east)).toEqual([BUILD, '1.2.3-rc.1']);
    });

    test('a stale version file does not make the old release the new one', async () => {
      await registry.push(image('old'), ['1.2.3'], east);
      expect(await repository('1.2.3').error(plainly(), pushOf('v1.3.0'))).toContain(':1.3.0');
    });

    test('a stamp that is older than the tagged commit is not that of its build', async () => {
      const fresh = buildAt(Math.ceil(Date.now() / 1000) + 60);
      await registry.push(image('old'), [BUILD], east);
      await registry.push(image('fresh'), [fresh], east);
      expect(await repository(BUILD).error(plainly(), pushOf('v2.0.0'))).toContain('not settled');
      expect(await repository(fresh).output(plainly(), pushOf('v2.0.0'))).toBe('2.0.0');
    });

    test("a pushed tag wins over a build's numbers only if that is its commit's build", async () => {
      const made = unmarked();
      const built = await registry.push(image('plain'), [BUILD], east);
      expect(await made.error(plainly(`-from ${BUILD}`), pushOf('v2.0.0'))).toMatch(/not settled[^]*-occasion/);
      await registry.push(built, [commitTag(made)], east);
      expect(await made.output(plainly(`-from ${BUILD}`), pushOf('v2.0.0'))).toBe('2.0.0');
    });

    test.each(
      sample([`${BUILD}-slim`, `${BUILD}_arm64`, '1.2.3-rc.1-slim', 'sha-0123abc-slim', 'edge-linux-amd64'], 2),
    )('-from %s is refused, and its digest gets a warning', async (tag) => {
      const { digest } = await registry.push(image('part'), [tag], east);
      expect(await repository().error(plainly(`-from ${tag}`))).toContain('would become the plain release');
      expect((await repository().run(plainly(`-from ${digest}`))).stderr).toContain('becomes the plain release');
    });

    test('a release that the registry has with a v is not made again', async () => {
      await registry.push(image('plain'), [BUILD], east);
      await registry.push(image('released'), ['v1.2.3'], east);
      expect(await repository(BUILD).error(plainly())).toContain('v1.2.3 exists already');
    });
  });
});

// Promotion in a later job, and beside another one.
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { sample } = require('../support/sample');
const { image, inFrontOf, refuse, startRegistry } = require('../support/servers/registry');
const { folder, marker, repository, settings, unmarked } = require('../support/sandbox');

const BUILD = `1.3.0-main-${encodeStamp(1000)}`;
const now = () => Math.ceil(Date.now() / 1000);
const commitTag = (made, commit = 'HEAD') => `sha-${made.git('rev-parse', commit).slice(0, 7)}`;

describeWith(['docker-registry'], 'promotion across jobs', () => {
  let registry;
  let released;
  let tested;
  const promote = (flags = '') => `image-promote -registry ${registry.host} ${flags}`.trim();
  beforeEach(async () => {
    registry = await startRegistry();
    released = await registry.push(image('released'), ['1.2.3']);
    tested = await registry.push(image('tested'), [BUILD, 'sha-0123abc']);
  });

  test.each(
    sample(
      [
        ['its tag', () => BUILD],
        ['its commit tag', () => 'sha-0123abc'],
        ['its digest', () => tested.digest],
        ['a pinned reference', () => `${registry.host}/acme/widget/widget:${BUILD}@${tested.digest}`],
      ],
      2,
    ),
  )('-from names a build by %s', async (_, from) => {
    const made = repository('1.2.3');
    expect(await made.output(promote(`-from ${from()}`))).toBe('1.3.0');
    expect(await registry.digest('1.3.0')).toBe(tested.digest);
    expect(made.read('README.md')).toContain(marker('1.3.0'));
    expect(await made.output(`image-name -registry ${registry.host} -digest`)).toBe(
      `${registry.host}/acme/widget/widget:1.3.0@${tested.digest}`,
    );
  });

  test("an image without a version tag gets the project's version", async () => {
    await registry.push(image('plain'), ['tested']);
    expect(await repository('2.0.0-rc.1').output(promote('-from tested'))).toBe('2.0.0');
  });

  test('-from needs no checkout, and lowers no version', async () => {
    expect(await folder().output(promote(`-repository acme/widget/widget -from ${BUILD}`))).toBe('1.3.0');
    const made = repository('1.4.0');
    expect((await made.run(promote(`-from ${BUILD}`))).stderr).toContain('keeps 1.4.0');
    expect(made.read('README.md')).toContain(marker('1.4.0'));
  });

  test.each(
    sample(
      [
        ['-from=', 2, '-from takes a tag'],
        ['-from sha256:12', 2, '-from names sha256'],
        [`-from other/widget:${BUILD}`, 2, 'but the image is'],
        ['-from 1.9.0-rc.1', 1, 'there is no image'],
      ],
      2,
    ),
  )('%s is refused', async (flags, status, message) => {
    expect(await repository().error(promote(flags), { status })).toContain(message);
  });

  test('a build does not reach another registry under the number of an old release', async () => {
    const production = await startRegistry();
    await registry.push(image('new'), ['ci-77']);
    expect(await repository('1.2.3').error(promote(`-from ci-77 -to ${production.host}`))).toContain(
      'version is taken',
    );
    expect(await production.tags()).toEqual([]);
  });

  test('a digest that was built as two versions settles nothing', async () => {
    await registry.push(tested, ['1.4.0-rc.1']);
    expect(await repository().error(promote(`-from ${tested.digest}`))).toContain('several versions');
  });

  test('a version without an image names its newest build', async () => {
    expect(await repository('1.3.0').error(promote())).toContain(`-from. The newest of 1.3.0 is ${BUILD}`);
    expect(await repository('1.3.0').error(`image-name -registry ${registry.host} -digest`)).toContain('no digest');
  });

  test('a project with tags alone finds its build in a fresh clone', async () => {
    const made = unmarked({ 'duat.json': settings({ files: [] }) });
    made.git('tag', 'v1.2.3');
    made.commit('fix: a thing');
    const built = await registry.push(image('of the commit'), [await made.output('semver build')]);
    expect(await made.output(promote())).toBe('1.2.4');
    expect(await registry.digest('1.2.4')).toBe(built.digest);
  });

  describe('when the version file names the last release', () => {
    let made;
    beforeEach(() => {
      made = repository('1.2.3');
      made.commit('fix: a thing');
    });

    test('nothing new is promoted, and the run says so', async () => {
      await registry.push(image('of another commit'), [`1.2.4-main-${encodeStamp(now())}`, commitTag(made, 'HEAD~')]);
      expect(await made.run(promote())).toMatchObject({ status: 0, stderr: expect.stringContaining('nothing new') });
    });

    test.each([
      ['its commit tag', () => commitTag(made)],
      ['its stamp', () => `1.2.4-main-${encodeStamp(now())}`],
    ])('a build of HEAD, known by %s, keeps the old release from production', async (_, tagOfBuild) => {
      const production = await startRegistry();
      const tag = tagOfBuild();
      await registry.push(image('of HEAD'), [tag]);
      expect(await made.error(promote(`-to ${production.host}`))).toContain(`Give -from ${tag}`);
      expect(await production.tags()).toEqual([]);
      expect((await made.run(`image-name -registry ${registry.host} -digest`)).stderr).toContain(tag);
      await made.output(promote(`-to ${production.host} -from 1.2.3`));
      expect(await production.digest('1.2.3')).toBe(released.digest);
    });

    test('a detached HEAD finds its build too', async () => {
      made.git('checkout', '-q', '--detach');
      await registry.push(image('of HEAD'), [`1.2.4-main-${encodeStamp(now() + 60)}`]);
      expect(await made.error(promote())).toContain('HEAD has another build');
    });

    test('a stamp that was committed long ago is no different', async () => {
      await registry.push(tested, ['1.3.0']);
      const stale = repository(BUILD);
      await registry.push(image('of HEAD'), [commitTag(stale)]);
      expect(await stale.error(promote())).toContain('HEAD has another build');
    });

    test("the release's own commit may have other builds", async () => {
      made.git('tag', 'v1.2.3');
      const untagged = repository('1.2.2').write({ 'README.md': marker('1.2.3') });
      untagged.commit('release');
      for (const each of [made, untagged]) {
        await registry.push(image('rebuilt'), [commitTag(each)]);
        expect(await each.output(promote())).toBe('1.2.3');
      }
    });
  });

  describe('beside another promotion', () => {
    /** Runs `act` once, just before the first request that `matches`. */
    function interrupting(matches, act) {
      let acting;
      return inFrontOf(registry, async (request) => {
        if (matches(request)) await (acting ??= act());
      });
    }
    const isWriteOf = (tag) => (request) => request.method === 'PUT' && request.url.endsWith(`/${tag}`);

    test('each floating tag ends on the highest release of its series', async () => {
      const higher = await registry.push(image('higher'), ['1.4.0-rc.1']);
      const front = await interrupting(isWriteOf('1.3'), () => repository('1.4.0-rc.1').output(promote('-all')));
      const output = await repository(BUILD).output(`image-promote -registry ${front.host} -all -json`);
      expect(JSON.parse(output).tags).toEqual(['1.3.0', '1.3']);
      const digests = await Promise.all(['1.3', '1', 'latest'].map((tag) => registry.digest(tag)));
      expect(digests).toEqual([tested.digest, higher.digest, higher.digest]);
    });

    test('a build whose release tag is taken from it fails, and leaves latest with the winner', async () => {
      const winner = image('winner');
      const front = await interrupting(isWriteOf('latest'), () => registry.push(winner, ['1.3.0', 'latest']));
      const made = repository(BUILD);
      expect(await made.error(`image-promote -registry ${front.host} -all`)).toContain('another job has released');
      expect(await registry.digest('latest')).toBe(winner.digest);
      expect(made.read('README.md')).toContain(BUILD);
    });

    test.each([
      ['a rival that came first', true, 1],
      ['the condition itself', false, 0],
    ])('a registry may refuse the conditional write because of %s', async (_, hasRival, status) => {
      const front = await inFrontOf(registry, async ({ headers }, response) => {
        if (headers['if-none-match'] !== '*') return false;
        if (hasRival) await registry.push(released, ['1.3.0']);
        return refuse(response, 412);
      });
      expect((await repository(BUILD).run(`image-promote -registry ${front.host}`)).status).toBe(status);
      expect(await registry.digest('1.3.0')).toBe((hasRival ? released : tested).digest);
    });
  });
});

describe("the image's name", () => {
  function checkedOutAs(name, files) {
    const made = repository('1.2.3', files);
    require('node:fs').renameSync(made.root, made.path(`../${name}`));
    return made.at(`../${name}`);
  }

  test("warns when it follows a checkout's folder, unless something sets it", async () => {
    const made = checkedOutAs('workspace', { 'api/main.go': '' });
    expect((await made.run('image-name')).stderr).toMatch(/folder "workspace".*"name" in duat.json/);
    expect((await made.run('image-name -repository acme/widget')).stderr).toBe('');
    expect((await made.run('image-name -module api')).stderr).toBe('');
    expect((await checkedOutAs('Widget').run('image-name')).stderr).toBe('');
    const named = checkedOutAs('workspace', { 'duat.json': settings({ name: 'server' }) });
    expect(await named.run('image-name')).toMatchObject({ stdout: 'acme/widget/server:1.2.3\n', stderr: '' });
  });

  test.each(
    sample(
      [
        ['https://git.example.com/BigCorp/widget', 'git.example.com', 'bigcorp'],
        ['ssh://git@git.example.com:2222/BigCorp/widget', 'git.example.com:3000', 'bigcorp'],
        ['https://git.example.com/BigCorp/widget', 'git.example.com:5000', 'big-corp'],
        ['https://git.example.com/BigCorp/widget', 'images.example.com', 'big-corp'],
      ],
      2,
    ),
  )('with the remote %s and the registry %s has the owner %s', async (remote, host, owner) => {
    const made = repository();
    made.git('remote', 'set-url', 'origin', remote);
    expect(await made.output(`image-name -registry ${host}`)).toBe(`${host}/${owner}/widget/widget:1.2.3`);
  });

  test('past the limit is refused by naming the limit', async () => {
    expect(await repository().error(`image-name -repository a/${'a'.repeat(260)}`, { status: 2 })).toContain('255');
  });
});

// Gitea as the remote, the registry with token logins, and the host of the releases.
const { setTimeout: sleep } = require('node:timers/promises');
const { sha256 } = require('../../lib/system/files/digest');
const { blocksOf, BUILDER } = require('../support/docs');
const { describeWith } = require('../support/needs');
const { folder, repository } = require('../support/sandbox');
const { startGitea } = require('../support/servers/programs');

describeWith(['bash', 'gitea', 'skopeo'], 'Gitea', () => {
  let gitea;
  let env;
  beforeAll(async () => {
    gitea = await startGitea();
    env = { GITHUB_API_URL: `http://${gitea.host}/api/v1`, GITHUB_TOKEN: gitea.token, GIT_ALLOW_PROTOCOL: 'http' };
  });

  async function filesOf(name) {
    const [release] = await gitea.ask(`repos/Acme/${name}/releases`);
    return gitea.filesOf(release);
  }

  test('the tutorial runs as three jobs, each in a fresh clone', async () => {
    const url = await gitea.addRepository('widget');
    const home = folder({
      '.gitconfig': `[url "${url}"]\ninsteadOf = git@github.com:acme/widget.git\n`,
      '.docker/config.json': gitea.dockerConfig,
    });
    home.env = { ...env, HOME: home.root, REGISTRY: gitea.host };
    const [setUp, build, check, release] = blocksOf('tutorial.md', 'sh');
    const job = (name, script, more) =>
      home.at(name).output(['bash', '-euo', 'pipefail', '-c', `${BUILDER}\n${script}`], { env: more });
    const inClone = (script) => `git clone -q ${url} && cd widget\n${script}`;
    await job('set-up', setUp);
    const BUILD = (await job('build', inClone(`${build}\necho "$BUILD"`))).split('\n').at(-1);
    await job('check', inClone(check), { BUILD });
    await job('release', inClone(release), { BUILD });

    const image = `docker://${gitea.host}/acme/widget/widget`;
    const skopeo = (words) => home.output(`skopeo ${words} --tls-verify=false`);
    expect(BUILD).toContain(`@sha256:${sha256(await skopeo(`inspect --raw ${image}:latest`))}`);
    expect(await gitea.ask('repos/Acme/widget/releases')).toMatchObject([
      { tag_name: 'v0.1.0', draft: false, body: expect.stringContaining('start the service') },
    ]);
    expect((await filesOf('widget')).map(([name]) => name)).toEqual(['SHA256SUMS', 'sbom.json']);

    const next = 'semver minor >&2; semver pre; build-image Dockerfile "$(image-name -registry $REGISTRY)"';
    const tag = await job('next', inClone(next));
    expect(await job('prune', inClone('image-prune -registry $REGISTRY -keep 0 -delete'))).toBe(tag);
    expect(JSON.parse(await skopeo(`list-tags ${image}`)).Tags).not.toContain(tag);
    await home.output(`skopeo --insecure-policy copy --all --src-tls-verify=false ${image}:0.1.0 dir:pulled`);
  });

  test('parallel jobs share a draft, and files are compared by their content', async () => {
    const made = repository('1.2.3', { a: 'one', b: 'two', 'c d': 'three' });
    made.env = env;
    made.git('remote', 'set-url', 'origin', await gitea.addRepository('files'));
    await made.output('git push -q origin main');
    // Gitea takes note of a push only after it has answered.
    while ((await gitea.ask('repos/Acme/files')).empty) await sleep(100);
    await Promise.all(['a', 'b', 'c d'].map((name) => made.output(['github-release', '-draft', name])));
    await made.output('github-release -checksums');
    made.write({ a: 'new' });
    expect(await made.run('github-release -check a b')).toMatchObject({ stdout: 'a: different\nb: released\n' });
    expect(await made.run('github-release -replace a b')).toMatchObject({ status: 0, stderr: '' });
    const sums = `${sha256('new')}  a\n${sha256('two')}  b\n${sha256('three')}  c d\n`;
    expect(Object.fromEntries(await filesOf('files'))).toEqual({
      SHA256SUMS: sums,
      a: 'new',
      b: 'two',
      'c d': 'three',
    });
    expect(await filesOf('files')).toHaveLength(4);

    for (const version of ['1.3.0', '1.4.0', '1.5.0'])
      await made.output(['bash', '-c', `semver set ${version} && github-release a`]);
    expect(await gitea.ask('repos/Acme/files/releases?limit=9')).toHaveLength(4);
    await made.output('semver set 2.0.0');
    made.commit('not pushed');
    expect(await made.error('github-release a')).toContain('push it first');
    expect(await made.error('github-release -generate-notes a')).toContain('write no notes');
  });
});

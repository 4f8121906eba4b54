const { blocksOf, BUILDER } = require('../support/docs');
const { longTest } = require('../support/sample');
const { startGitHub } = require('../support/servers/github');
const { describeWith } = require('../support/needs');
const { startRegistry } = require('../support/servers/registry');
const { folder, marker } = require('../support/sandbox');

describeWith(['bash', 'docker-registry', 'skopeo'], 'the tutorial', () => {
  longTest('goes from a README to a release', async () => {
    const registry = await startRegistry();
    const github = await startGitHub();
    const place = folder();
    // Git's SSH is a script that serves a repository in this folder.
    place.git('init', '-q', '--bare', 'acme/widget.git');
    place.write({ ssh: `cd "${place.root}" && for command; do :; done && eval "$command"` });
    const git = { GIT_SSH_COMMAND: `sh ${place.path('ssh')}`, GIT_SSH_VARIANT: 'simple', GIT_ALLOW_PROTOCOL: 'ssh' };
    await place.output(['bash', '-euc', [BUILDER, ...blocksOf('tutorial.md', 'sh')].join('\n')], {
      env: { ...github.env, ...git, REGISTRY: registry.host },
    });
    const tags = await registry.tags();
    expect(tags).toEqual(['0.1', '0.1.0', expect.stringMatching(/^0\.1\.0-main-[a-z]{11}$/), 'latest']);
    expect(await registry.digest('latest')).toEqual(await registry.digest(tags[2]));
    expect(place.read('widget/Dockerfile.out')).toContain(tags[2]);
    expect(github.releases[0]).toMatchObject({
      tag_name: 'v0.1.0',
      draft: false,
      body: expect.stringContaining('- start the service'),
    });
    expect(Object.keys(github.files())).toMatchObject(['sbom.json', 'SHA256SUMS']);
    expect(place.at('acme/widget.git').git('log', '-1', '--format=%s', 'v0.1.0')).toBe('Release 0.1.0');
    expect(place.read('widget/README.md')).toContain(marker('0.2.0'));
  });
});

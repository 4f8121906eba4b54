const { blocksOf, BUILDER } = require('../support/docs');
const { startGitHub } = require('../support/github');
const { describeWith } = require('../support/needs');
const { startRegistry } = require('../support/registry');
const { folder, marker } = require('../support/sandbox');

describeWith(['bash', 'docker-registry', 'skopeo'], 'the tutorial', () => {
  test('goes from a README to a release', async () => {
    const [registry, github, place] = [await startRegistry(), await startGitHub(), folder()];
    await place.output(['bash', '-euc', [BUILDER, ...blocksOf('tutorial.md', 'sh')].join('\n')], {
      env: { ...github.env, REGISTRY: registry.host },
    });
    const tags = await registry.tags();
    expect(tags).toEqual(['0.1', '0.1.0', expect.stringMatching(/^0\.1\.0-main-[a-z]{11}$/), 'latest']);
    expect([await registry.digest('latest'), place.read('widget/Dockerfile.out')]).toEqual([
      await registry.digest(tags[2]),
      expect.stringContaining(tags[2]),
    ]);
    expect([github.releases[0], Object.keys(github.files())]).toMatchObject([
      { tag_name: 'v0.1.0', draft: false },
      ['sbom.json', 'SHA256SUMS'],
    ]);
    expect(place.read('widget/README.md')).toContain(marker('0.2.0'));
  });
});

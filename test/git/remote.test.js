const fc = require('fast-check');
const { branchFromCi } = require('../../lib/git/ci');
const { parseConfig } = require('../../lib/git/config');
const { ownerAndName, parseRemoteUrl } = require('../../lib/git/remote');
const { Repository } = require('../../lib/git/repository');
const { sample } = require('../support/sample');
const { folder, repository } = require('../support/sandbox');
const { freePort, serve } = require('../support/servers/server');

test.each(
  sample(
    [
      ['https://user:pa/ss@example.com/acme/widget.git/', 'https', 'example.com', 'acme', 'widget'],
      ['ssh://git@example.com:2222/acme/widget.git', 'ssh', 'example.com:2222', 'acme', 'widget'],
      ['git@example.com:top/acme/widget', 'https', 'example.com', 'acme', 'widget'],
      ['user:pa/ss@example.com:acme/widget', 'https', 'example.com', 'acme', 'widget'],
      ['user:pass@example.com/acme/widget', 'https', 'example.com', 'acme', 'widget'],
      ['git@[::1]:acme/widget', 'https', '[::1]', 'acme', 'widget'],
      ['https://example.com/My%20Team/widget', 'https', 'example.com', 'My Team', 'widget'],
      ['C:\\repos\\acme\\widget.git', 'file', '', 'acme', 'widget'],
      ['/srv/acme/widget/.git', 'file', '', 'acme', 'widget'],
    ],
    2,
  ),
)('%s', (url, scheme, host, owner, name) => {
  const address = parseRemoteUrl(url);
  expect({ ...address, ...ownerAndName(address) }).toMatchObject({ scheme, host, owner, name });
});

test('no password stays in an address', () => {
  fc.assert(
    fc.property(fc.string(), (password) => {
      const { host, path } = parseRemoteUrl(`https://user:${password}@example.com/acme/widget`);
      expect(host + path).toBe('example.com/acme/widget');
    }),
  );
});

test('settings read back as git wrote them', () => {
  const made = repository();
  const values = fc.sample(fc.string({ unit: fc.constantFrom(...'a #;"\\\t\n=[é') }), 40);
  values.forEach((value, i) => made.git('config', `odd.Sub "${i}.key`, value));
  const settings = new Map(parseConfig(made.read('.git/config')));
  expect(values.map((_, i) => settings.get(`odd.Sub "${i}.key`))).toEqual(values);
});

test.each(
  sample(
    [
      [{ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/heads/a/b', GITHUB_HEAD_REF: '' }, 'a/b'],
      [{ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/pull/1/merge', GITHUB_HEAD_REF: 'pr' }, 'pr'],
      [{ GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/tags/1.0.0', TRAVIS_BRANCH: 'x' }, undefined],
      [{ GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'a', CI_MERGE_REQUEST_SOURCE_BRANCH_NAME: 'pr' }, 'pr'],
      [{ JENKINS_URL: 'x', GIT_BRANCH: 'origin/a' }, 'a'],
      [{ JENKINS_URL: 'x', GIT_BRANCH: 'refs/tags/v1' }, undefined],
      [{ JENKINS_URL: 'x', GIT_BRANCH: 'origin/tags/v1' }, undefined],
      [{ CODEBUILD_BUILD_ID: 'x', CODEBUILD_WEBHOOK_HEAD_REF: 'refs/tags/v1' }, undefined],
      [{ JENKINS_URL: 'x', BRANCH_NAME: 'PR-1', CHANGE_BRANCH: 'pr' }, 'pr'],
      [{ CIRCLECI: 'true', CIRCLE_BRANCH: 'a' }, 'a'],
      [{ TRAVIS: 'true', TRAVIS_BRANCH: '1.0.0', TRAVIS_TAG: '1.0.0' }, undefined],
      [{ BUILDKITE: 'true', BUILDKITE_BRANCH: 'a' }, 'a'],
      [{ BITBUCKET_BUILD_NUMBER: '1', BITBUCKET_BRANCH: 'a' }, 'a'],
      [
        { TF_BUILD: 'True', BUILD_SOURCEBRANCH: 'refs/pull/1/merge', SYSTEM_PULLREQUEST_SOURCEBRANCH: 'refs/heads/pr' },
        'pr',
      ],
      [{ CODEBUILD_BUILD_ID: '1', CODEBUILD_WEBHOOK_HEAD_REF: 'refs/heads/a' }, 'a'],
      [
        { CODEBUILD_BUILD_ID: '1', CODEBUILD_WEBHOOK_HEAD_REF: 'refs/tags/1', CODEBUILD_WEBHOOK_TRIGGER: 'tag/1' },
        undefined,
      ],
      [{ TRAVIS_BRANCH: 'a' }, 'a'],
    ],
    2,
  ),
)('the branch in %j is %s', (env, branch) => expect(branchFromCi(env)).toBe(branch));

describe("semver rc and origin's tags", () => {
  const online = { SEMVER_OFFLINE: 'false', GIT_ALLOW_PROTOCOL: 'file:http' };
  const cloneOf = (url) => {
    const made = repository('1.2.3');
    made.git('remote', 'set-url', 'origin', url);
    made.git('tag', '1.2.3-rc.2');
    return made;
  };

  test.each([
    ['git', process.env.PATH],
    ['no git', '/nowhere'],
  ])('asks over HTTP, with %s', async (_, PATH) => {
    const origin = repository();
    origin.git('tag', '1.2.3-rc.7');
    const refs = origin.git('upload-pack', '--stateless-rpc', '--advertise-refs', '.');
    const { url } = await serve((_, response) =>
      response
        .setHeader('content-type', 'application/x-git-upload-pack-advertisement')
        .end(`001e# service=git-upload-pack\n0000${refs}`),
    );
    const clone = cloneOf(`${url}/acme/widget.git`);
    const found = Repository.find(clone.context({ ...online, PATH }), clone.root);
    expect(await found.remoteTagNames(await found.remote())).toEqual(['1.2.3-rc.7']);
  });

  test.concurrent.each([
    ['is silent', async () => (await serve(() => {})).host, /no answer within 10 s/],
    ['is down', async () => `127.0.0.1:${await freePort()}`, /only local ones count/],
  ])('warns and counts local tags when origin %s', async (_, host, warning) => {
    const { stdout, stderr } = await cloneOf(`http://user:hunter2@${await host()}/acme/widget.git`).run('semver rc', {
      env: online,
    });
    expect(stdout).toBe('1.2.3-rc.3\n');
    expect(stderr).toMatch(warning);
    expect(stderr).not.toContain('hunter2');
  });

  test('needs a repository', async () => {
    expect(await folder({ VERSION: '1.0.0\n' }).error('semver -f VERSION rc')).toMatch(/not in a git repository/);
  });
});

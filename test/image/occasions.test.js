// The names and tags that "image" in duat.json gives a build, and those that a project without it must not get.
const duat = require('../../lib');
const { eventFromCi, pullRequestFromCi } = require('../../lib/git/ci');
const { isTag, legalTag } = require('../../lib/image/reference');
const { blocksOf, replay } = require('../support/docs');
const { seeded } = require('../support/random');
const { marker, repository, settings, unmarked } = require('../support/sandbox');

const github = (ref, event = 'push', more = {}) => ({
  GITHUB_ACTIONS: 'true',
  GITHUB_REF: ref,
  GITHUB_EVENT_NAME: event,
  ...more,
});
const PULL = github('refs/pull/7/merge', 'pull_request', { GITHUB_HEAD_REF: 'topic' });
const STAMPED = /^1\.4\.1-[a-z]+-aaa[a-z]{8}$/;

/** A project whose tags alone hold the version, at the release v1.4.0. */
function project(image, tags = ['v1.4.0']) {
  const made = unmarked({ 'duat.json': settings({ files: [], image }) });
  for (const tag of tags) made.git('tag', tag);
  return made;
}

async function name(made, { env: more, ...options } = {}) {
  const { env, warn, warnings } = made.context(more);
  const named = await duat.nameImage(made.root, { env, onWarning: warn, ...options });
  const tags = named.references.map((reference) => reference.replace(/.*:/, '')).join(' ');
  return { ...named, tags, said: warnings.join('\n') };
}

test.each([
  [github('refs/pull/7/merge', 'pull_request'), 'pullRequest', '7'],
  [github('refs/heads/main', 'pull_request_target'), 'pullRequest', undefined],
  [github('refs/heads/main', 'schedule'), 'schedule', undefined],
  [github('refs/tags/v1', 'release'), 'tag', undefined],
  [{ GITLAB_CI: 'true', CI_MERGE_REQUEST_IID: '7' }, 'pullRequest', '7'],
  [{ GITLAB_CI: 'true', CI_PIPELINE_SOURCE: 'schedule', CI_COMMIT_TAG: 'v1' }, 'schedule', undefined],
  [{ JENKINS_URL: 'x', CHANGE_ID: '7', BRANCH_NAME: 'PR-7' }, 'pullRequest', '7'],
  [{ JENKINS_URL: 'x' }, undefined, undefined],
  [{ CIRCLECI: 'true', CIRCLE_PULL_REQUEST: 'https://example.com/a/b2/pull/7' }, 'pullRequest', '7'],
  [{ CIRCLECI: 'true', CIRCLE_PULL_REQUEST: 'https://example.com/pull/7', CIRCLE_TAG: 'v1' }, 'tag', undefined],
  [{ TRAVIS: 'true', TRAVIS_PULL_REQUEST: 'false', TRAVIS_BRANCH: 'main' }, 'branch', undefined],
  [{ TRAVIS: 'true', TRAVIS_EVENT_TYPE: 'cron', TRAVIS_BRANCH: 'main' }, 'schedule', undefined],
  [{ BUILDKITE: 'true', BUILDKITE_PULL_REQUEST: '7' }, 'pullRequest', '7'],
  [{ BITBUCKET_BUILD_NUMBER: '1', BITBUCKET_PR_ID: '7' }, 'pullRequest', '7'],
  [{ TF_BUILD: 'True', SYSTEM_PULLREQUEST_PULLREQUESTID: '7' }, 'pullRequest', '7'],
  [{ TF_BUILD: 'True', BUILD_REASON: 'Schedule' }, 'schedule', undefined],
  [{ CODEBUILD_BUILD_ID: '1', CODEBUILD_WEBHOOK_TRIGGER: 'pr/7' }, 'pullRequest', '7'],
])('%j is the event %s, of the pull request %s', (env, event, number) => {
  expect([eventFromCi(env), pullRequestFromCi(env)]).toEqual([event, number]);
});

describe('with entries', () => {
  const tags = {
    release: ['v{version}', 'v{major}.{minor}', 'latest'],
    prerelease: ['v{version}'],
    pullRequest: ['pr-{pr}'],
    schedule: ['nightly'],
    'branch:main': ['edge'],
    'branch:release/*': ['{branch}-next'],
    branch: ['{branch}'],
  };
  let made;
  beforeAll(() => (made = project({ tags, variants: ['slim'] }, ['v1.4.0', 'v1.4.0-rc.2'])));

  test.each([
    [{}, 'v1.4.0 v1.4 latest'],
    [{ env: github('refs/tags/v1.4.0-rc.2') }, 'v1.4.0-rc.2'],
    [{ env: github('refs/heads/main') }, 'edge'],
    [{ env: github('refs/heads/main'), occasion: 'release' }, 'v1.4.0 v1.4 latest'],
    [{ env: github('refs/heads/main', 'schedule') }, 'nightly'],
    [{ env: PULL }, 'pr-7'],
    [{ env: PULL, variant: 'slim' }, 'pr-7-slim'],
    [{ occasion: 'prerelease' }, 'v1.4.0-rc.2'],
    [{ occasion: 'branch:release/3.x' }, 'release-3.x-next'],
    [{ occasion: 'branch:Größe/a_b' }, 'Gr--e-a_b'],
    [{ tag: 'try/{major}.x', variant: 'slim' }, 'try-1.x-slim'],
  ])('%j gives %s', async (options, expected) => {
    expect(await name(made, options)).toMatchObject({ tags: expected, tag: expected.split(' ')[0], said: '' });
  });

  test.each(['latest', 'v1.4', 'v9.0.0', 'v2.0.0-rc.1', 'edge', 'nightly', 'pr-7', 'latest-slim', 'sha-0123abc'])(
    "a branch called %s does not get another occasion's tag",
    async (branch) => {
      const named = await name(made, { occasion: `branch:${branch}` });
      expect(named).toMatchObject({ tags: `branch-${branch}`, said: expect.stringContaining(branch) });
    },
  );

  test("a pull request's number is read from the event where the ref is the base branch", async () => {
    made.write({ '../event.json': '{"pull_request": {"number": 12}}' });
    const env = github('refs/heads/main', 'pull_request_target', { GITHUB_EVENT_PATH: made.path('../event.json') });
    expect((await name(made, { env })).tags).toBe('pr-12');
  });

  test.each([
    [{ occasion: 'relase' }, /did you mean release/],
    [{ occasion: 'pullRequest' }, /needs \{pr\}/],
    [{ tag: '{shaa}' }, /unknown placeholder \{shaa\}/],
    [{ tag: '{sha:0}' }, /unknown placeholder \{sha:0\}/],
    [{ tag: '' }, /-tag is empty/],
    [{ variant: '-slim' }, /without its dash/],
  ])('%j is refused', async (options, words) => {
    await expect(name(made, options)).rejects.toThrow(words);
  });
});

test('without an entry, a release keeps its usual tags, and no other occasion gets one of them', async () => {
  const made = project({});
  expect((await name(made)).tags).toMatch(/^1\.4\.0 1\.4 1 latest sha-[\da-f]{7}$/);
  const otherTags = [github('refs/tags/nightly'), github('refs/tags/api/v1.4.0')];
  for (const env of [PULL, github('refs/heads/main'), github('refs/heads/main', 'schedule'), ...otherTags])
    expect((await name(made, { env })).tags).toMatch(STAMPED);
  made.commit('fix: a');
  await expect(name(made, { occasion: 'release' })).rejects.toThrow(/needs the tag of a release on HEAD/);
});

test("a build has the version file's stamp, and a release its tag's version", async () => {
  const made = repository('2.0.0-x-aaaagjecpnf', { 'duat.json': settings({ image: {} }) });
  expect((await name(made)).tags).toBe('2.0.0-x-aaaagjecpnf');
  made.write({ 'README.md': marker('1.2.3') });
  const named = await name(made, { env: github('refs/tags/v1.3.0') });
  expect(named).toMatchObject({ tag: '1.3.0', said: expect.stringContaining('README.md holds 1.2.3') });
});

test.each([
  [['{version}', '{major}.{minor}', '{major}', 'stable'], 'v2.0.0', '1.4.0 1.4 1'],
  [['{version}', '{major}.{minor}', '{major}', 'stable'], 'v1.5.0', '1.4.0 1.4'],
  [['{version}', 'stable'], 'v2.0.0-rc.1', '1.4.0 stable'],
  [['latest', '{version}'], 'v2.0.0', '1.4.0'],
  [['latest'], 'v2.0.0', '1.4.0'],
  [['{version}', '{date}'], 'v2.0.0', '1.4.0'],
])('%j beside %s gives %s', async (release, higher, tags) => {
  const made = project({ tags: { release } });
  const env = { GIT_COMMITTER_DATE: made.git('log', '-1', '--format=%cI') };
  made.git('tag', higher, await made.output('git commit-tree -m other HEAD^{tree}', { env }));
  expect(await name(made)).toMatchObject({ tags, tag: tags.split(' ')[0] });
});

test('a candidate leaves a floating tag to a higher candidate', async () => {
  const made = project({ tags: { prerelease: ['{version}', 'next'] } }, ['v1.4.0-rc.1']);
  expect((await name(made)).tags).toBe('1.4.0-rc.1 next');
  made.git('tag', 'v2.0.0-rc.1', made.git('commit-tree', '-m', 'other', 'HEAD^{tree}'));
  expect((await name(made)).tags).toBe('1.4.0-rc.1');
});

test('a shallow clone names a branch without its history, and doubts a floating tag', async () => {
  const made = project({ tags: { 'branch:main': ['edge'] } }, []);
  made.git('tag', 'v1.4.0', made.commit());
  made.commit();
  for (const ref of ['main', 'v1.4.0'])
    made.git('clone', '-q', '--depth=1', '-b', ref, `file://${made.root}`, `../${ref}`);
  const options = { repository: 'widget' };
  expect((await name(made.at('../main'), options)).labels['org.opencontainers.image.version']).toBe('edge');
  expect((await name(made.at('../v1.4.0'), options)).said).toMatch(/shallow.*may own 1\.4, 1, latest/);
});

test.each([
  [{}, 'ghcr.io/acme/one acme/two'],
  [{ registry: 'ghcr.io' }, 'ghcr.io/acme/one'],
  [{ registry: 'docker.io' }, 'docker.io/acme/two'],
  [{ registry: 'example.com/Team' }, 'example.com/team/acme/one'],
  [{ repository: 'Acme/Other' }, 'ghcr.io/acme/other'],
])('with %j, the names are %s', async (options, names) => {
  const made = project({ names: ['ghcr.io/Acme/one', 'acme/two'], tags: { release: ['x'] } });
  expect((await name(made, options)).references.join(' ').replaceAll(':x', '')).toBe(names);
});

test("a name without a host is in the project's registry, also for -registry", async () => {
  const image = { names: ['ghcr.io/acme/one', 'two'] };
  const made = repository('1.2.3', { 'duat.json': settings({ registry: 'example.com/team', image }) });
  expect((await name(made, { registry: 'example.com', tag: 'x' })).reference).toBe('example.com/team/two:x');
});

test('a component takes over all but the names', async () => {
  const image = { names: ['acme/all'], tags: { branch: ['edge'] } };
  const components = { api: { image: { names: ['acme/api'] } }, web: {} };
  const made = unmarked({
    'duat.json': settings({ image, components }),
    'api/VERSION': '1.0.0',
    'web/VERSION': '1.0.0',
  });
  expect((await name(made, { component: 'api' })).reference).toBe('acme/api:edge');
  expect((await name(made, { component: 'web' })).reference).toBe('acme/widget/web:edge');
  expect(await made.output('stencil -component api', { input: '{{.duat.image}}' })).toBe('acme/api:edge');
  expect(await made.output('stencil -component api', { input: '{{hasKey (toJson .duat | fromJson) "image"}}' })).toBe(
    'false',
  );
});

test("-dotenv has the inputs of docker/build-push-action, and a branch's name stays text", async () => {
  const labels = { 'org.example.ref': '{branch} at {version}', 'org.example.pr': '{pr}' };
  const made = project({ names: ['acme/a', 'acme/b'], tags: { branch: ['x'] }, labels });
  const output = await made.output(['image-name', '-dotenv', '-occasion', 'branch:$(a)']);
  const values = Object.fromEntries(output.split('\n').map((line) => line.split(/=(.*)/)));
  expect(values.tags).toBe('acme/a:x,acme/b:x');
  expect(values.annotations).toBe(values.labels);
  const lines = JSON.parse(values.labels).split('\n');
  expect([lines.length, lines.at(-1)]).toEqual([5, expect.stringMatching(/^org\.example\.ref=\$\(a\) at 1\.4\.1-/)]);
  expect(output).not.toContain('$');
});

test.each([
  [{ tags: { relase: ['x'] } }, /"relase" must be release/],
  [{ tags: { release: [] } }, /must not be empty/],
  [{ tags: { release: ['a/b'] } }, /must be made of placeholders/],
  [{ tags: { schedule: ['{dat}'] } }, /unknown placeholder \{dat\}/],
  [{ names: ['acme/widget:1'] }, /without a tag/],
])('the setting %j is refused', async (image, words) => {
  await expect(name(project(image))).rejects.toThrow(words);
});

describe('without the setting', () => {
  test.each([
    ['a pull request', PULL, /pull request.*1\.2\.3/],
    ['another tag', github('refs/tags/v1.3.0'), /tag v1\.3\.0.*1\.2\.3/],
  ])('a job for %s keeps its name, with a warning and no floating tag', async (_, env, words) => {
    const named = await name(repository('1.2.3'), { env });
    expect([named.tags, named.said]).toEqual([
      expect.stringMatching(/^1\.2\.3 sha-\w+$/),
      expect.stringMatching(words),
    ]);
  });

  test.each(['1.3.0-SNAPSHOT', '1.3.0-dev.0'])('a pull request is not told that %s is a release', async (version) => {
    expect(await name(repository(version), { env: PULL })).toMatchObject({ tag: version, said: '' });
  });

  test("a backport leaves latest alone, and a later commit is told that it has a release's tags", async () => {
    const made = repository('1.2.3');
    made.git('tag', 'v2.0.0', made.git('commit-tree', '-m', 'other', 'HEAD^{tree}'));
    made.git('tag', 'v1.2.3');
    expect((await name(made)).tags).toMatch(/^1\.2\.3 1\.2 1 sha-\w+$/);
    made.commit();
    expect((await name(made)).said).toContain('v1.2.3, which is another commit than HEAD');
  });

  test.each([{}, { repository: 'Acme/widget' }])(
    'a registry that has the path gets a warning, with %j',
    async (more) => {
      const { said } = await name(repository(), { registry: 'registry.gitlab.com/acme/widget', ...more });
      expect(said).toContain('give -registry registry.gitlab.com -repository acme/widget');
    },
  );

  test("a script's own IMAGE_NAME_TAG is let be", async () => {
    const env = { IMAGE_NAME_TAG: 'acme/widget:1' };
    expect(await repository().output('image-name', { env })).toBe('acme/widget/widget:1.2.3');
  });
});

test('any text makes a legal tag that keeps its ending', () => {
  const random = seeded(31);
  for (let round = 0; round < 500; round++) {
    const tag = legalTag(random.text(1, 150, ['a', '.', '-', '/', 'é', '😀', '+', '_', 'Z9', '\n']), '-slim');
    expect([isTag(tag), tag.endsWith('-slim')]).toEqual([true, true]);
  }
});

test("the manual's example runs as it is shown", async () => {
  const made = unmarked({ 'duat.json': blocksOf('image-tags.md', 'json')[0] });
  made.git('tag', 'v1.4.0');
  const [session] = blocksOf('image-tags.md', 'console');
  expect(await replay(made, session)).toBe(session);
});

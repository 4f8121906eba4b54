// The guides, run as they stand.
const { readFileSync } = require('node:fs');
const { parse } = require('yaml');
const { pushToOrigin } = require('../support/published');
const { blocksOf, replay, run } = require('../support/docs');
const { sample } = require('../support/sample');
const { startGitHub } = require('../support/servers/github');
const { ROOT, settings, unmarked } = require('../support/sandbox');
const { change, npmWorkspace } = require('../support/workspace');

const json = JSON.stringify;
const read = (page) => readFileSync(`${ROOT}/docs/${page}`, 'utf8');

/** A Node project with a release, a feature since, and an origin. */
function project(version, files) {
  const made = unmarked({ 'package.json': json({ name: 'widget', version }), ...files });
  made.git('tag', '-a', '-m', 'old', `v${version}`);
  change(made, 'src', 'feat: add coupons');
  return { made, origin: pushToOrigin(made) };
}

/** Runs a page's commands in order. Gives each session as it really went, and as the page shows it. */
async function follow(place, page) {
  const sessions = { real: [], shown: [] };
  for (const [, language, code] of read(page).matchAll(/^```(sh|console)\n([^]*?)^```/gm)) {
    if (language === 'sh') await run(place, code);
    else {
      sessions.real.push(await replay(place, code));
      sessions.shown.push(code);
    }
  }
  return sessions;
}

test("the README's first release", async () => {
  const { made, origin } = project('1.2.3');
  const [session] = blocksOf('../README.md', 'console');
  expect(await replay(made, session)).toBe(session);
  expect(origin.git('describe', 'main')).toBe('v1.3.0');
});

test('adopting it', async () => {
  const { made, origin } = project('3.4.0');
  const { real, shown } = await follow(made, 'guides/adopt.md');
  expect(real).toEqual(shown);
  expect(origin.git('show', 'v3.5.0:CHANGELOG.md')).toContain('add coupons');
});

test('a monorepo', async () => {
  const made = npmWorkspace({ core: {}, ui: { dependencies: { core: '~1.0.0' } } });
  change(made, 'packages/core', 'feat: add');
  const origin = pushToOrigin(made);
  const { real, shown } = await follow(made, 'guides/monorepo.md');
  expect(real).toEqual(shown);
  expect(origin.git('tag')).toContain('ui@1.0.1');

  const versions = { 'services/api/VERSION': '0.0.0', 'services/web/VERSION': '0.0.0' };
  const plain = unmarked({ 'duat.json': blocksOf('guides/monorepo.md', 'json')[0], ...versions });
  change(plain, 'lib', 'feat: share');
  expect(await plain.output('semver -workspaces cut')).toBe('services/api/v0.1.0');
});

test('a licence gate', async () => {
  const root = { name: 'widget', dependencies: { odd: '1' } };
  const made = unmarked({
    'package.json': json(root),
    'package-lock.json': json({ packages: { '': root, 'node_modules/odd': { version: '1.0.0' } } }),
    'node_modules/odd/package.json': json({ name: 'odd', version: '1.0.0' }),
    'node_modules/odd/LICENSE': 'Enjoy it as you like.',
  });
  const outputs = [];
  for (const code of blocksOf('guides/license-gate.md', 'sh')) outputs.push(await run(made, code));
  expect(outputs[1]).toContain('status 3');
  expect(made.read('NOTICES.txt')).toContain('Enjoy it');
});

describe('releasing from CI', () => {
  const [github, gitlab] = blocksOf('guides/ci.md', 'yaml').map((text) => parse(text));
  const NO_IDENTITY = Object.fromEntries(
    ['AUTHOR', 'COMMITTER'].flatMap((role) => ['NAME', 'EMAIL'].map((part) => [`GIT_${role}_${part}`, undefined])),
  );

  function freshClone(origin, name, env) {
    const clone = origin.at(`../${name}/widget`);
    clone.git('clone', '-q', origin.root, '.');
    clone.env = { ...NO_IDENTITY, ...env };
    return clone;
  }

  test('on GitHub Actions, once', async () => {
    const server = await startGitHub();
    const { origin } = project('1.2.3');
    const [, , cut, publish] = github.jobs.release.steps;
    const env = { ...server.env, GITHUB_ACTIONS: 'true', GITHUB_REF: 'refs/heads/main', GITHUB_OUTPUT: '../output' };
    const first = freshClone(origin, 'first', env);
    await run(first, cut.run);
    expect(first.read('../output')).toMatch(/^version=1\.3\.0\n[^]*^tag=v1\.3\.0$/m);
    first.git('remote', 'set-url', 'origin', 'https://github.com/acme/widget');
    await run(first, publish.run);
    expect(server.releases).toMatchObject([{ tag_name: 'v1.3.0', body: expect.stringContaining('add coupons') }]);

    const second = freshClone(origin, 'second', env);
    await run(second, cut.run);
    expect(second.read('../output')).toBe('');
  });

  test('on GitLab, from a detached HEAD', async () => {
    const { origin } = project('1.2.3');
    const names = { RELEASE_TOKEN: 'token', CI_SERVER_HOST: 'gitlab.example.com', CI_PROJECT_PATH: 'acme/widget' };
    for (const [job, variables] of [
      ['first', 'VERSION=1.3.0\nTAG=v1.3.0\n'],
      ['second', ''],
    ]) {
      const clone = freshClone(origin, job, { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main', ...names });
      clone.git('checkout', '-q', '--detach');
      clone.git('config', `url.${origin.root}.insteadOf`, 'https://oauth2:token@gitlab.example.com/acme/widget.git');
      await run(clone, gitlab.release.script.join('\n'));
      expect(clone.read('release.env')).toBe(variables);
    }
    expect(origin.git('describe', 'main')).toBe('v1.3.0');
  });

  test('through a branch that is squashed', async () => {
    const { made, origin } = project('1.2.3');
    await run(made, blocksOf('guides/ci.md', 'sh')[0]);
    expect(origin.git('describe', 'release-1.3.0')).toBe('v1.3.0');
    made.git('switch', '-q', 'main');
    made.git('merge', '--squash', 'release-1.3.0');
    made.commit('Release (#7)');
    change(made, 'src', 'fix: a thing');
    expect(await made.output('semver cut')).toBe('1.3.1');
  });
});

describe('coming from another tool', () => {
  const ours = [...new Set(read('guides/switching.md').match(/(?<=\| `)[^`]+(?=` \|$)/gm))];

  test.each(sample(ours, 3))('%s works', async (way) => {
    const files = { VERSION: '1.2.3', 'app.tmpl': 'a', 'templates/a': 'a', 'config.yaml': 'port: 1' };
    const { made } = project('1.2.3', files);
    let command = way;
    if (way.startsWith('"')) {
      made.write({ 'duat.json': settings(JSON.parse(`{${way}}`)) }).commit('chore: settings');
      command = 'semver cut';
    } else if (way.startsWith('{{')) {
      made.write({ 'app.tmpl': way });
      command = 'stencil -input app.tmpl -error-warnings';
    } else if (way.startsWith('github-release')) {
      made.git('remote', 'set-url', 'origin', 'https://github.com/acme/widget');
      made.env = (await startGitHub()).env;
    }
    expect(await made.run(['bash', '-c', command])).toMatchObject({ status: 0 });
  });
});

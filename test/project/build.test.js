const { repository, unmarked } = require('../support/sandbox');

async function commitAt(made, message) {
  const env = { GIT_COMMITTER_DATE: '1554337180 +0000' };
  await made.output(['git', 'commit', '--allow-empty', '-m', message], { env });
}

test.each([
  [['v1.2.3'], 'docs: a', '1.2.4-main-aaaagjecpnf'],
  [['v1.2.3'], 'feat: a', '1.3.0-main-aaaagjecpnf'],
  [['v1.2.3', 'v2.0.0-rc.1'], 'fix: a', '2.0.0-main-aaaagjecpnf'],
  [[], 'chore: a', '0.0.1-main-aaaagjecpnf'],
])('after %j and "%s", every tool and every clone has %s', async (tags, message, version) => {
  const made = unmarked();
  for (const tag of tags) made.git('tag', tag, made.commit());
  await commitAt(made, message);
  expect(await made.output('semver build')).toBe(version);
  expect(await made.output('image-name -g')).toBe(`acme/widget/widget:${version}`);
  made.git('clone', '-q', '.', '../clone');
  made.at('../clone').git('switch', '-q', '--detach');
  const env = { GITLAB_CI: 'true', CI_COMMIT_BRANCH: 'main' };
  expect(await made.at('../clone').output('stencil -g', { input: '{{.duat.version}}', env })).toBe(version);
  expect(made.git('status', '--porcelain')).toBe('');
});

test('a manifest that is ahead of the tags sets the version, with -g too', async () => {
  const made = unmarked({ 'package.json': '{"version": "3.0.0"}' });
  made.git('tag', 'v1.2.3');
  await commitAt(made, 'fix: a');
  expect(await made.output('semver build')).toBe('3.0.0-main-aaaagjecpnf');
  expect(await made.output('image-name -g')).toBe('acme/widget/widget:3.0.0-main-aaaagjecpnf');
});

test("a shallow clone has HEAD's release, and guesses no other version", async () => {
  const made = unmarked();
  made.git('tag', 'v1.2.3', made.commit());
  made.git('clone', '-q', '--depth=1', `file://${made.root}`, '../tagged');
  expect(await made.at('../tagged').output('semver build')).toBe('1.2.3');
  made.commit('fix: a');
  made.git('clone', '-q', '--depth=1', `file://${made.root}`, '../later');
  expect(await made.at('../later').error('semver build')).toContain('this clone is shallow');
});

test("the bare variable G is semver's alone", async () => {
  const made = repository('1.2.3');
  made.git('tag', 'v2.0.0');
  expect(await made.output('semver', { env: { G: 'true' } })).toBe('v2.0.0');
  expect(await made.output('image-name', { env: { G: 'true' } })).toBe('acme/widget/widget:1.2.3');
});

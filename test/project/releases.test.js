// next, describe and rc, in real repositories.
const { sample } = require('../support/sample');
const { folder, marker, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

function released(version = '1.2.3', files = {}) {
  const made = repository(version, files);
  made.git('tag', '-a', '-m', version, `v${version}`);
  return made;
}

function cloneOf(origin, ...flags) {
  const clone = folder();
  clone.git('clone', '-q', ...flags, `file://${origin.root}`, '.');
  return clone;
}

describe.each([
  ['with the git command', false],
  ['without it', true],
])('%s', (_, hideGit) => {
  const command = (line) => [process.execPath, require.resolve('../../dist/semver.js'), ...line.split(' ')];
  const options = { env: hideGit ? { PATH: '/nowhere' } : {} };
  const semver = (place, line) => place.output(command(line), options);
  const refusal = (place, line) => place.error(command(line), options);

  test('a maintenance branch goes on from its own release', async () => {
    const made = released();
    made.git('branch', '1.x');
    made.commit('feat!: a');
    for (const tag of ['v2.0.0', '20240101']) made.git('tag', tag);
    made.git('checkout', '-q', '1.x');
    made.commit('fix: b');
    expect(await semver(made, '-g -dry-run next')).toBe('v1.2.4');
    expect(await refusal(made, '-range 2.x next')).toMatch(/1\.2\.4 is outside the range 2\.x/);
  });

  test('a higher release behind a lower tag still counts', async () => {
    const made = released('2.0.0');
    made.commit('feat: a');
    made.git('tag', 'v0.9.0');
    made.commit('fix: b');
    expect(await semver(made, '-dry-run next')).toBe('2.1.0');
    expect(await semver(made, 'describe')).toMatch(/^v0\.9\.0\+1\./);
  });

  test('among many loose tags, the highest of this branch is found', async () => {
    const made = released();
    made.git('checkout', '-q', '-b', 'later');
    const later = made.commit('feat: a');
    made.write(Object.fromEntries(Array.from({ length: 120 }, (_, i) => [`.git/refs/tags/v2.${i}.0`, `${later}\n`])));
    made.commit('fix: b');
    expect(await semver(made, '-dry-run next')).toBe('2.119.1');
    made.git('checkout', '-q', 'main');
    made.commit('fix: c');
    expect(await semver(made, '-dry-run next')).toBe('1.2.4');
  });

  test('a shallow clone answers only if it holds all that counts', async () => {
    const origin = released();
    origin.commit('fix: released');
    origin.git('tag', 'v1.2.4');
    for (const message of ['feat: a', 'fix: b']) origin.commit(message);
    expect(await semver(cloneOf(origin, '--depth=3'), 'next')).toBe('1.3.0');
    const short = cloneOf(origin, '--depth=2');
    for (const line of ['next', 'describe', 'changelog']) expect(await refusal(short, line)).toMatch(/--unshallow/);
  });

  test('a clone whose cut lies behind the tag does not count an old branch point again', async () => {
    const origin = repository('1.0.0');
    origin.commit('feat!: long released');
    origin.git('branch', 'side');
    for (let i = 0; i < 6; i++) origin.commit();
    origin.git('tag', 'v1.0.0');
    origin.git('checkout', '-q', 'side');
    origin.commit('fix: a');
    origin.git('checkout', '-q', 'main');
    origin.git('merge', '-q', '--no-ff', '-m', 'Merge', 'side');
    expect(await semver(origin, '-dry-run next')).toBe('1.0.1');
    expect(await refusal(cloneOf(origin, '--depth=5', '--single-branch'), 'next')).toMatch(/shallow/);
  });

  test('a component has its own tags and commits', async () => {
    const made = released('7.0.0', { 'api/README.md': marker('1.2.3'), 'lib/a': '', 'apis/a': '' });
    for (const tag of ['api/v1.2.3', 'api/v1.2.3-rc.1', 'apis/v5.0.0']) made.git('tag', tag);
    made.write({ 'apis/a': '1' }).commit('feat!: next door');
    const api = made.at('api');
    expect(await semver(api, '-tag-prefix api/ describe')).toBe('v1.2.3');
    made.write({ 'lib/a': '1' }).commit('feat: shared');
    made.write({ 'api/deep/é': '1' }).commit('fix: own');
    expect(await semver(api, '-tag-prefix api/ -dry-run next')).toBe('1.2.4');
    expect(await semver(api, '-tag-prefix api/ -path . -path ../lib -dry-run next')).toBe('1.3.0');
    expect(await semver(api, '-tag-prefix api/ describe')).toMatch(/^v1\.2\.3\+1\./);
    expect(await semver(api, '-tag-prefix api/ -rc sort')).toBe('v1.2.3-rc.1\nv1.2.3');
    expect(await semver(api, '-tag-prefix api/ -g')).toBe('v1.2.3');
    expect(await semver(api, '-tag-prefix api/ -dry-run rc')).toBe('1.2.3-rc.2');
  });
});

test("a component never takes the root's version, and a misspelt path is refused", async () => {
  const made = released('7.0.0', { 'api/a': '' });
  expect(await made.at('api').error('semver -tag-prefix api/ next')).toMatch(/no README\.md/);
  expect(await made.error('semver -path aip next', { status: 2 })).toMatch(/-path aip names nothing/);
});

test('where only components have tags, the flag is suggested', async () => {
  const made = repository('1.0.0');
  made.git('tag', 'web@0.4.0');
  for (const line of ['-g', 'describe']) expect(await made.error(`semver ${line}`)).toContain('-tag-prefix web@');
  expect((await made.run('semver next')).stderr).toContain('-tag-prefix web@');
  expect(await made.write({ 'README.md': '' }).error('semver -g next')).toContain('-tag-prefix web@');
});

test('without any tag, next warns unless the project is new', async () => {
  expect((await repository('1.2.3').run('semver next')).stderr).toMatch(/no release tag leads to HEAD.*fetch --tags/);
  const fresh = repository('0.0.0');
  fresh.commit('feat: a');
  expect(await fresh.run('semver next')).toMatchObject({ stdout: '0.1.0\n', stderr: '' });
  expect(await fresh.write({ 'README.md': '' }).run('semver -g next')).toMatchObject({ stdout: '0.1.0\n', stderr: '' });
});

test.each(
  sample(
    [
      ['1.3.0', /^$/],
      ['1.3.0-x-aaaagjecpnf', /^$/],
      ['1.3.0-rc.5', /1\.3\.0-rc\.1 is below the version file's 1\.3\.0-rc\.5/],
      ['1.2.3', /v1\.2\.3 is already released/],
    ],
    2,
  ),
)('rc from %s warns as %s', async (version, warning) => {
  const result = await released()
    .write({ 'README.md': marker(version) })
    .run('semver rc');
  expect(result).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
});

describe('without git, rc sends the header that a CI checkout has set', () => {
  const packet = (line) => (line.length + 4).toString(16).padStart(4, '0') + line;
  const LISTING = `${packet('# service=git-upload-pack\n')}0000${packet(`${'1'.repeat(40)} refs/tags/1.2.3-rc.7\0agent=git\n`)}0000`;
  const answer = (response) =>
    response.writeHead(200, { 'content-type': 'application/x-git-upload-pack-advertisement' }).end(LISTING);
  const rc = (made) =>
    made.output([process.execPath, require.resolve('../../dist/semver.js'), 'rc'], {
      env: { PATH: '/nowhere', SEMVER_OFFLINE: '' },
    });

  test.each(['.git/config', '.git/credentials'])('from %s', async (file) => {
    const { url } = await serve(({ headers }, response) =>
      headers.authorization === 'basic abc' ? answer(response) : response.writeHead(401).end(),
    );
    const made = repository();
    made.git('remote', 'set-url', 'origin', `${url}/acme/widget`);
    made.git('config', `includeIf.gitdir:${made.path('.git')}.path`, made.path('.git/credentials'));
    made.git('config', '--file', file, `http.${url}/.extraheader`, 'AUTHORIZATION: basic abc');
    made.git('config', `http.${url}/acme/wid.extraheader`, 'AUTHORIZATION: basic other');
    expect(await rc(made)).toBe('1.2.3-rc.8');
  });

  test('but not to the host of a redirect', async () => {
    const other = await serve((_, response) => answer(response));
    const { url } = await serve((_, response) => response.writeHead(302, { location: other.url }).end());
    const made = repository();
    made.git('remote', 'set-url', 'origin', `${url}/acme/widget`);
    made.git('config', 'http.extraheader', 'Private-Token: abc');
    expect(await rc(made)).toBe('1.2.3-rc.8');
    expect(other.requests[0].headers).not.toHaveProperty('private-token');
  });
});

test.each(
  sample(
    [
      [['^1.2'], 0],
      [['>=1.0.0 <1.2.0 || 3.x'], 3],
      [['1.x', '1.9.0-rc.1'], 3],
      [['^1.9.0-rc.0', 'v1.9.0-rc.1'], 0],
      [['soon'], 2],
      [[''], 2],
    ],
    2,
  ),
)('satisfies %j exits %d', async (args, status) => {
  const result = await folder({ 'README.md': marker('1.2.3') }).run(['semver', 'satisfies', ...args]);
  expect(result.status).toBe(status);
});

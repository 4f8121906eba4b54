const { folder, marker, repository } = require('../support/sandbox');

test('-json describes the result and the change', async () => {
  const made = repository('1.2.3');
  expect(JSON.parse(await made.output('semver -json -time 1554337180 pre'))).toMatchObject({
    version: '1.2.3-main-aaaagjecpnf',
    previous: '1.2.3',
    changed: [made.path('README.md')],
  });
});

test('check lists each file that disagrees, and exits 3', async () => {
  const made = repository('1.2.3', { VERSION: '1.2.3\n', 'a.md': marker('1.0.0'), 'Chart.yaml': 'version: 0.1.0\n' });
  expect(await made.run('semver -t VERSION,a.md,Chart.yaml check')).toMatchObject({
    status: 3,
    stdout: 'a.md: 1.0.0, not 1.2.3\nChart.yaml: 0.1.0, not 1.2.3\n',
  });
});

test('semver prefers the current folder, and the other tools the root', async () => {
  const part = repository('1.0.0', { 'part/README.md': marker('2.0.0') }).at('part');
  expect(await part.output('semver')).toBe('2.0.0');
  expect(await part.output('stencil', { input: '{{.duat.version}}' })).toBe('1.0.0');
});

test('next counts the commits of a merged branch, and never goes below the file', async () => {
  const made = repository('1.0.0');
  made.git('checkout', '-q', '-b', 'side');
  made.commit('feat: older than the tag, but not in it');
  made.git('checkout', '-q', 'main');
  made.commit('fix: released');
  made.git('tag', 'v1.0.0');
  made.git('merge', '-q', '-m', 'merge', 'side');
  expect(await made.output('semver -dry-run next')).toBe('1.1.0');
  await made.output('semver set 3.0.0');
  expect(await made.output('semver next')).toBe('3.0.0');
});

test('a stamp rises above one from a clock that ran ahead', async () => {
  const made = repository('1.0.0-main-aaazaaaaaaa');
  expect(await made.output('semver pre')).toBe('1.0.0-main-aaazaaaaaab');
});

test('a bump of package.json takes its lock file along', async () => {
  const place = folder({ 'package.json': '{"version":"1.0.0"}', 'package-lock.json': '{"version":"1.0.0"}' });
  expect(await place.output('semver -f package.json -p v minor')).toBe('v1.1.0');
  expect(place.read('package-lock.json')).toBe('{"version":"1.1.0"}');
});

test('a date or a build number is no version, for any command', async () => {
  const made = repository('1.2.3');
  for (const tag of ['v1', 'v1.2.3', '20240101', '20240101.3', '2024-01-01', '417']) made.git('tag', tag);
  expect(await made.output('semver -g -dry-run patch')).toBe('v1.2.4');
  expect(await made.output('semver -rc sort')).toBe('v1\nv1.2.3');
  expect(await made.output('semver describe')).toBe('v1.2.3');
  expect(await made.output('stencil', { input: '{{.duat.gitTag}}' })).toBe('v1.2.3');
});

test('the name of a series gives the version where there is no other tag', async () => {
  const made = repository('1.2.3');
  made.git('tag', 'v3');
  expect(await made.output('semver -g -dry-run minor')).toBe('v3.1.0');
});

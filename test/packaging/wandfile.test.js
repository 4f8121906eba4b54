const { cpSync } = require('node:fs');
const { join } = require('node:path');
const { checkout } = require('../support/checkout');
const { startGitHub } = require('../support/servers/github');
const { folder, ROOT } = require('../support/sandbox');

test("this project's wandfile publishes its executables with their notices, archives and checksums", async () => {
  const github = await startGitHub();
  const copy = checkout('node_modules', '.cache');
  for (const name of ['dist', 'release/semver-linux-amd64', 'release/duat-linux-amd64-portable.tar.gz'])
    cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  expect(await copy.output('npm run -s wand -- publish', { env: github.env })).toContain(
    `/releases/tag/${require('../../package.json').version}`,
  );
  expect(github.releases[0].body).toMatch(/^- change /m);
  expect(github.releases[0].assets.map(({ name }) => name).sort()).toEqual([
    'SHA256SUMS',
    'THIRD-PARTY-NOTICES.txt',
    'duat-linux-amd64-portable.tar.gz',
    'semver-linux-amd64',
    'semver-linux-amd64.tar.gz',
  ]);
});

test('its smoke test runs the executables and the portable archive', async () => {
  const output = await folder().at(ROOT).output('node dist/wand.js -d scripts -w . smoke');
  expect(output.match(/^[\w-]+ \S+ \(commit/gm)).toHaveLength(5);
  expect(output.match(/^WORKDIR /gm)).toHaveLength(2);
});

test('its cut target raises every version file, and pushes the tag', async () => {
  const copy = checkout('node_modules', 'dist');
  copy.git('init', '-q', '--bare', '../origin.git');
  copy.git('remote', 'set-url', 'origin', copy.path('../origin.git'));
  expect(await copy.output('npm run -s wand -- cut 99.0.0')).toBe('99.0.0');
  expect(copy.git('show', '--name-only', '--format=')).toBe('README.md\npackage-lock.json\npackage.json');
  expect(copy.at('../origin.git').git('tag')).toBe('99.0.0');
});

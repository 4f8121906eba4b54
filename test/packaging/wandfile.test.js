const { cpSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { parse } = require('yaml');
const { checkout } = require('../support/checkout');
const { startGitHub } = require('../support/servers/github');
const { folder, ROOT } = require('../support/sandbox');

test("this project's wandfile publishes its executables with their notices, archives and checksums", async () => {
  const github = await startGitHub();
  const copy = checkout('node_modules', '.cache');
  cpSync(join(ROOT, 'dist'), copy.path('dist'), { recursive: true });
  // A real one would take a minute to compress.
  copy.write({ 'release/semver-linux-amd64': '#!/bin/sh\n' });
  expect(await copy.output('npm run -s wand -- publish', { env: github.env })).toContain(
    `/releases/tag/${require('../../package.json').version}`,
  );
  expect(github.releases[0].body).toMatch(/^- change /m);
  expect(github.releases[0].assets.map(({ name }) => name).sort()).toEqual([
    'SHA256SUMS',
    'THIRD-PARTY-NOTICES.txt',
    'duat.schema.json',
    'install.sh',
    'semver-linux-amd64',
    'semver-linux-amd64.tar.gz',
    'semver-linux-amd64.tar.xz',
  ]);
});

test('its smoke test runs the executables and the portable archive', async () => {
  const output = await folder().at(ROOT).output('node dist/wand.js -d scripts -w . smoke');
  expect(output.match(/^[\w-]+ \S+ \(commit/gm)).toHaveLength(5);
  expect(output.match(/^WORKDIR /gm)).toHaveLength(2);
});

test("the release workflow's commands carry the tag between fresh clones, and push it last", async () => {
  const { jobs } = parse(readFileSync(join(ROOT, '.github/workflows/release.yml'), 'utf8'));
  const scriptOf = (job, word) => ['bash', '-ec', jobs[job].steps.find(({ run }) => run?.includes(word)).run];
  const copy = checkout('node_modules', 'dist');
  const origin = copy.at('../origin.git');
  origin.git('clone', '-q', '--bare', copy.root, '.');
  copy.git('remote', 'set-url', 'origin', origin.root);
  const env = {
    STEP: '99.0.0',
    TAG: '99.0.0',
    RUNNER_TEMP: copy.path('..'),
    GITHUB_OUTPUT: copy.path('../output'),
    GITHUB_SHA: copy.git('rev-parse', 'HEAD'),
    GITHUB_ACTOR: 'ci',
  };
  await copy.output(scriptOf('cut', 'bundle'), { env });
  expect(copy.git('show', '--name-only', '--format=')).toBe('README.md\npackage-lock.json\npackage.json');

  for (const [job, depth] of [
    ['build', '1'],
    ['publish', '99'],
  ]) {
    const clone = copy.at(`../${job}`);
    clone.git('clone', '-q', '--depth', depth, `file://${origin.root}`, '.');
    await clone.output(scriptOf(job, 'bundle'), { env });
    expect(await clone.output('semver')).toBe('99.0.0');
  }
  expect(origin.git('tag')).toBe('');
  await copy.at('../publish').output('wand -d scripts -w . push');
  expect(origin.git('describe')).toBe('99.0.0');
});

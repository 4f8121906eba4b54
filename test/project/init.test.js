// What `duat init` learns from the last releases.
const { writeSettings } = require('../../lib/project/init/init');
const { unmarked } = require('../support/sandbox');

const manifest = (version, more) => JSON.stringify({ name: 'widget', version, ...more }, null, 2);

/** Releases each version with the files that `filesOf` gives for it, and runs init. */
async function learn(versions, filesOf, { start = 'v', after } = {}) {
  const made = unmarked();
  for (const version of versions) {
    made.git('tag', start + version, made.write(filesOf(version)).commit(version));
    after?.(made, version);
  }
  const said = (await writeSettings(made.context())).join('\n');
  return { ...JSON.parse(made.read('duat.json')), said };
}

const TWO = ['1.0.0', '1.1.0'];
const THREE = ['0.9.0', ...TWO];

test('learns the lines that changed, and names those that it leaves alone', async () => {
  const { files, said } = await learn(TWO, (version) => {
    const [major, minor, patch] = version.split('.');
    return {
      'package.json': manifest(version, { dependencies: { 'left-pad': version } }),
      'web/package.json': manifest(version),
      'about.js': `const VERSION = "${version}";\n// New in ${version}: colours.\n`,
      'README.md': `Run widget@${version}, as since ${version}.\n`,
      'w.1': `.TH W 1 "day ${minor}" "Widget ${version}"\n`,
      'w.h': `#define W_MAJOR ${major}\n#define W_MINOR ${minor}\n#define W_PATCH ${patch}\n`,
      'pom.txt': `<id>widget</id>\n<version>${version}</version>\n<id>other</id>\n<version>1.1.0</version>\n`,
      Dockerfile: `FROM base:${version}\n`,
      'badge.txt': `badge/version-v${version}-yellow.svg\n`,
      'steady.txt': 'version 1.1.0\n',
    };
  });
  expect(files).toEqual([
    'package.json',
    'web/package.json',
    { path: 'about.js', find: 'const VERSION = "{version}";' },
    { path: 'README.md', find: 'Run widget@{version},' },
    { path: 'badge.txt', find: 'badge/version-v{version}-yellow.svg' },
    { path: 'pom.txt', find: '<id>widget</id>\n<version>{version}</version>' },
    { path: 'w.1', find: '" "Widget {version}"' },
    { path: 'w.h', find: ['W_MAJOR {major}', 'W_MINOR {minor}', 'W_PATCH {patch}'] },
  ]);
  expect(said).toContain('1.1.0 also stands in Dockerfile, README.md, about.js, package.json, pom.txt, steady.txt;');
});

test('three releases vouch for any line, and for two numbers, but not for a list that grows', async () => {
  const { files } = await learn(THREE, (version) => ({
    Dockerfile: `FROM base:${version}\n`,
    'README.md': `{:widget, "~> ${version.slice(0, 3)}"}\n`,
    'all.json': JSON.stringify(THREE.slice(0, THREE.indexOf(version) + 1).reverse(), null, 2),
  }));
  expect(files).toEqual([
    { path: 'Dockerfile', find: 'FROM base:{version}' },
    { path: 'README.md', find: '{:widget, "~> {major}.{minor}"}' },
  ]);
});

test('learns a line that has been raised since the last release', async () => {
  const filesOf = (version) => ({ 'about.go': `const Version = "${version}"\n` });
  const { files } = await learn(TWO, filesOf, { after: (made) => made.write(filesOf('1.2.0-dev')).commit('next') });
  expect(files).toEqual([{ path: 'about.go', find: 'const Version = "{version}"' }]);
});

test('learns a prefix that the manifest vouches for, and the changelog', async () => {
  const filesOf = (version) => ({ 'package.json': manifest(version), 'History.md': `${version} / 2020-01-01\n===\n` });
  const after = (made, version) => version === '1.0.0' && made.git('tag', '0.7');
  const learned = await learn(TWO, filesOf, { start: 'parent-', after });
  expect(learned).toMatchObject({ tag: 'parent-{version}', changelog: 'History.md' });
});

test('leaves out a manifest that the releases have passed by', async () => {
  const { files, said } = await learn(TWO, (version) => ({ 'package.json': manifest('0.1.0'), code: version.at(2) }));
  expect([files, said]).toEqual([[], expect.stringContaining('package.json is left out')]);
});

test('learns a development version where it follows each release at once, and else names the setting', async () => {
  const filesOf = (version) => ({ 'gradle.properties': `version=${version}\n` });
  const open = (made, version) => made.write(filesOf(`${version.slice(0, 4)}1-SNAPSHOT`)).commit('next');
  expect((await learn(TWO, filesOf, { after: open })).development).toBe('SNAPSHOT');
  const later = await learn(TWO, filesOf, { after: (made, version) => made.commit('work') && open(made, version) });
  expect([later.development, later.said]).toEqual([
    undefined,
    expect.stringContaining('add "development": "SNAPSHOT"'),
  ]);
});

// Names and keys stay as their users wrote them.
const { VersionFile } = require('../../lib/version-files/file');
const { workspacesAt } = require('../../lib/version-files/formats');
const { Snapshot } = require('../../lib/version/snapshot');
const { formatVersion } = require('../../lib/version/version');
const { folder } = require('../support/sandbox');

const NAME = 'größe-尺';
const SPELLINGS = [
  ['UTF-8', (text) => text],
  ['escapes', (text) => text.replace(/[^\0-~]/g, (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, '0')}`)],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
];

describe.each(SPELLINGS)('in %s', (_, spell) => {
  test.each([
    ['package.json', '{"workspaces": ["für/*"]}', `{"name": "${NAME}"}`],
    ['Cargo.toml', '[workspace]\nmembers = ["für/*"]', `[package]\nname = "${NAME}"`],
    ['pyproject.toml', '[tool.uv.workspace]\nmembers = ["für/*"]', `[project]\nname = "${NAME}"`],
  ])('a member of %s has its name', (manifest, root, member) => {
    const made = folder({ [manifest]: spell(root), [`für/a/${manifest}`]: spell(member) });
    const [{ members }] = workspacesAt(made.root, new Snapshot(made.context()));
    expect(members.at(-1)).toMatchObject({ name: NAME, manifest: made.path(`für/a/${manifest}`) });
  });

  test.each([
    ['a.json', `{"other": "2.0.0", "für": {"${NAME}": "1.2.3"}}`],
    ['a.toml', `other = "2.0.0"\n["für"]\n"${NAME}" = "1.2.3"`],
    ['a.yaml', `other: 2.0.0\n"für":\n  "${NAME}": 1.2.3`],
  ])('a key of %s is found', (name, text) => {
    const made = folder({ [name]: spell(text) });
    const file = VersionFile.open(new Snapshot(made.context()), { path: made.path(name), key: `für.${NAME}` });
    expect(formatVersion(file.version())).toBe('1.2.3');
  });
});

test("$& in the home folder's name is no pattern", async () => {
  const lib = '<groupId>g</groupId><artifactId>lib</artifactId><version>1</version>';
  const made = folder({
    'pom.xml': `<project><dependencies><dependency>${lib}</dependency></dependencies></project>`,
    '../$&/.m2/settings.xml': '<settings><localRepository>${user.home}/store</localRepository></settings>',
    '../$&/store/g/lib/1/lib-1.pom': `<project>${lib}<licenses><license><name>ISC</name></license></licenses></project>`,
  });
  expect(await made.output('license-detector -dependencies all -o -', { env: { HOME: made.path('../$&') } })).toContain(
    'ISC',
  );
});

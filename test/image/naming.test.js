const fc = require('fast-check');
const { parseChallenge } = require('../../lib/image/oci/challenge');
const { dueTags } = require('../../lib/image/prune/due');
const { buildOfTag, legalPart, parseRegistry, requireName, tagOf } = require('../../lib/image/reference');
const { UsageError } = require('../../lib/system/errors');
const { parseSpan } = require('../../lib/system/time');
const { encodeStamp, withStamp } = require('../../lib/version/stamp');
const { parseVersion } = require('../../lib/version/version');
const { folder, marker, repository } = require('../support/sandbox');

const PART = /^[a-z0-9]+((\.|_|__|-+)[a-z0-9]+)*$/;
const TAG = /^\w[\w.-]{0,127}$/;
const words = (maxLength) => fc.string({ unit: fc.constantFrom(...'abZ09-'), minLength: 1, maxLength, size: 'max' });

test.each([
  ['myAPI', 'my-a-p-i'],
  ['my-Repo', 'my--repo'],
  ['My.Repo', 'my.repo'],
  ['.github', 'github'],
  ['a___b_', 'a_b'],
  ['~café au lait', 'caf--au-lait'],
])('%s becomes %s', (text, part) => expect(legalPart(text)).toBe(part));

test('any text gives a legal part or none', () => {
  fc.assert(
    fc.property(
      fc.string({ unit: fc.constantFrom(...'aB0._- é😀/') }),
      (text) => void expect(legalPart(text) || 'none').toMatch(PART),
    ),
  );
});

test('a stamped tag is legal, keeps its numbers and stamp, and differs for each branch', () => {
  fc.assert(
    fc.property(words(300), fc.option(words(200)), fc.nat(), (branch, build, seconds) => {
      const tag = (name) => tagOf(withStamp(parseVersion(`1.22.333${build ? `+${build}` : ''}`), name, seconds));
      expect(tag(branch)).toMatch(TAG);
      expect(tag(branch)).toMatch(/^1\.22\.333-/);
      expect(buildOfTag(tag(branch)).seconds).toBe(seconds);
      expect(tag(`${branch}x`)).not.toBe(tag(branch));
    }),
  );
});

test('a shortened branch is one branch, however long the version is', () => {
  const tags = ['1.2.9', '1.2.10'].map((version, i) => tagOf(withStamp(parseVersion(version), 'long'.repeat(50), i)));
  expect(dueTags(tags, 1, Infinity)).toEqual([tags[0]]);
  expect(tagOf(parseVersion(`1.2.3-${'x'.repeat(500)}`))).toMatch(TAG);
});

test('builds are ordered by stamp within their branch, and nothing else is ever due', () => {
  const build = (version, seconds) => `${version}-${encodeStamp(seconds)}`;
  const builds = [build('2.0.0-main', 1), build('1.0.0-main', 2), build('1.0.0-main', 3), build('1.0.0-fix-main', 0)];
  const others = ['1.0.0', '1.0.0-rc.1', 'latest', '1.0.0-improvement', build('nightly', 1), build('2024-main', 1)];
  expect(dueTags([...others, ...builds], 1, Infinity)).toEqual(builds.slice(0, 2));
  expect(dueTags([...others, ...builds], 0, 2)).toEqual([builds[3], builds[0]]);
});

test('every build of an idle branch is due, if it is old enough', () => {
  const build = (branch, seconds) => `1.0.0-${branch}-${encodeStamp(seconds)}`;
  const tags = [build('old', 1), build('old', 2), build('main', 3), build('main', 20)];
  expect(dueTags(tags, 3, Infinity, 10)).toEqual(tags.slice(0, 2));
  expect(dueTags(tags, 3, 2, 10)).toEqual(tags.slice(0, 1));
});

test.each([
  ['Registry.Example.com:5000', { host: 'registry.example.com:5000', prefix: '' }],
  ['https://example.com/team/images/', { host: 'example.com', prefix: 'team/images/' }],
  ['[::1]:5000', { host: '[::1]:5000', prefix: '' }],
])('the registry %s', (text, registry) => expect(parseRegistry(text)).toEqual(registry));

test('a wrong registry, name or duration is a usage error, which shows no password', () => {
  const failure = (parse, text) => {
    try {
      parse(text, '-flag');
      return new UsageError('accepted');
    } catch (error) {
      return error;
    }
  };
  const texts = fc.oneof(fc.string({ unit: 'binary' }), fc.string({ unit: fc.constantFrom(...'a1:/[].@-_h%') }));
  fc.assert(
    fc.property(
      texts,
      fc.constantFrom(parseRegistry, requireName, parseSpan),
      (text, parse) => void expect(failure(parse, text)).toBeInstanceOf(UsageError),
    ),
  );
  expect(failure(parseRegistry, 'me:secret@example.com').message).toMatch(/^"example.com" is no registry/);
});

test.each([
  ['1h30m', 5_400_000],
  ['1.5d', 129_600_000],
  ['0', 0],
])('%s is %d ms', (text, milliseconds) => expect(parseSpan(text, '-t')).toBe(milliseconds));

test.each([
  ['Basic realm="x"', { scheme: 'basic', realm: 'x' }],
  [
    'Basic realm=x, bearer realm="https://a/t",service=b,scope="repository:c:pull,push"',
    { scheme: 'bearer', realm: 'https://a/t', service: 'b', scope: 'repository:c:pull,push' },
  ],
  ['Negotiate', undefined],
])('the challenge %s', (header, challenge) => expect(parseChallenge(header)).toEqual(challenge));

test('labels and JSON describe the build, without credentials', async () => {
  const made = repository('0.3.1');
  made.git('remote', 'set-url', 'origin', 'https://me:secret@example.com/acme/widget.git');
  const commit = made.git('rev-parse', 'HEAD');
  const env = { SOURCE_DATE_EPOCH: '1554337180' };
  const labels = [
    'version=0.3.1',
    `revision=${commit}`,
    'source=https://example.com/acme/widget',
    'created=2019-04-04T00:19:40Z',
  ];
  expect(await made.output('image-name -labels', { env })).toBe(
    labels.map((label) => `org.opencontainers.image.${label}`).join('\n'),
  );
  expect(JSON.parse(await made.output('image-name -json -registry example.com/team'))).toMatchObject({
    registry: 'example.com',
    repository: 'team/acme/widget/widget',
    references: ['0.3.1', '0.3', 'latest', `sha-${commit.slice(0, 7)}`].map(
      (tag) => `example.com/team/acme/widget/widget:${tag}`,
    ),
  });
});

test.each([
  ['https://github.com/BigCorp/MyWidget.git', '', 'big-corp/my-widget/widget'],
  ['https://github.com/BigCorp/MyWidget.git', 'example.com', 'example.com/big-corp/my-widget/widget'],
  ['https://github.com/BigCorp/MyWidget.git', 'ghcr.io', 'ghcr.io/bigcorp/my-widget/widget'],
  ['https://github.com/BigCorp/MyWidget.git', 'ghcr.io/other', 'ghcr.io/other/big-corp/my-widget/widget'],
  ['https://github.com/BigCorp/MyWidget.git', 'docker.io', 'docker.io/bigcorp/mywidget'],
  ['https://github.com/BigCorp/MyWidget.git', 'docker.io/me', 'docker.io/me/mywidget'],
  ['https://github.com/BigCorp/MyWidget.git', 'docker.io -module api', 'docker.io/bigcorp/mywidget-api'],
  ['git@gitlab.com:Top/acme/MyWidget.git', 'registry.gitlab.com', 'registry.gitlab.com/top/acme/mywidget/widget'],
  ['git@gitlab.com:Top/acme/MyWidget.git', 'registry.gitlab.com/top', 'registry.gitlab.com/top/acme/mywidget/widget'],
  ['git@gitlab.com:top/acme/w.git', 'registry.gitlab.com/top/acme/w', 'registry.gitlab.com/top/acme/w/acme/w/widget'],
  ['git@gitlab.com:top/acme/w.git', 'registry.gitlab.com/a/b', 'registry.gitlab.com/a/b/acme/w/widget'],
])('%s with -registry "%s" is %s', async (remote, registry, name) => {
  const made = repository('1.2.3', { 'api/file': '' });
  made.git('remote', 'set-url', 'origin', remote);
  expect(await made.output(registry ? `image-name -registry ${registry}` : 'image-name')).toBe(`${name}:1.2.3`);
});

test.each([
  [{}, 'acme/widget/widget'],
  [{ CI_REGISTRY: 'example.com:5050' }, 'gitlab/top/acme/widget/widget'],
  [{ CI_REGISTRY: 'example.com:5050', CI_PROJECT_PATH: 'Top/acme/widget' }, 'top/acme/widget/widget'],
  [
    { CI_REGISTRY: 'example.com:5050', CI_REGISTRY_IMAGE: 'registry.example.com/top/acme/widget' },
    'acme/widget/widget',
  ],
])("with %j, the name in a company's registry is %s", async (env, name) => {
  const made = repository();
  made.git('remote', 'set-url', 'origin', 'https://example.com/gitlab/Top/acme/widget.git');
  expect(await made.output('image-name -registry example.com:5050', { env })).toBe(`example.com:5050/${name}:1.2.3`);
});

test('a name that Docker Hub cannot hold is refused', async () => {
  expect(await repository().error('image-name -registry docker.io -repository a/b/c')).toContain('two parts');
});

test('the owner that an Azure DevOps remote gives stays, with a warning', async () => {
  const made = repository();
  made.git('remote', 'set-url', 'origin', 'https://dev.azure.com/acme/shop/_git/widget');
  const { stdout, stderr } = await made.run('image-name');
  expect(stdout).toBe('git/widget/widget:1.2.3\n');
  expect(stderr).toMatch(/Azure DevOps.*-repository/);
});

test('without a remote, -repository gives the name', async () => {
  const place = folder({ 'README.md': marker('1.0.0') });
  expect(await place.error('image-name')).toContain('-repository');
  expect(await place.output('image-name -repository a/b')).toBe('a/b:1.0.0');
});

test.each([
  ['image-name -exists', /-registry HOST/],
  ['image-name -create', /-create needs -ecr/],
  ['image-name -ecr -registry example.com', /not both/],
  ['image-name -all -labels', /-all and -labels/],
  ['image-name -ecr -password -json', /-json and -password/],
  ['image-prune -registry example.com -keep -1', /whole number/],
  ['image-prune -registry example.com -older-than 14', /a duration/],
])('%s is wrong usage', async (command, message) =>
  expect(await repository().error(command, { status: 2 })).toMatch(message),
);

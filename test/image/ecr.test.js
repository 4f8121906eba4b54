const { encodeStamp } = require('../../lib/version/stamp');
const { longTest, sample } = require('../support/sample');
const { HOST, PASSWORD, startEcr } = require('../support/servers/ecr');
const { describeWith } = require('../support/needs');
const {
  attachmentTag,
  basic,
  digestOf,
  image,
  index,
  referrer,
  signedBy,
  startRegistry,
  twoPlatforms,
} = require('../support/servers/registry');
const { standInFor } = require('../support/servers/stand-in');
const { marker, repository } = require('../support/sandbox');
const { serve } = require('../support/servers/server');

const RC = '1.2.3-rc.1';
const build = (seconds) => `1.2.3-main-${encodeStamp(seconds)}`;

async function setUp(settings, env) {
  const ecr = await startEcr(settings);
  const made = repository(RC);
  made.env = { ...ecr.env, ...env };
  return [ecr, made];
}

describe('.duat.awsecr', () => {
  const input = '{{.duat.awsecr}}';

  test.each(
    sample(
      [
        [[], true],
        [['DescribeRepositories'], true],
        [['GetAuthorizationToken'], false],
        [['GetAuthorizationToken'], true],
      ],
      2,
    ),
  )('is found with %j denied (no repositories: %s)', async (denied, empty) => {
    const [ecr, made] = await setUp({ denied });
    if (!empty) ecr.push(image('a'), []);
    expect(await made.run('stencil', { input })).toMatchObject({ stdout: HOST, stderr: '' });
  });

  test('is looked up only when used, in both engines, and takes the host as ECR gives it', async () => {
    const [ecr, made] = await setUp(
      { host: '123456789012.dkr-ecr.cn-north-1.on.aws' },
      { AWS_REGION: '', AWS_DEFAULT_REGION: 'cn-north-1' },
    );
    await made.output('stencil', { input: '{{.duat.version}}{{if false}}{{.duat.awsecr}}{{end}}' });
    await made.output('stencil', { input: '{{toJson .duat}}' });
    expect(ecr.calls).toEqual([]);
    expect(await made.output('stencil -engine handlebars', { input: '{{duat.awsecr}} {{duat.awsecr}}' })).toBe(
      `${ecr.host} ${ecr.host}`,
    );
    expect(ecr.requests.map(({ headers }) => headers.authorization)).toEqual([
      expect.stringContaining('/cn-north-1/ecr/'),
    ]);
  });

  test.each([
    ['no credentials', { AWS_ACCESS_KEY_ID: '' }, /no AWS credentials/],
    ['no region', { AWS_REGION: '' }, /no AWS region/],
    ['no permission', {}, /Allow ecr:GetAuthorizationToken/],
  ])('is absent with one warning, given %s', async (_, env, message) => {
    const [, made] = await setUp({ denied: ['GetAuthorizationToken', 'DescribeRepositories'] }, env);
    const { stdout, stderr } = await made.run('stencil', { input: input + input });
    expect(stdout).toBe('<no value><no value>');
    expect(stderr.split('\n')).toEqual([expect.stringMatching(message), '']);
  });

  test('waits neither for a silent endpoint nor for a stuck credential program', async () => {
    const [, made] = await setUp({}, { AWS_ENDPOINT_URL_ECR: (await serve(() => {})).url, DUAT_AWS_TIMEOUT: '' });
    made.write({ config: '[default]\ncredential_process = sleep 500\n' });
    const runs = [{}, { AWS_ACCESS_KEY_ID: '', AWS_CONFIG_FILE: made.path('config') }].map((env) =>
      made.run('stencil', { input, env }),
    );
    for (const run of await Promise.all(runs))
      expect(run).toMatchObject({ status: 0, stderr: expect.stringContaining('did not answer') });
  });
});

test('image-name creates the repository once, finds the image, and prints the password', async () => {
  const [ecr, made] = await setUp();
  expect((await made.run('image-name -ecr -create -dry-run -exists')).status).toBe(3);
  expect(ecr.repositories.size).toBe(0);
  expect(await made.run('image-name -ecr -create')).toMatchObject({
    stdout: `${HOST}/acme/widget/widget:${RC}\n`,
    stderr: '',
  });
  ecr.push(twoPlatforms('a'), [RC]);
  ecr.denied = ['CreateRepository'];
  expect(JSON.parse(await made.output('image-name -ecr -create -exists -json')).exists).toBe(true);
  expect(await made.run('image-name -ecr -password -v')).toMatchObject({
    stdout: `${PASSWORD}\n`,
    stderr: expect.not.stringContaining(PASSWORD),
  });
});

test.each([
  ['us-east-2', 'amazonaws.com'],
  ['eusc-de-east-1', 'amazonaws.eu'],
])('a host in %s.%s is reached through the SDK, in its account and region', async (region, domain) => {
  const [ecr, made] = await setUp();
  ecr.push(image('a'), [RC]);
  await made.output(`image-name -exists -registry 210987654321.dkr.ecr.${region}.${domain}`);
  expect(JSON.parse(ecr.requests[0].body).registryId).toBe('210987654321');
  expect(ecr.requests[0].headers.authorization).toContain(`/${region}/`);
});

test('promotion outlasts throttling, and can be repeated with immutable tags', async () => {
  const [ecr, made] = await setUp({ throttled: 2, immutable: true });
  const { digest } = ecr.push(twoPlatforms('a'), [RC]);
  expect(await made.output('image-promote -ecr -all')).toBe('1.2.3');
  expect(await made.output('image-promote -ecr -all')).toBe('1.2.3');
  expect(ecr.tags()).toEqual(Object.fromEntries([RC, '1.2.3', '1.2', '1', 'latest'].map((tag) => [tag, digest])));
});

test.each([
  [{ denied: ['PutImage'] }, /Allow ecr:PutImage/],
  [{ throttled: 100 }, /Throttling: Rate exceeded/],
])('promotion with %j fails and leaves the version', async (settings, message) => {
  const [ecr, made] = await setUp(settings);
  ecr.push(image('old'), ['latest']);
  ecr.push(image('new'), [RC]);
  expect(await made.error('image-promote -ecr -all', { env: { DUAT_HTTP_RETRY_TIME: '1' } })).toMatch(message);
  expect(made.read('README.md')).toContain(marker(RC));
});

test('promotion with immutable tags warns of those that cannot move, and finishes', async () => {
  const [ecr, made] = await setUp({ immutable: true });
  const old = ecr.push(image('old'), ['1', 'latest']);
  ecr.push(image('new'), [RC]);
  const { status, stdout, stderr } = await made.run('image-promote -ecr -all -json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout).tags).toEqual(['1.2.3', '1.2']);
  expect(stderr).toContain("latest stays where it is, as it cannot be moved: the repository's tags are immutable");
  expect(ecr.tags().latest).toBe(old.digest);
  expect(made.read('README.md')).toContain(marker('1.2.3'));
});

describe('pruning counts as few pulls', () => {
  const pulls = (ecr) => ecr.calls.filter((call) => call === 'BatchGetImage').length;
  function pushReleases(ecr, count) {
    for (let i = 0; i < count; i++) ecr.push(twoPlatforms(`release ${i}`), [`1.0.${i}`]);
  }

  test('none to list an index, and one to delete it with its own platform and signature', async () => {
    const [ecr, made] = await setUp();
    pushReleases(ecr, 20);
    const shared = image('release 01');
    const own = image('own');
    const old = ecr.push(index([shared, own]), [build(1)]);
    ecr.push(signedBy('ci'), [attachmentTag(old, '.sig')]);
    ecr.push(signedBy('other'), [attachmentTag(shared, '.sig')]);
    expect(await made.output('image-prune -ecr -keep 0')).toBe(build(1));
    expect(pulls(ecr)).toBe(0);

    expect(await made.run('image-prune -ecr -keep 0 -delete')).toMatchObject({ stdout: `${build(1)}\n`, stderr: '' });
    expect(pulls(ecr)).toBe(1);
    const left = ecr.repositories.get('acme/widget/widget');
    expect(left.has(shared.digest)).toBe(true);
    expect(left.has(own.digest)).toBe(false);
    expect(Object.keys(ecr.tags()).filter((tag) => tag.endsWith('.sig'))).toEqual([attachmentTag(shared, '.sig')]);
  });

  test('for a single platform, only the indexes that were pushed after it', async () => {
    const [ecr, made] = await setUp();
    pushReleases(ecr, 20);
    const platform = ecr.push(image('platform'), [build(1)]);
    ecr.push(index([platform]), ['2.0.0']);
    const { spared } = JSON.parse(await made.output('image-prune -ecr -keep 0 -json'));
    expect(spared).toEqual([{ tag: build(1), reason: 'it is part of 2.0.0' }]);
    expect(pulls(ecr)).toBe(1);
  });
});

test('-orphans takes old manifests that nothing uses, and leaves new ones, platforms and referrers', async () => {
  const [ecr, made] = await setUp();
  const release = ecr.push(twoPlatforms('release'), ['1.0.0']);
  const sbom = ecr.push(referrer(release, 'sbom'), []);
  const pushing = ecr.push({ ...index([image('old platform')]), pushedAt: Date.now() / 1000 }, []);
  const stray = ecr.push(twoPlatforms('stray'), []);
  ecr.push(signedBy('stray'), [attachmentTag(stray, '.sig')]);
  const listed = await made.output('image-prune -ecr -orphans');
  expect(await made.output('image-prune -ecr -orphans -delete')).toBe(listed);
  const kept = [release, ...release.children, sbom, pushing, ...pushing.children].map(({ digest }) => digest);
  expect([...ecr.repositories.get('acme/widget/widget').keys()].sort()).toEqual(kept.sort());
});

test.each(['ARCHIVED', 'ACTIVATING'])('an image that is %s stays, with all that it may need', async (status) => {
  const [ecr, made] = await setUp();
  const single = ecr.push(image('single'), [build(1)]);
  const shared = image('shared');
  const release = ecr.push({ ...index([single, shared, image('own')]), status }, ['1.0.0']);
  ecr.push(signedBy('ci'), [attachmentTag(release, '.sig')]);
  ecr.push(referrer(release, 'sbom'), []);
  ecr.push({ ...image('archived build'), status }, [build(2)]);
  const left = ecr.repositories.get('acme/widget/widget');
  const kept = [...left.keys()];
  ecr.push(index([shared, image('newer')]), [build(3)]);
  const stray = ecr.push(image('stray'), []);
  expect(await made.run('image-prune -ecr -keep 0 -orphans -delete')).toMatchObject({
    status: 0,
    stdout: `${build(3)}\n${stray.digest}\n`,
    stderr: expect.stringContaining('all that was pushed before 1.0.0 stays'),
  });
  expect([...left.keys()]).toEqual(kept);
});

test.each(['empty', 'RepositoryNotFound'])('a list whose second page is %s prunes nothing', async (breaksOff) => {
  const [ecr, made] = await setUp({ breaksOff });
  const { mediaType } = image('a');
  for (let i = 0; i <= 1000; i++) ecr.push({ digest: digestOf(String(i)), mediaType }, [build(i)]);
  expect(await made.error('image-prune -ecr -delete')).toContain('breaks off');
  expect(ecr.calls).not.toContain('BatchDeleteImage');
});

longTest('pruning pages through 10,000 images, and reports the failures of a batch', async () => {
  const [ecr, made] = await setUp({ stuck: [build(7)] });
  const { mediaType } = image('a');
  for (let i = 0; i < 10_000; i++)
    ecr.push({ digest: digestOf(String(i)), mediaType }, [
      build(i),
      ...(i === 1 ? ['1.2.2'] : []),
      ...(i === 2 ? ['sha-0123abc'] : []),
    ]);
  const { status, stdout, stderr } = await made.run('image-prune -ecr -delete');
  expect(status).toBe(1);
  expect(stdout.trim().split('\n')).toHaveLength(9995);
  expect(stderr).toContain(`${build(7)}: KmsError`);
  expect(Object.keys(ecr.tags())).toEqual([build(1), '1.2.2', build(7), build(9997), build(9998), build(9999)]);
});

test('an endpoint that is not ECR is a clear error', async () => {
  const [, made] = await setUp(
    {},
    { AWS_ENDPOINT_URL_ECR: (await serve((_, response) => response.end('<html>'))).url },
  );
  expect(await made.error('image-name -ecr')).toContain("not ECR's");
});

const reachedThroughProxy = (registry) => standInFor(HOST, registry);

describeWith(['docker-registry'], 'layers', () => {
  test("are pulled from ECR's registry with its password", async () => {
    const [behind, to] = await Promise.all([startRegistry({ login: ['AWS', PASSWORD] }), startRegistry()]);
    const [ecr, made] = await setUp({ host: behind.host });
    const { digest } = ecr.push(await behind.push(twoPlatforms('a'), [RC]), [RC]);
    await made.output(`image-promote -ecr -to ${to.host}`);
    expect(await to.digest('1.2.3')).toBe(digest);
  });

  test('are copied into ECR before their manifests, and the signature before the tag', async () => {
    const from = await startRegistry();
    const behind = await startRegistry({ login: ['AWS', PASSWORD] });
    const [ecr, made] = await setUp({ registry: behind });
    const built = await from.push(twoPlatforms('a'), [RC]);
    const signature = await from.push(signedBy('ci'), [attachmentTag(built, '.sig')]);
    ecr.repositories.set('acme/widget/widget', new Map());
    const env = await reachedThroughProxy(behind);
    await made.output(`image-promote -registry ${from.host} -to ${HOST}`, { env });
    expect(ecr.tags()).toEqual({ '1.2.3': built.digest, [attachmentTag(built, '.sig')]: signature.digest });
    const tagsWritten = ecr.requests.flatMap(({ body }) => JSON.parse(body).imageTag ?? []);
    expect(tagsWritten.at(-1)).toBe('1.2.3');
    const layer = built.children[1].blobs[1];
    const stored = await behind.ask(`acme/widget/widget/blobs/${layer.digest}`);
    expect(digestOf(Buffer.from(await stored.arrayBuffer()))).toBe(layer.digest);
  });

  test('without AWS credentials, an ECR host is reached with what docker login stored', async () => {
    const behind = await startRegistry({ login: ['AWS', PASSWORD] });
    const [ecr, made] = await setUp({}, { AWS_ACCESS_KEY_ID: '', ...(await reachedThroughProxy(behind)) });
    await behind.push(image('a'), [RC]);
    expect(await made.error(`image-promote -registry ${HOST}`)).toContain('no AWS credentials');
    const env = { DOCKER_AUTH_CONFIG: JSON.stringify({ auths: { [HOST]: { auth: basic('AWS', PASSWORD) } } }) };
    expect(await made.output(`image-promote -registry ${HOST}`, { env })).toBe('1.2.3');
    expect(ecr.calls).toEqual([]);
  });
});

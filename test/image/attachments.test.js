// Signatures, attestations and SBOMs, on their way to another registry.
const { describeWith } = require('../support/needs');
const {
  attachmentTag,
  image,
  index,
  inFrontOf,
  referrer,
  refuse,
  signedBy,
  startRegistry,
  twoPlatforms,
  withReferrersApi,
} = require('../support/servers/registry');
const { repository } = require('../support/sandbox');

const RC = '1.2.3-rc.1';
const promote = (from, to) => repository(RC).run(`image-promote -registry ${from.host} -to ${to.host}`);
const QUIET_SUCCESS = { status: 0, stderr: '' };

describeWith(['docker-registry'], 'attachments', () => {
  let from;
  let to;
  let built;
  beforeEach(async () => {
    [from, to] = await Promise.all([startRegistry(), startRegistry()]);
    built = await from.push(twoPlatforms('a'), [RC]);
  });
  const listedIn = async (registry, subject) =>
    (await registry.read(attachmentTag(subject))).manifests.map(({ digest }) => digest);

  test("cosign's tags of the image and its platforms arrive before the release tag", async () => {
    const tags = ['.sig', '.att', '.sbom'].map((ending) => attachmentTag(built, ending));
    tags.push(attachmentTag(built.children[1], '.sig'));
    for (const tag of tags) await from.push(image(tag), [tag]);
    await from.push(image('unrelated'), [attachmentTag(image('other'), '.sig')]);
    const front = await inFrontOf(to, () => false);
    expect(await promote(from, front)).toMatchObject(QUIET_SUCCESS);
    expect(await to.tags()).toEqual(['1.2.3', ...tags].sort());
    for (const tag of tags) expect(await to.digest(tag)).toBe(image(tag).digest);
    expect(front.requests.findLast(({ method }) => method === 'PUT').url).toMatch(/\/1\.2\.3$/);
  });

  test('referrers from the API, and their own, are listed in the fallback tag of a registry without it', async () => {
    const source = await withReferrersApi(from);
    const sbom = await source.pushReferrer(referrer(built, 'sbom'));
    const signature = await source.pushReferrer(referrer(built, 'signature'));
    const signatureOfSbom = await source.pushReferrer(referrer(sbom, 'signature of the sbom'));
    expect(await promote(source, to)).toMatchObject(QUIET_SUCCESS);
    expect(await listedIn(to, built)).toEqual([sbom.digest, signature.digest]);
    expect(await listedIn(to, sbom)).toEqual([signatureOfSbom.digest]);
    expect((await to.read(attachmentTag(built))).manifests[0].artifactType).toBe('application/example');
  });

  test('between two registries with the API, no tag is made', async () => {
    const source = await withReferrersApi(from);
    const sbom = await source.pushReferrer(referrer(built, 'sbom'));
    expect(await promote(source, await withReferrersApi(to))).toMatchObject(QUIET_SUCCESS);
    expect(await to.has(sbom.digest)).toBe(true);
    expect(await to.tags()).toEqual(['1.2.3']);
  });

  test("a fallback tag is copied as it is, and later joined to the target's own", async () => {
    const [first, second, own] = ['first', 'second', 'own'].map((content) => referrer(built, content));
    const list = await from.push(index([first]), [attachmentTag(built)]);
    await promote(from, to);
    expect(await to.digest(attachmentTag(built))).toBe(list.digest);

    await to.push(index([first, own]), [attachmentTag(built)]);
    await from.push(index([first, second]), [attachmentTag(built)]);
    await promote(from, to);
    expect(await listedIn(to, built)).toEqual([first.digest, own.digest, second.digest]);
  });

  test.each([
    [['ci'], ['ci', 'qa'], /^$/],
    [['ci', 'qa', 'prod'], ['ci', 'qa', 'prod'], /^$/],
    [['prod'], ['prod'], /has other contents/],
  ])('signatures by %j in the target are never lost', async (held, signers, warning) => {
    const tag = attachmentTag(built, '.sig');
    await from.push(signedBy('ci', 'qa'), [tag]);
    await to.push(signedBy(...held), [tag]);
    expect(await promote(from, to)).toMatchObject({ status: 0, stderr: expect.stringMatching(warning) });
    expect(await to.digest(tag)).toBe(signedBy(...signers).digest);
  });

  test('a signature that cannot be copied stops the release', async () => {
    await from.push(signedBy('ci'), [attachmentTag(built, '.sig')]);
    const front = await inFrontOf(to, ({ method, url }, response) => {
      return method === 'PUT' && url.endsWith('.sig') && refuse(response, 400);
    });
    expect((await promote(from, front)).status).toBe(1);
    expect(await to.tags()).toEqual([]);
  });

  test('a source that will not say whether there are any costs one warning', async () => {
    const front = await inFrontOf(from, ({ url }, response) => /sha256-|tags/.test(url) && refuse(response, 403));
    const { status, stderr } = await promote(front, to);
    expect(status).toBe(0);
    expect(stderr.match(/are not copied/g)).toHaveLength(1);
  });
});

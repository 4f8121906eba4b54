// Promotion and pruning, judged by cosign and on moto's ECR.
const { encodeStamp } = require('../../lib/version/stamp');
const { describeWith } = require('../support/needs');
const { repository } = require('../support/sandbox');
const { startMoto } = require('../support/servers/programs');
const { attachmentTag, image, signedBy, startRegistry, twoPlatforms } = require('../support/servers/registry');

const build = (seconds) => `1.2.4-main-${encodeStamp(seconds)}`;

describeWith(['cosign', 'docker-registry'], 'cosign', () => {
  test.each([true, false])('verifies after a promotion and a prune (bundles: %s)', async (bundles) => {
    const [staging, production] = await Promise.all([startRegistry(), startRegistry()]);
    const made = repository('1.2.3');
    // The proxy is a closed port, so that nothing can leave this machine.
    made.env = { COSIGN_PASSWORD: '', HTTPS_PROXY: 'http://127.0.0.1:1', NO_PROXY: '127.0.0.1' };
    const named = ({ host }, ending) => `${host}/acme/widget/widget${ending}`;
    const flags = `--new-bundle-format=${bundles}`;
    const sign = `cosign sign -y -r --key cosign.key --tlog-upload=false --use-signing-config=false ${flags}`;
    const verify = (name) => made.run(`cosign verify --key cosign.pub --insecure-ignore-tlog ${flags} ${name}`);
    await made.output('cosign generate-key-pair');
    const old = await staging.push(twoPlatforms('old'), [build(1)]);
    const tested = await staging.push(twoPlatforms('tested'), [build(2)]);
    for (const { digest } of [old, tested]) await made.output(`${sign} ${named(staging, `@${digest}`)}`);

    await made.output(`image-promote -registry ${staging.host} -to ${production.host} -from ${tested.digest}`);
    expect(await made.output(`image-prune -registry ${staging.host} -keep 1 -orphans -delete`)).toBe(build(1));
    const signed = [':1.2.4', `@${tested.children[1].digest}`].map((ending) => named(production, ending));
    for (const name of [...signed, named(staging, `:${build(2)}`)])
      expect(await verify(name)).toMatchObject({ status: 0 });
    const ofOld = [old, ...old.children].map((each) => attachmentTag(each));
    expect((await staging.tags()).filter((tag) => ofOld.some((start) => tag.startsWith(start)))).toEqual([]);
  });
});

describeWith(['moto_server'], "moto's ECR", () => {
  test('takes a repository, a promotion and a prune', async () => {
    const made = repository('1.2.3');
    made.env = await startMoto();
    async function call(name, fields) {
      const headers = {
        'x-amz-target': `AmazonEC2ContainerRegistry_V20150921.${name}`,
        'content-type': 'application/x-amz-json-1.1',
        authorization: 'AWS4-HMAC-SHA256 Credential=dummy/20240101/eu-west-1/ecr/aws4_request',
      };
      const body = JSON.stringify({ repositoryName: 'acme/widget/widget', ...fields });
      const response = await fetch(made.env.AWS_ENDPOINT_URL_ECR, { method: 'POST', headers, body });
      if (!response.ok) throw new Error(await response.text());
      return response.json();
    }
    async function push({ bytes, digest, mediaType, children }, imageTag) {
      for (const child of children) await push(child);
      await call('PutImage', {
        imageManifest: String(bytes),
        imageManifestMediaType: mediaType,
        imageDigest: digest,
        imageTag,
      });
    }
    expect(await made.output('image-name -ecr -create')).toMatch(/^\d{12}\.dkr\.ecr\.eu-west-1\.amazonaws\.com\/acme/);
    const old = twoPlatforms('old');
    const tested = twoPlatforms('tested');
    await push(old, build(1));
    await push(signedBy('ci'), attachmentTag(old, '.sig'));
    await push(signedBy('gone'), attachmentTag(image('gone'), '.sig'));
    await push(tested, build(2));

    expect(await made.output(`image-promote -ecr -all -from ${build(2)}`)).toBe('1.2.4');
    expect(await made.output('image-name -ecr -digest')).toContain(`:1.2.4@${tested.digest}`);
    await made.output('image-prune -ecr -keep 0 -orphans -delete');
    const { imageDetails } = await call('DescribeImages');
    const left = imageDetails.map(({ imageDigest }) => imageDigest);
    expect(left.sort()).toEqual([tested, ...tested.children].map(({ digest }) => digest).sort());
    expect(imageDetails.flatMap(({ imageTags = [] }) => imageTags).sort()).toEqual([
      '1',
      '1.2',
      '1.2.4',
      build(2),
      'latest',
    ]);
  });
});

// A loopback server that speaks ECR's protocol, for the real AWS SDK.
const { basic, digestOf } = require('./registry');
const { serve } = require('./server');

const ACCOUNT = '123456789012';
const HOST = `${ACCOUNT}.dkr.ecr.eu-west-1.amazonaws.com`;
const PASSWORD = 'twelve-hour-password';

function refuse(type, message = type) {
  throw Object.assign(new Error(message), { type: `${type}Exception` });
}

function callsOf(ecr) {
  const imagesOf = (name) => ecr.repositories.get(name) ?? refuse('RepositoryNotFound');
  const find = (images, { imageTag, imageDigest }) =>
    [...images.values()].find(({ tags, digest }) => (imageTag ? tags.includes(imageTag) : digest === imageDigest));
  const isListed = (images, { digest }) =>
    [...images.values()].some(({ children, status }) => !status && children?.some((child) => child.digest === digest));
  const describe = (repositoryName) => ({ repositoryName, repositoryUri: `${HOST}/${repositoryName}` });
  const failure = (imageId, failureCode) => ({ imageId, failureCode, failureReason: 'as the stand-in says' });
  return {
    GetAuthorizationToken: () => ({
      authorizationData: [{ authorizationToken: basic('AWS', PASSWORD), proxyEndpoint: `https://${ecr.host}` }],
    }),
    DescribeRepositories: ({ repositoryNames }) => ({
      repositories: (repositoryNames?.filter(imagesOf) ?? [...ecr.repositories.keys()]).map(describe),
    }),
    CreateRepository({ repositoryName }) {
      if (ecr.repositories.has(repositoryName)) refuse('RepositoryAlreadyExists');
      ecr.repositories.set(repositoryName, new Map());
      return { repository: describe(repositoryName) };
    },
    DescribeImages({ repositoryName, nextToken = 0, maxResults = 100, filter }) {
      if (maxResults > 1000) refuse('InvalidParameter');
      const isAskedFor = ({ status = 'ACTIVE' }) => ['ANY', status].includes(filter?.imageStatus ?? 'ACTIVE');
      const all = [...imagesOf(repositoryName).values()].filter(isAskedFor);
      if (nextToken && ecr.breaksOff) return ecr.breaksOff === 'empty' ? {} : refuse(ecr.breaksOff);
      const end = Number(nextToken) + maxResults;
      const imageDetails = all.slice(nextToken, end).map(({ digest, tags, mediaType, pushedAt, status }) => ({
        imageStatus: status,
        imagePushedAt: pushedAt,
        imageDigest: digest,
        imageTags: tags,
        imageManifestMediaType: mediaType,
      }));
      return { imageDetails, nextToken: end < all.length ? String(end) : undefined };
    },
    BatchGetImage({ repositoryName, imageIds: [id], acceptedMediaTypes }) {
      const found = find(imagesOf(repositoryName), id);
      if (found?.status) return { images: [], failures: [failure(id, 'ImageNotFound')] };
      if (!found || !acceptedMediaTypes.includes(found.mediaType))
        return { images: [], failures: [failure(id, found ? 'UnsupportedImageType' : 'ImageNotFound')] };
      return {
        images: [
          {
            imageId: { ...id, imageDigest: found.digest },
            imageManifest: String(found.bytes),
            imageManifestMediaType: found.mediaType,
          },
        ],
        failures: [],
      };
    },
    async PutImage({ repositoryName, imageManifest, imageManifestMediaType, imageTag, imageDigest }) {
      const images = imagesOf(repositoryName);
      const digest = digestOf(imageManifest);
      if (imageDigest && imageDigest !== digest) refuse('ImageDigestDoesNotMatch');
      const holder = find(images, { imageTag, imageDigest: digest });
      if (holder?.digest === digest) refuse('ImageAlreadyExists');
      if (holder && ecr.immutable) refuse('ImageTagAlreadyExists');
      await ecr.requireParts(repositoryName, JSON.parse(imageManifest));
      if (holder) holder.tags = holder.tags.filter((tag) => tag !== imageTag);
      ecr.push(
        { digest, bytes: imageManifest, mediaType: imageManifestMediaType },
        imageTag ? [imageTag] : [],
        repositoryName,
      );
      return { image: { imageId: { imageDigest: digest, imageTag } } };
    },
    BatchDeleteImage({ repositoryName, imageIds }) {
      if (imageIds.length > 100) refuse('InvalidParameter');
      const images = imagesOf(repositoryName);
      const failures = imageIds.flatMap((id) => {
        const found = find(images, id);
        if (!found || ecr.stuck.includes(id.imageTag)) return [failure(id, found ? 'KmsError' : 'ImageNotFound')];
        const tagsLeft = found.tags.filter((tag) => id.imageTag && tag !== id.imageTag);
        if (tagsLeft.length === 0 && isListed(images, found)) return [failure(id, 'ImageReferencedByManifestList')];
        found.tags = tagsLeft;
        if (tagsLeft.length === 0) images.delete(found.digest);
        return [];
      });
      return { failures };
    },
  };
}

/**
 * Settings: `denied` calls, `throttled` (how many calls), `immutable`, `stuck` tags, the registry's `host`, and
 * the real `registry` that holds the layers. With `breaksOff`, a list's second page is 'empty' or that refusal.
 * An image that is pushed with a `status` is in the archive: it cannot be read, and at worst guards no platform.
 */
async function startEcr(settings = {}) {
  const ecr = { host: HOST, denied: [], throttled: 0, stuck: [], repositories: new Map(), calls: [], ...settings };
  let clock = 0;
  ecr.requireParts = async (name, { config, layers = [], manifests = [] }) => {
    if (!manifests.every(({ digest }) => ecr.repositories.get(name).has(digest))) refuse('ReferencedImagesNotFound');
    for (const { digest } of ecr.registry && config ? [config, ...layers] : []) {
      const { ok } = await ecr.registry.ask(`${name}/blobs/${digest}`, { method: 'HEAD' });
      if (!ok) refuse('LayersNotFound');
    }
  };
  ecr.push = (made, tags, name = 'acme/widget/widget') => {
    const images = ecr.repositories.get(name) ?? ecr.repositories.set(name, new Map()).get(name);
    for (const child of made.children ?? []) ecr.push(child, [], name);
    const before = images.get(made.digest);
    images.set(made.digest, { pushedAt: ++clock, ...before, ...made, tags: [...(before?.tags ?? []), ...tags] });
    return made;
  };
  ecr.tags = () =>
    Object.fromEntries(
      [...ecr.repositories.get('acme/widget/widget').values()].flatMap(({ tags, digest }) =>
        tags.map((tag) => [tag, digest]),
      ),
    );
  const calls = callsOf(ecr);
  const { url, requests } = await serve(async ({ headers, body }, response) => {
    const call = headers['x-amz-target'].replace('AmazonEC2ContainerRegistry_V20150921.', '');
    const answer = (status, data) =>
      response.writeHead(status, { 'content-type': 'application/x-amz-json-1.1' }).end(JSON.stringify(data));
    ecr.calls.push(call);
    try {
      if (!headers.authorization?.startsWith('AWS4-HMAC-SHA256 Credential=dummy/')) refuse('UnrecognizedClient');
      if (ecr.throttled-- > 0) refuse('Throttling', 'Rate exceeded');
      if (ecr.denied.includes(call))
        refuse(
          'AccessDenied',
          `User: arn:aws:sts::${ACCOUNT}:assumed-role/ci/job is not authorized to perform: ecr:${call}`,
        );
      answer(200, await calls[call](JSON.parse(body)));
    } catch (error) {
      answer(400, { __type: error.type, message: error.message });
    }
  });
  return Object.assign(ecr, { env: awsEnvironment(url), requests });
}

/** Leads the AWS SDK to a loopback server, and away from the user's own settings. */
const awsEnvironment = (url) => ({
  AWS_ENDPOINT_URL_ECR: url,
  AWS_REGION: 'eu-west-1',
  AWS_ACCESS_KEY_ID: 'dummy',
  AWS_SECRET_ACCESS_KEY: 'dummy-secret',
  AWS_CONFIG_FILE: '/dev/null',
  AWS_SHARED_CREDENTIALS_FILE: '/dev/null',
  DUAT_AWS_TIMEOUT: '60',
});

module.exports = { awsEnvironment, HOST, PASSWORD, startEcr };

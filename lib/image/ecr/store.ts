// A repository in ECR. Manifests go through ECR's own calls; only layers need the registry protocol.
import { excerpt } from '../../system/errors';
import { ImageError } from '../errors';
import { isDigest, MANIFEST_TYPES, readManifest, type Manifest } from '../manifest';
import { Blobs } from '../oci/blobs';
import { Connection } from '../oci/connection';
import { isCommitTag } from '../reference';
import { MAX_TAGS, type ImageStore, type TaggedImage } from '../store';
import type { EcrAccount } from './account';
import { isRefusal, unless } from './client';

const BATCH = 100;
const PAGE = 1000;

export class EcrStore implements ImageStore {
  readonly name: string;
  private readonly place: { registryId?: string; repositoryName: string };

  constructor(
    private readonly account: EcrAccount,
    repositoryName: string,
  ) {
    this.name = account.address ? `${account.address.host}/${repositoryName}` : `ECR's ${repositoryName}`;
    this.place = { registryId: account.address?.registryId, repositoryName };
  }

  async manifest(reference: string): Promise<Manifest | undefined> {
    const imageIds = [isDigest(reference) ? { imageDigest: reference } : { imageTag: reference }];
    const answer = await this.account.client
      .call('BatchGetImage', (sdk) =>
        sdk.batchGetImage({ ...this.place, imageIds, acceptedMediaTypes: MANIFEST_TYPES }),
      )
      .catch(unless('RepositoryNotFound'));
    const [image, failure] = [answer?.images?.[0], answer?.failures?.[0]];
    if (!answer || (!image && failure?.failureCode === 'ImageNotFound')) return undefined;
    const name = `${this.name}:${reference}`;
    if (!image?.imageManifest)
      throw new ImageError(
        `cannot read ${name}: ${excerpt(failure?.failureReason ?? failure?.failureCode ?? 'the answer is empty', 300)}`,
      );
    return readManifest(
      name,
      Buffer.from(image.imageManifest),
      image.imageManifestMediaType,
      isDigest(reference) ? reference : image.imageId?.imageDigest,
    );
  }

  async put({ bytes, digest, mediaType }: Manifest, imageTag?: string): Promise<void> {
    const request = {
      ...this.place,
      imageTag,
      imageDigest: digest,
      imageManifest: bytes.toString(),
      imageManifestMediaType: mediaType,
    };
    try {
      const answer = await this.account.client.call('PutImage', (sdk) => sdk.putImage(request));
      const stored = answer.image?.imageId?.imageDigest ?? (await this.manifest(imageTag ?? digest))?.digest;
      if (stored !== digest)
        throw new ImageError(
          `${this.name} stored ${imageTag ?? digest} as ${excerpt(stored ?? 'nothing', 80)}, not as ${digest}`,
        );
    } catch (error) {
      if (isRefusal(error, 'ImageTagAlreadyExists'))
        throw new ImageError(`${this.name}:${imageTag} is another image, and the repository's tags are immutable`);
      unless('ImageAlreadyExists')(error);
    }
  }

  async tags(): Promise<string[]> {
    return (await this.images()).flatMap(({ tags }) => tags);
  }

  async images(): Promise<TaggedImage[]> {
    const images = new Map<string, TaggedImage>();
    const tokens = new Set<string | undefined>();
    for (let nextToken: string | undefined; tokens.size === 0 || nextToken;) {
      if (tokens.has(nextToken) || Math.max(images.size, tokens.size * 10) > MAX_TAGS)
        throw new ImageError(`the tags of ${this.name} go round in a circle or exceed the limit of ${MAX_TAGS}`);
      tokens.add(nextToken);
      const request = { ...this.place, nextToken, maxResults: PAGE, filter: { tagStatus: 'TAGGED' as const } };
      const page = await this.account.client
        .call('DescribeImages', (sdk) => sdk.describeImages(request))
        .catch(unless('RepositoryNotFound'));
      for (const { imageDigest: digest, imageTags: tags, imageManifestMediaType: mediaType } of page?.imageDetails ??
        []) {
        if (digest && tags?.length) images.set(digest, { digest, mediaType, tags });
      }
      this.account.context.progress(`reading images: ${images.size}`);
      nextToken = page?.nextToken;
    }
    return [...images.values()];
  }

  /**
   * By tag: an image goes with its last one, so a release tag that came since the listing saves it. Commit tags go
   * first, so that an interrupted run leaves a tag that the next one finds due.
   */
  async remove(images: readonly TaggedImage[]): Promise<Map<string, string>> {
    const digests = new Map(images.flatMap(({ digest, tags }) => tags.map((tag) => [tag, digest])));
    const tags = [...digests.keys()].sort((a, b) => Number(isCommitTag(b)) - Number(isCommitTag(a)));
    const failures = new Map<string, string>();
    for (let at = 0; at < tags.length; at += BATCH) {
      const imageIds = tags.slice(at, at + BATCH).map((imageTag) => ({ imageTag }));
      const answer = await this.account.client.call('BatchDeleteImage', (sdk) =>
        sdk.batchDeleteImage({ ...this.place, imageIds }),
      );
      for (const { imageId, failureCode, failureReason } of answer.failures ?? []) {
        const digest = digests.get(imageId?.imageTag ?? '') ?? imageId?.imageDigest ?? '';
        if (failureCode !== 'ImageNotFound') failures.set(digest, excerpt(`${failureCode}: ${failureReason}`, 300));
      }
      this.account.context.progress(`deleting: ${at + imageIds.length} of ${tags.length}`);
    }
    return failures;
  }

  async blobs(): Promise<Blobs> {
    const { host, user, password } = await this.account.login();
    const remedy = `check that ${this.name} exists, and that this user or role may pull and push its layers`;
    return new Blobs(
      new Connection(this.account.context, { host, credentials: async () => ({ user, password }), remedy }),
      this.place.repositoryName,
    );
  }
}

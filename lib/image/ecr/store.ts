// A repository in ECR. Manifests go through ECR's own calls; only layers and referrers need the registry protocol.
import { excerpt } from '../../system/errors';
import { lazy } from '../../system/lazy';
import { NetworkError } from '../../system/network/retry';
import { ImageError, RegistryRefusal, UnreadableManifest } from '../errors';
import { isDigest, MANIFEST_TYPES, readManifest, type Manifest } from '../manifest';
import type { Blobs } from '../oci/blobs';
import { Connection } from '../oci/connection';
import type { Credentials } from '../oci/credentials';
import { RegistryStore } from '../oci/store';
import { isCommitTag } from '../reference';
import {
  type Descriptor,
  type Image,
  type ImageStore,
  type Listing,
  MAX_TAGS,
  type Survivor,
  survivorFor,
} from '../store';
import type { EcrAccount } from './account';
import { isRefusal, unless } from './client';

const BATCH = 100;
const PAGE = 1000;
const IMMUTABLE = "the repository's tags are immutable";

export class EcrStore implements ImageStore {
  readonly name: string;
  readonly guardsPlatforms = true;
  private readonly place: { registryId?: string; repositoryName: string };

  constructor(
    private readonly account: EcrAccount,
    repositoryName: string,
  ) {
    this.name = account.address ? `${account.address.host}/${repositoryName}` : `ECR's ${repositoryName}`;
    this.place = { registryId: account.address?.registryId, repositoryName };
  }

  /** With -ecr the host is unknown until AWS is asked, so any passes. */
  isCalled(name: string): boolean {
    const { repositoryName } = this.place;
    if (name === repositoryName) return true;
    return this.account.address ? name === this.name : name.replace(/.*?\//, '') === repositoryName;
  }

  async manifest(reference: string): Promise<Manifest | undefined> {
    const imageIds = [isDigest(reference) ? { imageDigest: reference } : { imageTag: reference }];
    const answer = await this.account.client
      .call('BatchGetImage', (sdk) =>
        sdk.batchGetImage({ ...this.place, imageIds, acceptedMediaTypes: MANIFEST_TYPES }),
      )
      .catch(unless('RepositoryNotFound'));
    const image = answer?.images?.[0];
    const failure = answer?.failures?.[0];
    if (!answer || (!image && failure?.failureCode === 'ImageNotFound')) return undefined;
    const name = `${this.name}:${reference}`;
    if (!image?.imageManifest)
      throw new UnreadableManifest(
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
        throw new RegistryRefusal(`${this.name}:${imageTag} is another image, and ${IMMUTABLE}`, 400, IMMUTABLE);
      unless('ImageAlreadyExists')(error);
    }
  }

  async tags(): Promise<string[]> {
    return (await this.list()).images.flatMap(({ tags, isArchived }) => (isArchived ? [] : tags));
  }

  async list(): Promise<Listing> {
    const images = await this.describeImages('TAGGED');
    return { images: images.filter(({ tags }) => tags.length > 0), unreadable: [] };
  }

  inventory(): Promise<Image[]> {
    return this.describeImages('ANY');
  }

  async isGone(digest: string): Promise<boolean> {
    return (await this.manifest(digest)) === undefined;
  }

  /** Deleting by tag is safe without it. */
  async requireUnchanged(): Promise<void> {}

  private async describeImages(tagStatus: 'TAGGED' | 'ANY'): Promise<Image[]> {
    // Unless it is asked for them, ECR leaves out the archived images.
    const filter = { tagStatus, imageStatus: 'ANY' } as const;
    const images = new Map<string, Image>();
    const tokens = new Set<string | undefined>();
    for (let nextToken: string | undefined; tokens.size === 0 || nextToken;) {
      if (tokens.has(nextToken) || Math.max(images.size, tokens.size * 10) > MAX_TAGS)
        throw new ImageError(`the tags of ${this.name} go round in a circle or exceed the limit of ${MAX_TAGS}`);
      tokens.add(nextToken);
      const request = { ...this.place, nextToken, maxResults: PAGE, filter };
      const page = await this.account.client
        .call('DescribeImages', (sdk) => sdk.describeImages(request))
        .catch(unless('RepositoryNotFound'));
      if (!page && !nextToken) return [];
      if (!page?.imageDetails) throw new ImageError(`the list of the images in ${this.name} breaks off; try again`);
      for (const detail of page.imageDetails) {
        const { imageDigest: digest, imageTags: tags = [], imageManifestMediaType: mediaType } = detail;
        const pushedAt = detail.imagePushedAt?.getTime();
        const isArchived = (detail.imageStatus ?? 'ACTIVE') !== 'ACTIVE';
        if (digest) images.set(digest, { digest, mediaType, tags, pushedAt, isArchived });
      }
      this.account.context.progress(`reading images: ${images.size}`);
      nextToken = page.nextToken;
    }
    return [...images.values()];
  }

  /**
   * By tag: an image goes with its last one, so a release tag that came since the listing saves it. Commit tags go
   * first, so that an interrupted run leaves a tag that the next one finds due.
   */
  async remove(images: readonly Image[]): Promise<Map<string, Survivor>> {
    const digestOfTag = new Map(images.flatMap(({ digest, tags }) => tags.map((tag) => [tag, digest])));
    const tags = [...digestOfTag.keys()].sort((a, b) => Number(isCommitTag(b)) - Number(isCommitTag(a)));
    const untagged = images.filter((image) => image.tags.length === 0);
    const ids = [...tags.map((imageTag) => ({ imageTag })), ...untagged.map(({ digest }) => ({ imageDigest: digest }))];
    const digestOf = (id: { imageTag?: string; imageDigest?: string }): string =>
      digestOfTag.get(id.imageTag ?? '') ?? id.imageDigest ?? '';
    const survivors = new Map<string, Survivor>();
    for (let at = 0; at < ids.length; at += BATCH) {
      const imageIds = ids.slice(at, at + BATCH);
      const answer = await this.account.client
        .call('BatchDeleteImage', (sdk) => sdk.batchDeleteImage({ ...this.place, imageIds }))
        .catch((error: unknown) => {
          // A role that may not delete gets the plain error.
          if (!(error instanceof NetworkError)) throw error;
          for (const id of ids.slice(at)) survivors.set(digestOf(id), survivorFor(error));
        });
      if (!answer) break;
      for (const { imageId, failureCode, failureReason } of answer.failures ?? []) {
        if (failureCode === 'ImageNotFound') continue;
        const digest = digestOf(imageId ?? {});
        const reason = excerpt(`${failureCode}: ${failureReason}`, 300);
        survivors.set(digest, { reason, isInUse: failureCode === 'ImageReferencedByManifestList' });
      }
      this.account.context.progress(`deleting: ${at + imageIds.length} of ${ids.length}`);
    }
    return survivors;
  }

  async referrers(digest: string): Promise<Descriptor[] | undefined> {
    return (await this.registry()).referrers(digest);
  }

  async blobs(): Promise<Blobs> {
    return (await this.registry()).blobs();
  }

  /** The same repository, through the registry protocol. */
  private readonly registry = lazy(async (): Promise<RegistryStore> => {
    const { host, user, password } = await this.account.login();
    const remedy = `check that ${this.name} exists, and that this user or role may pull and push its layers`;
    const credentials = async (): Promise<Credentials> => ({ user, password });
    const connection = new Connection(this.account.context, { host, credentials, remedy });
    return new RegistryStore(connection, this.place.repositoryName);
  });
}

// A repository in a registry that speaks the OCI distribution protocol.
import { reasonOf } from '../../system/errors';
import type { HttpResponse } from '../../system/network/http';
import { inParallel } from '../../system/parallel';
import { concernsOneImage, ImageError, isRefused, LostTags, RegistryRefusal, UnreadableManifest } from '../errors';
import { isDockerHub } from '../hosts';
import { isDigest, MANIFEST_TYPES, readManifest, type Manifest } from '../manifest';
import { buildOfTag, isAttachmentTag, isCommitTag } from '../reference';
import { type Descriptor, type Image, type ImageStore, type Listing, type Survivor, survivorFor } from '../store';
import { Blobs } from './blobs';
import type { Connection } from './connection';
import { listReferrers, listTags, saysUnknown } from './lists';

/** Deletes images in a registry whose protocol has no DELETE. */
export interface Deleter {
  /** Throws when nothing can be deleted, as for lack of a token. */
  prepare(): Promise<void>;
  inventory(): Promise<Image[]>;
  requireUnchanged(image: Image): Promise<void>;
  delete(image: Image): Promise<void>;
}

const PARALLEL_REQUESTS = 8;
const ACCEPT = { accept: MANIFEST_TYPES.join(', ') };

const STILL_THERE = 'the registry raised no objection, but still has it';

const digestIn = ({ headers }: HttpResponse): string => String(headers['docker-content-digest'] ?? '');

/** Whether people move a tag of this kind from one image to another. */
const mayMove = (tag: string): boolean => !buildOfTag(tag) && !isCommitTag(tag) && !isAttachmentTag(tag);

export class RegistryStore implements ImageStore {
  readonly name: string;
  readonly guardsPlatforms = false;
  /** A manifest has been read by its tag, so a tag list that is empty is wrong. */
  private hasTags = false;
  private deletions = 0;

  constructor(
    private readonly connection: Connection,
    private readonly repository: string,
    private readonly deleter?: Deleter,
  ) {
    this.name = `${connection.access.host}/${repository}`;
  }

  isCalled(name: string): boolean {
    const isOnHub = isDockerHub(this.connection.access.host) && isDockerHub(name);
    if (isOnHub)
      return [this.repository, this.repository.replace(/^library\//, '')].includes(name.replace(/.*?\//, ''));
    return name === this.name || name === this.repository;
  }

  async manifest(reference: string): Promise<Manifest | undefined> {
    try {
      return await this.read(reference);
    } catch (error) {
      if (isRefused(error, 403) && !isDigest(reference) && (await this.isAbsentFromTagList(reference)))
        return undefined;
      throw error;
    }
  }

  async put({ bytes, digest, mediaType }: Manifest, tag = digest, { ifAbsent = false } = {}): Promise<void> {
    const { response } = await this.connection.ask({
      method: 'PUT',
      to: this.path(tag),
      headers: { 'content-type': mediaType, ...(ifAbsent && { 'if-none-match': '*' }) },
      body: bytes,
      expect: [200, 201],
    });
    const stored = isDigest(digestIn(response)) ? digestIn(response) : (await this.manifest(tag))?.digest;
    if (stored !== digest)
      throw new ImageError(`${this.name} stored ${tag} as ${stored ?? 'nothing'}, not as ${digest}`);
  }

  async tags(): Promise<string[]> {
    return (await listTags(this.connection, this.repository)) ?? [];
  }

  /** Reading every tag is slow, so a second pass picks up tags that were added, moved or refused during the first. */
  async list(): Promise<Listing> {
    const images = new Map<string, Image>();
    const refusals = new Map<string, ImageError>();
    const seen = new Set<string>();
    let lacksTagList = false;
    for (let pass = 0; pass < 2; pass++) {
      const listed = await listTags(this.connection, this.repository);
      lacksTagList ||= !listed || (listed.length === 0 && seen.size > 0);
      const tags = (listed ?? []).filter((tag) => !seen.has(tag) || refusals.has(tag) || mayMove(tag));
      const total = new Set([...seen, ...tags]).size;
      await inParallel(tags, PARALLEL_REQUESTS, async (tag) => {
        const found = await this.describeListed(tag).catch((error: unknown) => {
          if (!concernsOneImage(error)) throw error;
          refusals.set(tag, error);
        });
        seen.add(tag);
        this.connection.context.progress(`reading tags: ${seen.size} of ${total}`);
        if (!found) return;
        refusals.delete(tag);
        const image = images.get(found.digest) ?? { digest: found.digest, mediaType: found.mediaType, tags: [] };
        if (!image.tags.includes(tag)) image.tags.push(tag);
        images.set(image.digest, image);
      });
    }
    // A user who may read no image at all has not met an odd tag.
    const denial = [...refusals.values()].find((error) => isRefused(error, 403));
    if (denial && images.size === 0) throw denial;
    const unreadable = [...refusals].map(([tag, error]) => ({ tag, reason: error.message }));
    return { images: [...images.values()], unreadable, lacksTagList };
  }

  referrers(digest: string): Promise<Descriptor[] | undefined> {
    return listReferrers(this.connection, this.repository, digest);
  }

  async inventory(): Promise<Image[]> {
    return this.deleter?.inventory() ?? [];
  }

  /** It asks twice, as one wrong 404 would cost an image its signatures. */
  async isGone(digest: string): Promise<boolean> {
    if (await this.describe(digest)) return false;
    const { response, body } = await this.connection.ask({
      to: this.path(digest),
      headers: ACCEPT,
      expect: [200, 404],
    });
    if (response.status === 200) return false;
    if (saysUnknown(body, 'MANIFEST_UNKNOWN')) return true;
    throw new UnreadableManifest('it is answered with a 404 that may not come from the registry');
  }

  async requireUnchanged(image: Image): Promise<void> {
    await this.deleter?.requireUnchanged(image);
  }

  async remove(images: readonly Image[]): Promise<Map<string, Survivor>> {
    await this.deleter?.prepare();
    const survivors = new Map<string, Survivor>();
    let interruption: Survivor | undefined;
    // GitHub, the one service with a deleter, asks for changes to be made one at a time.
    await inParallel(images, this.deleter ? 1 : PARALLEL_REQUESTS, async (image) => {
      const survivor = interruption ?? (await this.tryToDelete(image));
      if (survivor) survivors.set(image.digest, survivor);
      if (survivor?.endsRun) interruption = survivor;
      this.connection.context.progress(`deleting: ${++this.deletions} manifests`);
    });
    const deleted = images.filter(({ digest, tags }) => tags.length > 0 && !survivors.has(digest));
    for (const [digest, reason] of await this.findUndeleted(deleted)) survivors.set(digest, { reason });
    return survivors;
  }

  async blobs(): Promise<Blobs> {
    return new Blobs(this.connection, this.repository);
  }

  private async read(reference: string): Promise<Manifest | undefined> {
    const request = { to: this.path(reference), headers: ACCEPT, expect: [200, 404] };
    const { response, body } = await this.connection.ask(request);
    if (response.status === 404) return undefined;
    if (!isDigest(reference)) this.hasTags = true;
    const claimed = isDigest(reference) ? reference : digestIn(response);
    return readManifest(`${this.name}:${reference}`, body, response.headers['content-type'], claimed);
  }

  /** Artifactory answers 403 for a missing tag, as it does for a forbidden one. Only the tag list tells them apart. */
  private async isAbsentFromTagList(tag: string): Promise<boolean> {
    const tags = await listTags(this.connection, this.repository);
    if (!tags || (tags.length === 0 && this.hasTags)) return false;
    return !tags.includes(tag);
  }

  private async describeListed(tag: string): Promise<Descriptor> {
    const found = await this.describe(tag);
    if (!found) throw new UnreadableManifest('the registry lists the tag, but answers 404 for it');
    return found;
  }

  private async describe(tag: string): Promise<Descriptor | undefined> {
    const request = { method: 'HEAD', to: this.path(tag), headers: ACCEPT, expect: [200, 404] };
    // The answer to HEAD has no body, so the reason for a refusal takes a GET.
    const answer = await this.connection.ask(request).catch((error: unknown) => {
      if (!concernsOneImage(error)) throw error;
    });
    if (answer?.response.status === 404) return undefined;
    if (!answer || !isDigest(digestIn(answer.response))) return this.read(tag);
    const [mediaType] = answer.response.headers['content-type']?.split(';') ?? [];
    return { digest: digestIn(answer.response), mediaType };
  }

  private async tryToDelete(image: Image): Promise<Survivor | undefined> {
    try {
      await (this.deleter ? this.deleter.delete(image) : this.delete(image));
      return undefined;
    } catch (error) {
      return survivorFor(error);
    }
  }

  /** By digest, which takes every tag with it: many registries refuse to delete a tag alone. */
  private async delete(image: Image): Promise<void> {
    try {
      await this.sendDelete(image.digest);
    } catch (error) {
      if (!isRefused(error, 400, 409) || image.tags.length === 0) throw error;
      await this.deleteTagsFirst(image, error);
    }
  }

  /** Google deletes no manifest that has a tag. If the manifest stays all the same, it gets its tags back. */
  private async deleteTagsFirst({ digest, tags }: Image, refusal: RegistryRefusal): Promise<void> {
    const manifest = await this.read(digest);
    if (!manifest) return;
    // Commit tags go first, so that an interrupted run leaves a tag that the next one finds due.
    const ordered = [...tags].sort((a, b) => Number(isCommitTag(b)) - Number(isCommitTag(a)));
    const removed: string[] = [];
    try {
      for (const tag of ordered) {
        await this.sendDelete(tag);
        removed.push(tag);
      }
      await this.sendDelete(digest);
    } catch (error) {
      for (const tag of removed) {
        await this.put(manifest, tag).catch(() => {
          throw new LostTags(reasonOf(error));
        });
      }
      throw removed.length === 0 && error instanceof RegistryRefusal ? refusal : error;
    }
  }

  private async sendDelete(reference: string): Promise<void> {
    const request = { method: 'DELETE', to: this.path(reference), expect: [200, 202, 204, 404] };
    const { response } = await this.connection.ask(request);
    if (response.status === 404 && isDigest(reference) && (await this.describe(reference)))
      throw new ImageError(STILL_THERE);
  }

  /**
   * Some registries answer a DELETE with 404, or even accept it, and keep the image. Returns a reason for each digest.
   */
  private async findUndeleted(images: readonly Image[]): Promise<Map<string, string>> {
    const reasons = new Map<string, string>();
    await inParallel(images, PARALLEL_REQUESTS, async ({ digest, tags }) => {
      for (const tag of tags) {
        // Where the registry does not say, its answer to the DELETE stands.
        const found = await this.describe(tag).catch((error: unknown) => void survivorFor(error));
        if (found?.digest === digest) reasons.set(digest, STILL_THERE);
      }
    });
    return reasons;
  }

  private path(reference: string): string {
    return `${this.repository}/manifests/${isDigest(reference) ? reference : encodeURIComponent(reference.toWellFormed())}`;
  }
}

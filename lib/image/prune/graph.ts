// What belongs to what in a repository. Each manifest is read at most once, and only when it is asked about.
import { addTo } from '../../system/collections';
import { inParallel } from '../../system/parallel';
import { concernsOneImage, ImageError } from '../errors';
import { mayBeIndex, type Platform } from '../manifest';
import { cosignTags, isAttachmentTag, referrersTag } from '../reference';
import type { Descriptor, Image, ImageStore } from '../store';

export const PARALLEL_REQUESTS = 8;

/** Whether an image has tags only as the signature, SBOM or list of referrers of another. */
export const isAttachment = ({ tags }: Image): boolean => tags.length > 0 && tags.every(isAttachmentTag);

export const nameOf = ({ tags, digest }: Image): string => tags[0] ?? digest;

const NOT_FOUND = 'the registry names the manifest, but does not find it';

/** One refusal may be a fault. After this many, and no answer, the registry is taken to have no referrers API. */
const REFERRER_TRIES = 2;

export class ImageGraph {
  /** The manifests that could not be read, with the registry's reason. */
  readonly unread = new Map<Image, string>();
  /** What the indexes that have been read say of their entries. */
  readonly platforms = new Map<Image, Platform>();
  private readonly addedParts = new Map<Image, Image[]>();
  private readonly byDigest = new Map<string, Image>();
  private readonly byTag = new Map<string, Image>();
  private readonly children = new Map<Image, Image[]>();
  private readonly attachments = new Map<Image, Image[]>();
  private readonly subjects = new Map<Image, string | undefined>();
  /** The manifests without a tag that the registry does not find. A run that was cut short leaves such gaps. */
  private readonly missing = new Set<Image>();
  private readonly withoutReferrerList = new Set<Image>();
  private hasReferrersApi = false;

  constructor(
    private readonly store: ImageStore,
    images: readonly Image[],
  ) {
    for (const image of images) {
      this.byDigest.set(image.digest, image);
      for (const tag of image.tags) this.byTag.set(tag, image);
    }
  }

  imageOf(tag: string): Image | undefined {
    return this.byTag.get(tag);
  }

  /** The children and attachments of an image, as far as they have been read. */
  partsOf(image: Image): Image[] {
    return [...new Set([this.children, this.attachments, this.addedParts].flatMap((parts) => parts.get(image) ?? []))];
  }

  /** For a part that only its tag shows to be one. */
  addPart(image: Image, part: Image): void {
    if (part !== image) addTo(this.addedParts, image, part);
  }

  async childrenOf(image: Image): Promise<Image[]> {
    await this.readChildren(image);
    return this.children.get(image) ?? [];
  }

  /** The digest that a referrer names. */
  async subjectOf(image: Image): Promise<string | undefined> {
    await this.read(image);
    return this.subjects.get(image);
  }

  /**
   * All that lies below `roots`, however deep, each with the root that leads to it. Attachments are looked for only
   * `withAttachments`, but those that are known already always count.
   */
  async below(roots: readonly Image[], { withAttachments = false } = {}): Promise<Map<Image, Image>> {
    const rootOf = new Map<Image, Image>();
    let level = roots.map((root) => ({ image: root, root }));
    while (level.length > 0) {
      await inParallel(level, PARALLEL_REQUESTS, async ({ image }) => {
        await this.readChildren(image);
        if (withAttachments) await this.readAttachments(image);
      });
      await this.requireReferrerLists();
      const next: typeof level = [];
      for (const { image, root } of level) {
        for (const part of this.partsOf(image)) {
          if (rootOf.has(part)) continue;
          rootOf.set(part, root);
          next.push({ image: part, root });
        }
      }
      level = next;
    }
    return rootOf;
  }

  /** These are meant to exist. One that the registry did not find is therefore unknown, and not gone. */
  expectPresent(images: Iterable<Image>): void {
    for (const image of images) if (this.missing.has(image)) this.unread.set(image, NOT_FOUND);
  }

  /** The one object that stands for a digest here. */
  imageFor({ digest, mediaType }: Descriptor): Image {
    const image = this.byDigest.get(digest) ?? { digest, tags: [] };
    image.mediaType ??= mediaType;
    this.byDigest.set(digest, image);
    return image;
  }

  /** The same for an entry of the store's inventory, which also knows its age. */
  add(entry: Image): Image {
    return Object.assign(this.imageFor(entry), { pushedAt: entry.pushedAt, isArchived: entry.isArchived });
  }

  private async readChildren(image: Image): Promise<void> {
    if (mayBeIndex(image.mediaType)) await this.read(image);
  }

  private async read(image: Image): Promise<void> {
    if (this.children.has(image) || this.unread.has(image) || image.isArchived) return;
    try {
      const manifest = await this.store.manifest(image.digest);
      if (!manifest) this.missing.add(image);
      if (image.tags.length > 0) this.expectPresent([image]);
      const children = (manifest?.children ?? []).map((entry) => {
        const child = this.imageFor(entry);
        if (entry.platform) this.platforms.set(child, entry.platform);
        return child;
      });
      this.children.set(image, children);
      this.subjects.set(image, manifest?.subject);
    } catch (error) {
      if (!concernsOneImage(error)) throw error;
      this.unread.set(image, error.message);
    }
  }

  private async readAttachments(image: Image): Promise<void> {
    if (this.attachments.has(image)) return;
    const tags = [referrersTag(image.digest), ...cosignTags(image.digest)];
    const tagged = tags.flatMap((tag) => this.byTag.get(tag) ?? []).filter(isAttachment);
    const referring = (await this.referrersOf(image)).map((referrer) => this.imageFor(referrer));
    this.attachments.set(image, [...tagged, ...referring]);
  }

  private async referrersOf(image: Image): Promise<Descriptor[]> {
    const lacksApi = !this.hasReferrersApi && this.withoutReferrerList.size >= REFERRER_TRIES;
    if (lacksApi || this.store.guardsPlatforms) return [];
    const referrers = await this.store.referrers(image.digest);
    if (referrers) this.hasReferrersApi = true;
    else this.withoutReferrerList.add(image);
    return referrers ?? [];
  }

  /** A registry that lists the referrers of one manifest must list those of every other that it has. */
  private async requireReferrerLists(): Promise<void> {
    if (!this.hasReferrersApi) return;
    for (const image of this.withoutReferrerList) {
      if (image.tags.length > 0 || (await this.store.manifest(image.digest)))
        throw new ImageError(`${this.store.name} does not list the referrers of ${nameOf(image)}; try again`);
    }
    this.withoutReferrerList.clear();
  }
}

// Copies the signatures, attestations and SBOMs that are attached to an image and to its platforms.
import type { Context } from '../../system/context';
import { jsonOrNothing } from '../../system/formats/data';
import { copyContents, descendants, MAX_MANIFESTS } from './copy';
import { ImageError, isRefused } from '../errors';
import { OCI_INDEX, readManifest, type Manifest } from '../manifest';
import { descriptorsIn } from '../oci/lists';
import { cosignTags, referrersTag } from '../reference';
import type { Descriptor, ImageStore } from '../store';

const entriesOf = (index: Manifest | undefined): Descriptor[] => descriptorsIn(index && jsonOrNothing(index.bytes));

/** Each digest once, with its first entry. */
function distinct(entries: readonly Descriptor[]): Descriptor[] {
  const byDigest = new Map<string, Descriptor>();
  for (const entry of entries) if (!byDigest.has(entry.digest)) byDigest.set(entry.digest, entry);
  return [...byDigest.values()];
}

/** Cosign keeps each signature as a layer. */
const hasAllLayers = (manifest: Manifest, other: Manifest): boolean =>
  other.layers.every((digest) => manifest.layers.includes(digest));

class AttachmentCopy {
  private readonly seen = new Set<string>();
  private hasWarned = false;
  private isImageThere = false;

  constructor(
    private readonly context: Context,
    private readonly source: ImageStore,
    private readonly target: ImageStore,
    private readonly image: Manifest,
  ) {}

  /** An attachment may have its own, as when an SBOM is signed. */
  async copyAttachmentsOf(subject: string): Promise<void> {
    if (this.seen.has(subject)) return;
    this.seen.add(subject);
    if (this.seen.size > 2 * MAX_MANIFESTS)
      throw new ImageError(`the image in ${this.source.name} exceeds the limit of ${MAX_MANIFESTS} attachments`);
    await this.copyReferrers(subject);
    for (const tag of cosignTags(subject)) await this.copyCosignTag(tag);
  }

  private async copyReferrers(subject: string): Promise<void> {
    const sourceList = await this.findInSource(referrersTag(subject));
    const listed = distinct([...entriesOf(sourceList), ...((await this.source.referrers(subject)) ?? [])]);
    const copied: Descriptor[] = [];
    for (const entry of listed) {
      // A list may still name a referrer that has been deleted.
      const referrer = await this.source.manifest(entry.digest);
      if (!referrer) continue;
      await this.copy(referrer);
      copied.push(entry);
    }
    if (copied.length === 0) return;
    const needsTag = sourceList !== undefined || (await this.target.referrers(subject)) === undefined;
    if (needsTag) await this.addToReferrersTag(subject, copied, sourceList);
  }

  /** The target may list referrers of its own there, and keeps them. */
  private async addToReferrersTag(subject: string, copied: Descriptor[], sourceList?: Manifest): Promise<void> {
    const tag = referrersTag(subject);
    const held = entriesOf(await this.target.manifest(tag));
    const manifests = distinct([...held, ...copied]);
    if (manifests.length === distinct(held).length) return;
    const digestsOf = (entries: Descriptor[]): string => entries.map(({ digest }) => digest).join();
    if (sourceList && digestsOf(entriesOf(sourceList)) === digestsOf(manifests))
      return this.target.put(sourceList, tag);
    const bytes = Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType: OCI_INDEX, manifests }));
    await this.target.put(readManifest(tag, bytes), tag);
  }

  private async copyCosignTag(tag: string): Promise<void> {
    const manifest = await this.findInSource(tag);
    if (!manifest) return;
    const held = await this.target.manifest(tag);
    if (!held || held.digest === manifest.digest) return this.copy(manifest, held ? undefined : tag);
    if (hasAllLayers(held, manifest)) return;
    if (hasAllLayers(manifest, held)) return this.copy(manifest, tag);
    this.context.warn(`${this.target.name}:${tag} has other contents than in ${this.source.name}, and keeps them`);
  }

  private async copy(manifest: Manifest, tag?: string): Promise<void> {
    // Some registries accept no referrer before its subject.
    if (!this.isImageThere) await this.target.put(this.image);
    this.isImageThere = true;
    const parts = await descendants(this.source, manifest);
    await copyContents(this.context, this.source, this.target, manifest, parts);
    await this.target.put(manifest, tag);
    await this.copyAttachmentsOf(manifest.digest);
  }

  /** A registry that answers 403 for a missing tag, and shows no tag list, leaves open whether there is one. */
  private async findInSource(tag: string): Promise<Manifest | undefined> {
    try {
      return await this.source.manifest(tag);
    } catch (error) {
      if (!isRefused(error, 403)) throw error;
      if (!this.hasWarned) this.context.warn(`signatures, if there are any, are not copied: ${error.message}`);
      this.hasWarned = true;
      return undefined;
    }
  }
}

/** The image's contents must be in the target already. `platforms` are its descendants. */
export async function copyAttachments(
  context: Context,
  source: ImageStore,
  target: ImageStore,
  image: Manifest,
  platforms: readonly Manifest[],
): Promise<void> {
  const copy = new AttachmentCopy(context, source, target, image);
  for (const { digest } of [image, ...platforms]) await copy.copyAttachmentsOf(digest);
}

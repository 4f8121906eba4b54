import type { Manifest } from './manifest';
import type { Blobs } from './oci/blobs';

export const MAX_TAGS = 1_000_000;

/** A manifest, and all the tags on it. */
export interface TaggedImage {
  digest: string;
  mediaType?: string;
  tags: string[];
}

/** One repository, in ECR or in any other registry. A repository that does not exist reads as empty. */
export interface ImageStore {
  /** For messages. */
  readonly name: string;
  /** By tag or by digest. */
  manifest(reference: string): Promise<Manifest | undefined>;
  /** Without a tag, the manifest is known by its digest alone. */
  put(manifest: Manifest, tag?: string): Promise<void>;
  tags(): Promise<string[]>;
  images(): Promise<TaggedImage[]>;
  /** Deletes what it can, and returns the reason for each image that stays, by its digest. */
  remove(images: readonly TaggedImage[]): Promise<Map<string, string>>;
  blobs(): Promise<Blobs>;
}

import { DuatError } from '../system/errors';
import { NetworkError } from '../system/network/retry';
import { isRefused, LostTags, TokenRefusal } from './errors';
import type { Manifest } from './manifest';
import type { Blobs } from './oci/blobs';

export const MAX_TAGS = 1_000_000;

/** A manifest, and all the tags on it. A platform usually has none. */
export interface Image {
  digest: string;
  mediaType?: string;
  tags: string[];
  /** Milliseconds since 1970, where the registry tells. */
  pushedAt?: number;
  /** It is in ECR's archive, where nobody can read it until it is restored. */
  isArchived?: boolean;
}

export interface Listing {
  /** Those with a tag. */
  images: Image[];
  /** The tags for which the registry names no manifest, each with its reason. They may be on any image. */
  unreadable: { tag: string; reason: string }[];
  /** The registry did not give its list of tags each time that it was asked, so there may be more images. */
  lacksTagList?: boolean;
}

/** An entry in a list of referrers. It has further fields, such as `artifactType`, which a copy keeps. */
export interface Descriptor {
  digest: string;
  mediaType?: string;
}

/** An image that was to be deleted, and is still there. */
export interface Survivor {
  reason: string;
  /** The registry keeps it because an index lists it. */
  isInUse?: boolean;
  /** The refusal is one that some registries give for a manifest that an index lists. */
  mayBeListed?: boolean;
  /** The registry is out of reach, limits the rate or knows no such user. Trying thousands more would take hours. */
  endsRun?: boolean;
  lostTags?: LostTags;
}

export function survivorFor(error: unknown): Survivor {
  if (!(error instanceof DuatError)) throw error;
  if (error instanceof LostTags) return { reason: error.message, lostTags: error };
  const reason = isRefused(error, 405)
    ? `the registry does not allow deleting${error.reason && ` (${error.reason})`}`
    : error.message;
  const endsRun = error instanceof NetworkError || error instanceof TokenRefusal;
  return { reason, endsRun, mayBeListed: isRefused(error, 400, 405, 409, 412) };
}

/** One repository, in ECR or in any other registry. A repository that does not exist reads as empty. */
export interface ImageStore {
  /** For messages. */
  readonly name: string;
  /**
   * The registry refuses to delete a manifest that an index lists, and clears away the referrers of one that has gone.
   * Pruning then need not read the images that stay.
   */
  readonly guardsPlatforms: boolean;
  /** Whether a name, with or without its host, is this repository's. */
  isCalled(name: string): boolean;
  /** By tag or by digest. */
  manifest(reference: string): Promise<Manifest | undefined>;
  /** Without a tag, the manifest is known by its digest alone. `ifAbsent` asks the registry not to move the tag. */
  put(manifest: Manifest, tag?: string, options?: { ifAbsent?: boolean }): Promise<void>;
  tags(): Promise<string[]>;
  list(): Promise<Listing>;
  /** Every manifest, also those without a tag. It is empty where the service has no such list. */
  inventory(): Promise<Image[]>;
  /** Whether the registry itself says that it has no such manifest. Throws if its answer leaves that open. */
  isGone(digest: string): Promise<boolean>;
  /** The manifests whose subject is `digest`. Undefined when the registry has no referrers API. */
  referrers(digest: string): Promise<Descriptor[] | undefined>;
  /** Throws if the image is known to have got a tag since the listing. */
  requireUnchanged(image: Image): Promise<void>;
  /** Deletes what it can, and returns the others by their digests. */
  remove(images: readonly Image[]): Promise<Map<string, Survivor>>;
  blobs(): Promise<Blobs>;
}

import { createHash } from '../system/files/digest';
import { jsonOrNothing, listAt, textAt, valueAt } from '../system/formats/data';
import { UnreadableManifest } from './errors';

export const OCI_INDEX = 'application/vnd.oci.image.index.v1+json';
const OCI_MANIFEST = 'application/vnd.oci.image.manifest.v1+json';
const INDEX_TYPES = [OCI_INDEX, 'application/vnd.docker.distribution.manifest.list.v2+json'];
const IMAGE_TYPES = [OCI_MANIFEST, 'application/vnd.docker.distribution.manifest.v2+json'];

/** A request that leaves one out is answered with a single platform, or with nothing. */
export const MANIFEST_TYPES = [...INDEX_TYPES, ...IMAGE_TYPES];

export const isDigest = (text: string): boolean => /^(?:sha256:[\da-f]{64}|sha512:[\da-f]{128})$/.test(text);

/** Docker's first format, which today's programs no longer read. */
export const isSchema1 = (mediaType = ''): boolean =>
  mediaType.startsWith('application/vnd.docker.distribution.manifest.v1+');

export const isIndex = (mediaType = ''): boolean => INDEX_TYPES.includes(mediaType);

/** Whether a manifest of this type may name other manifests. One of unknown type may. */
export const mayBeIndex = (mediaType = ''): boolean => !IMAGE_TYPES.includes(mediaType) && !isSchema1(mediaType);

export interface Blob {
  digest: string;
  size: number;
  /** It is served from elsewhere, as Windows base layers are, and registries need not hold it. */
  foreign: boolean;
}

export interface Platform {
  os: string;
  architecture: string;
  /** Empty if there is none. */
  variant: string;
}

/** From an entry of an index, or from an image's configuration. */
export function platformIn(data: unknown): Platform | undefined {
  const architecture = textAt(data, 'architecture');
  return architecture
    ? { os: textAt(data, 'os') ?? '', architecture, variant: textAt(data, 'variant') ?? '' }
    : undefined;
}

/** BuildKit's cache is an index whose entries are layers and a configuration. */
const isManifestEntry = (entry: unknown): boolean => /manifest|index/.test(textAt(entry, 'mediaType') ?? 'manifest');

export interface Manifest {
  /** Exactly as stored: the digest is that of these bytes. */
  bytes: Buffer;
  digest: string;
  mediaType: string;
  /** The manifests that an index lists. */
  children: { digest: string; mediaType?: string; platform?: Platform }[];
  /** The digest of the manifest that a signature or SBOM is about. */
  subject?: string;
  blobs: Blob[];
  /** The digests of the blobs other than the configuration. */
  layers: string[];
}

/** `claimed` is the digest that was asked for or announced, which the bytes must have. `name` is for errors. */
export function readManifest(name: string, bytes: Buffer, contentType = '', claimed?: string): Manifest {
  const data = jsonOrNothing(bytes);
  if (valueAt(data, 'schemaVersion') !== 2)
    throw new UnreadableManifest(`the manifest of ${name} is neither OCI's nor Docker's version 2`);
  const expected = claimed && isDigest(claimed) ? claimed : undefined;
  const algorithm = expected?.split(':')[0] ?? 'sha256';
  const digest = `${algorithm}:${createHash(algorithm).update(bytes).digest('hex')}`;
  if (expected && digest !== expected)
    throw new UnreadableManifest(`the manifest of ${name} does not match its digest ${expected}`);
  const describe = (entry: unknown): Blob => {
    const digest = textAt(entry, 'digest') ?? '';
    const size = valueAt(entry, 'size');
    if (!isDigest(digest) || typeof size !== 'number' || !Number.isSafeInteger(size) || size < 0)
      throw new UnreadableManifest(`the manifest of ${name} lists a part without a valid digest and size`);
    return { digest, size, foreign: listAt(entry, 'urls').length > 0 };
  };
  const [served = ''] = contentType.split(';');
  const guessed = valueAt(data, 'manifests') ? OCI_INDEX : OCI_MANIFEST;
  const config = valueAt(data, 'config');
  const entries = listAt(data, 'manifests');
  const layers = [...listAt(data, 'layers'), ...entries.filter((entry) => !isManifestEntry(entry))].map(describe);
  return {
    bytes,
    digest,
    mediaType:
      MANIFEST_TYPES.find((type) => type === served.trim()) ??
      MANIFEST_TYPES.find((type) => type === textAt(data, 'mediaType')) ??
      guessed,
    children: entries.filter(isManifestEntry).map((entry) => ({
      digest: describe(entry).digest,
      mediaType: textAt(entry, 'mediaType'),
      platform: platformIn(valueAt(entry, 'platform')),
    })),
    subject: textAt(data, 'subject', 'digest'),
    blobs: config ? [describe(config), ...layers] : layers,
    layers: layers.map((layer) => layer.digest),
  };
}

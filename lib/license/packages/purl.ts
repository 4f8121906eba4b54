// Package URLs.
import type { PackageManifest } from '../../ecosystems/manifest';

const library = (): typeof import('packageurl-js') => require('packageurl-js') as typeof import('packageurl-js');

/** Undefined for a name that its ecosystem would refuse. */
export function purlOf({
  type,
  name = '',
  version,
}: Pick<PackageManifest, 'type' | 'name' | 'version'>): string | undefined {
  const slash = name.lastIndexOf('/');
  const namespace = slash > 0 ? name.slice(0, slash) : undefined;
  const { PackageURL } = library();
  try {
    return new PackageURL(type, namespace, name.slice(slash + 1), version, undefined, undefined).toString();
  } catch {
    return undefined;
  }
}

/** In its standard spelling, and undefined unless it is valid. */
export function parsePurl(text: string): string | undefined {
  const { PackageURL } = library();
  try {
    return PackageURL.fromString(text).toString();
  } catch {
    return undefined;
  }
}

/** One without a version covers every version. Both are in their standard spelling. */
export const covers = (wanted: string, purl: string | undefined): boolean =>
  purl === wanted || purl?.split('@')[0] === wanted;

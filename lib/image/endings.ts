// Tags that name one variant or one platform of a build, such as 1.2.3-main-aaaahecxdcs-alpine.
import { PROCESSORS } from '../system/platform';
import { buildOfTag } from './reference';

export const AFTER_STAMP = /^(.*-aaa[a-z]{8})[-_.](.+)$/;
const AFTER_CANDIDATE = /^(v?\d+\.\d+\.\d+-(?:rc|alpha|beta)\.?\d+)-(.+)$/;
const AFTER_COMMIT = /^(sha-[\da-f]{7,64})[-_.](.+)$/;

/** A bare 386 is more likely the number of a pull request. */
const PROCESSOR = Object.values(PROCESSORS)
  .flat()
  .filter((name) => name !== '386')
  .join('|');
const PLATFORM = new RegExp(`^(.+?)[-_]((?:(?:linux|windows)[-_]?)?(?:${PROCESSOR})(?:[-_]?v\\d)?)$`);

/** The tag of the plain build, for a tag that ends in one of these variants. Any other tag stays as it is. */
export function withoutVariant(tag: string, variants: readonly string[] = []): string {
  const lengths = variants.filter((variant) => tag.endsWith(`-${variant}`)).map((variant) => variant.length + 1);
  return tag.slice(0, tag.length - Math.max(0, ...lengths));
}

/** The plain build's tag, if this one names only a variant or a platform of it. */
export function plainTagOf(tag: string, variants: readonly string[] = []): string | undefined {
  const plain = withoutVariant(tag, variants);
  if (plain !== tag) return plain;
  // After a stamp, an underscore may also start the version's own metadata.
  const patterns = buildOfTag(tag) ? [PLATFORM] : [AFTER_STAMP, AFTER_CANDIDATE, AFTER_COMMIT, PLATFORM];
  return patterns.map((pattern) => pattern.exec(tag)?.[1]).find(Boolean);
}

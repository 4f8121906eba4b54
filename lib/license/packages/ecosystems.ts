// The ecosystems, as a scan asks them about packages.
import { ECOSYSTEMS } from '../../ecosystems';
import type { PackageRules } from '../../ecosystems/ecosystem';
import type { LicenseTerms, PackageManifest } from '../../ecosystems/manifest';
import { parseExpression } from '../expression';
import { plainlyRestricts } from '../match/restrictions';
import { kindOf } from '../sources/kinds';
import { wordsOf } from '../text/words';
import { isRestrictive } from './declared';

export const PACKAGE_RULES = ECOSYSTEMS.flatMap(({ packages }) => packages?.() ?? []);

export const rulesOf = (type?: string): PackageRules | undefined => PACKAGE_RULES.find((rules) => rules.type === type);

const TERMS: LicenseTerms = {
  isExpression: (name) => Boolean(parseExpression(name)),
  isRestrictive,
  restricts: (sentence) => plainlyRestricts(wordsOf(sentence).words.join(' ')),
  isNotice: (file) => kindOf(file) === 'legal',
};

const READERS = PACKAGE_RULES.flatMap((rules) => rules.manifests ?? []);

/** One search settles that most files are no manifest. */
const ANY_MANIFEST = new RegExp(READERS.map(([{ source }]) => source).join('|'), 'i');

/** Undefined unless the file is a manifest. */
export function manifestReader(path: string): ((text: string, path: string) => PackageManifest[]) | undefined {
  const end = path.slice(-40).replaceAll('\\', '/');
  const read = ANY_MANIFEST.test(end) ? READERS.find(([pattern]) => pattern.test(end))?.[1] : undefined;
  return read && ((text, file) => read(text, file, TERMS));
}

/** The same for a package in a lock and on disk, however its name is spelled. */
export function identityOf({
  type,
  name = '',
  version = '',
}: Partial<Pick<PackageManifest, 'type' | 'name' | 'version'>>): string {
  return `${type} ${rulesOf(type)?.normalName?.(name) ?? name}@${version}`;
}

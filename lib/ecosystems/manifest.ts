// What a manifest says about its package, whatever the ecosystem.
import { lineAt } from '../system/formats/encoding';

export interface PackageManifest {
  /** The type in its package URL. */
  type: string;
  /** With its scope, group or vendor before a slash. */
  name?: string;
  version?: string;
  /** The package's folder, or its file where it has no folder. */
  home: string;
  /** Other files that belong to it. */
  owns?: string[];
  /** Whether a package manager installed it. Where the manifest cannot tell, the folders above it decide. */
  isInstalled?: boolean;
  /** It comes from a list of packages, and counts only if its folder is scanned. */
  isListed?: boolean;
  /** Each field that declares a licence, as the alternatives that it gives. */
  declared: string[][];
  line: number;
  /** Files that it names as its licence, relative to its home. */
  licenseFiles?: string[];
  /** The names of the packages that it always needs in order to run. */
  needs?: string[];
  /** An installed package may ship this file, and its own record then says all that this one does. */
  isSource?: boolean;
  /** It is never published. */
  isPrivate?: boolean;
  /** Why it may declare no licence, although it has one. */
  hint?: string;
}

/** A manifest, and the file that it was read from. */
export type Described = PackageManifest & { file: string };

/** What a reader has to ask about the licences that a manifest names. No ecosystem can tell these. */
export interface LicenseTerms {
  /** Whether a name is an SPDX expression. */
  isExpression(name: string): boolean;
  /** Whether a name, such as "Proprietary", stands for restrictions. */
  isRestrictive(name: string): boolean;
  /** Whether a sentence restricts the use. */
  restricts(sentence: string): boolean;
  /** Whether a file's name is that of a notice or a list of authors, and not that of a licence. */
  isNotice(file: string): boolean;
}

export type ManifestReader = (text: string, path: string, terms: LicenseTerms) => PackageManifest[];

export const lineOf = (text: string, pattern: RegExp): number => lineAt(text, Math.max(0, text.search(pattern)));

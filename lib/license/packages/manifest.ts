// What a manifest says about its package, whatever the ecosystem.
import { lineAt } from '../../system/formats/encoding';

export interface Manifest {
  /** The type in its package URL. */
  type: 'npm' | 'golang' | 'pypi' | 'cargo' | 'maven' | 'composer' | 'gem' | 'conda';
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
  /** It is never published. */
  isPrivate?: boolean;
  /** Why it may declare no licence, although it has one. */
  hint?: string;
}

export const lineOf = (text: string, pattern: RegExp): number => lineAt(text, Math.max(0, text.search(pattern)));

export const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

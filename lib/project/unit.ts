// One thing that is released. A single project is one unit, and so is each component of a monorepo.
import type { Context } from '../system/context';
import type { VersionFile } from '../version-files/file';
import type { TagSeries } from '../version/series';
import type { Checkout } from './checkout';
import type { Settings } from './settings/settings';

export interface VersionFiles {
  source: VersionFile;
  /** The files that are kept equal to it. */
  others: VersionFile[];
  /** The source was picked out on its own, and is none of a set that is kept equal. */
  standsAlone: boolean;
}

/** The paths and globs whose commits count, and those whose do not. They go from the root, which is the empty text. */
export interface Scope {
  include: readonly string[];
  exclude: readonly string[];
}

/** A folder that has releases of its own, and whose commits count for the unit around it too. */
export interface InnerPart {
  /** From the root. */
  path: string;
  remedy: string;
}

/** What images and templates call a unit. */
export interface Module {
  /** Fit for an image's name. */
  name: string;
  folder: string;
  /** False where the name is only the folder's. */
  isNamed: boolean;
}

/** `resolve/` makes these. Each fact is worked out when first asked for. */
export interface Unit {
  readonly checkout: Checkout;
  readonly context: Context;
  /** The folder that the tool was pointed at. */
  readonly start: string;
  name(): string;
  module(): Module;
  /** The folder that the version is of. */
  folder(): string;
  settings(): Settings;
  /** The absolute path that a setting names. */
  pathSetting(key: 'changelog' | 'licensePolicy'): string | undefined;
  series(): TagSeries;
  scope(): Promise<Scope>;

  /** Whether its tags say what its version is. A version file is then optional. */
  goesByTags(): boolean;
  /** Its version is its highest tag on any branch, spelled as that tag is. */
  readonly isHighestTag: boolean;
  /** Throws a `NoVersionError` where there are none. */
  versionFiles(): VersionFiles;
  /** For a job that can do without. */
  findVersionFiles(): VersionFiles | undefined;
  /** Like `versionFiles`, but with the manifests that a unit which goes by its tags does not write. */
  anyVersionFiles(): VersionFiles;

  isComponent(): boolean;
  /** The other components, if this is one. */
  siblings(): Unit[];
  innerParts(): InnerPart[];
  /** The series of the product at the repository's root. Undefined when this unit is that product. */
  mainSeries(): TagSeries | undefined;
  /** The flags with which a later run gets this unit again. */
  selector(): string[];
  /** Warns someone who changes this unit's version, and may have meant another's. */
  warnOfNearerVersion(): void;
}

/** The files that a change of the version writes. Only a unit that goes by its tags may have none. */
export function filesToWrite(unit: Unit): VersionFile[] {
  const files = unit.goesByTags() ? unit.findVersionFiles() : unit.versionFiles();
  return files ? [files.source, ...files.others] : [];
}

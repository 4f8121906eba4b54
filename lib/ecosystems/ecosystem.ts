// What an ecosystem's index.ts tells of it. That file is loaded at every start, so it requires its code only when asked.
import type { Format } from '../version/formats/format';
import type { Snapshot } from '../version/snapshot';
import type { LockReader } from './lock';
import type { Described, ManifestReader, PackageManifest } from './manifest';
import type { Workspace } from './siblings';

export interface Ecosystem {
  versionFiles?: readonly VersionFileKind[];
  /** Manifests below a folder that speak for it, where it has no version itself. */
  manifestsBelow?: readonly string[];
  /** The workspace whose root is a folder, and the usual shape of its members' tags. */
  workspace?: { at(folder: string, files: Snapshot): Workspace | undefined; tag: string };
  /** Requires the folder's packages.ts, which the build leaves out of each tool that scans no licences. */
  packages?(): PackageRules;
}

export interface VersionFileKind {
  /** In lower case. A `*` at the start stands for any text. */
  names: readonly string[];
  /** `key` is one of `keys`, where the user has named it. */
  format(key?: string): Format;
  /** The keys that hold the file's own version. `FILE#key` then keeps the file's rules and lock files. */
  keys?: readonly string[];
  /**
   * By default, markers in the file count in place of the format's own places. Marked lines may instead count `beside`
   * those, or be left to the `format`.
   */
  markers?: 'beside' | 'format';
  /**
   * Set for a manifest, which is found without being named. Where a `package` has no version, no file further up
   * speaks for it. A `part` of a build may take its version from there.
   */
  manifest?: 'package' | 'part';
}

/** How an ecosystem describes, locks and installs packages. */
export interface PackageRules {
  /** The type in its package URLs. */
  type: string;
  /** By the end of a path, with forward slashes. */
  manifests?: readonly [RegExp, ManifestReader][];
  /** By the lock's name. Of several in one folder, the first is taken. */
  locks?: Readonly<Record<string, LockReader>>;
  /** What makes a lock, in quotes. Absent where the manifest is its own lock. */
  lockCommand?: string;
  /** Another type, whose packages these locks list too. */
  alsoLocks?: string;
  /** One of `locks` that lies among the packages which it lists. */
  environmentLock?: string;
  /** Whether a folder below a lock holds what that lock installs. `has` looks for an entry of the folder. */
  holdsInstalled?(name: string, has: (entry: string) => boolean): boolean;
  /** The package that a folder is by its place alone. `top` is where the search began. */
  packageAt?(folder: string, top: string): Described | undefined;
  /** What the place of a manifest says, which is all there is when the file cannot be read. */
  whenUnreadable?(file: string): PackageManifest | undefined;
  /** The same text for all spellings of one name. */
  normalName?(name: string): string;
  /** A name as the ecosystem's users write it. */
  shownName?(name: string): string;
}

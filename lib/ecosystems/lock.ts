// What a lock file says, whatever the ecosystem.
import type { Context } from '../system/context';
import type { Described } from './manifest';

/** One package's need of another. */
export interface LockedNeed {
  key: string;
  /** It is for another platform, or optional and left out, so it counts only if it is on disk. */
  mayBeAbsent?: boolean;
}

export interface Locked {
  /** What the needs of this lock call it. */
  key: string;
  name: string;
  version?: string;
  needs: LockedNeed[];
  /** Its folder, or its manifest where it has none. Absent when it is not on disk. */
  home?: string;
  /** More files and folders that are its own. */
  extras?: string[];
  /** A folder above its home whose licence files cover it, as at the top of a repository. */
  licenseFolder?: string;
  /** The lock's own licence field, as the alternatives that it gives. */
  declared?: string[];
  /** Where it is not of its lock's ecosystem. */
  type?: string;
  /** Set where the lock says these of the package itself, whoever needs it. */
  isForDevelopment?: boolean;
  mayBeAbsent?: boolean;
  /** It is a part of the project, so only its needs count. */
  isOwn?: boolean;
}

export interface LockFile {
  packages: Locked[];
  /** The project's own needs. */
  production: LockedNeed[];
  development: LockedNeed[];
  /** The command that puts the packages on disk. */
  remedy: string;
  /** Its files do not tell what only development needs. */
  keepsAll?: boolean;
}

/** `projects` are the manifests of the scanned project, among which a lock finds its members. */
export type LockReader = (file: string, context: Context, projects: readonly Described[]) => LockFile;

import type { Snapshot } from '../snapshot';
import { formatVersion, type Version } from '../version';

/** How one kind of place spells versions. */
export interface Dialect {
  /** Undefined when the text is no version. */
  read(text: string): Version | undefined;
  /**
   * The text that replaces `old`. `spelling` is the version with the user's prefix. Throws an `Unfit` for a version
   * that has none.
   */
  write(version: Version, spelling: string, old: string): string;
  /** Whether a text is up to date. By default, it is when it reads as this version. */
  holds?(text: string, version: Version): boolean;
  /** For a range: whether it lets the version in. By default, it does when it is up to date. */
  admits?(text: string, version: Version): boolean;
  /** For a place that holds only a part of the version: what its file reads as once this version is written. */
  readBack?(version: Version): Version;
  /** For a place that `write` may have to leave behind: what the user should then do. */
  remedy?: string;
}

/** A file's own tool would refuse this version. The message says why. */
export class Unfit extends Error {}

/** A place in a file's text that holds a version, or is ready to. */
export interface Slot {
  start: number;
  text: string;
  dialect: Dialect;
  /** Inside Markdown code, where a marker may be just an example. */
  inCode?: boolean;
  /** Another place overrides this one. It is written too, but says nothing of the version. */
  isOverridden?: boolean;
  /** It says what the version is only where no other manifest of its folder does. */
  isSecondChoice?: boolean;
  /** Finishes a warning that starts with the place, and is given when the place changes. */
  doubt?: string;
}

/** The version in a slot, in one spelling for all. A text that is no version stands for itself. */
export function meaningOf({ text, dialect }: Slot): string {
  const version = dialect.read(text);
  return version ? formatVersion(version) : text;
}

export const holdsVersion = (slot: Slot, version: Version): boolean =>
  slot.dialect.holds?.(slot.text, version) ?? meaningOf(slot) === formatVersion(version);

/** A file that repeats a manifest's version or asks for it. It may well be missing, or hold no such place. */
export interface Companion {
  path: string;
  format: Format;
  /**
   * Set where another package asks for the version: the manifests of those that need it in order to run. The list is
   * empty where only development needs it.
   */
  neededBy?: readonly string[];
}

/** For a companion whose places are known already. */
export const formatOfSlots = (slots: readonly Slot[]): Format => ({ slots: () => [...slots], remedy: '' });

/** `folder` is set where the version is not the manifest's alone, but that of a workspace further up. */
export interface Relative extends Companion {
  folder?: string;
}

/** A kind of version file. In each method, `path` is the file's own. */
export interface Format {
  /** `name` is the file's, for messages. */
  slots(text: string, name: string): Slot[];
  /** What to do about a file with no slot. `{file}` and `{version}` are filled in. */
  remedy: string;
  /** The files that must follow when the version changes, such as a lock file. */
  companions?(path: string, files: Snapshot): Companion[];
  /** A file whose version wins over this one's. It is read in this one's place, and lists this one as a companion. */
  overriddenBy?(path: string, files: Snapshot): Companion | undefined;
  /**
   * For a manifest that is found without being named: the files that it may take its version from, or that may repeat
   * it, such as the module with Python's `__version__`.
   */
  relatives?(path: string, files: Snapshot): Relative[];
}

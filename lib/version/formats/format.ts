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
}

/** The version in a slot, in one spelling for all. A text that is no version stands for itself. */
export function meaningOf({ text, dialect }: Slot): string {
  const version = dialect.read(text);
  return version ? formatVersion(version) : text;
}

/** A file that repeats a manifest's version, and where in it. It may well be missing, or hold no such place. */
export interface Companion {
  path: string;
  format: Format;
}

/** `folder` is set where the version is not the manifest's alone, but that of a workspace further up. */
export interface Relative extends Companion {
  folder?: string;
}

/** Gives the text of any file that exists. */
export type ReadText = (path: string) => string | undefined;

/** A kind of version file. In each method, `path` is the file's own. */
export interface Format {
  /** `name` is the file's, for messages. */
  slots(text: string, name: string): Slot[];
  /** What to do about a file with no slot. `{file}` and `{version}` are filled in. */
  remedy: string;
  /** The files that must follow when the version changes, such as a lock file. */
  companions?(path: string, read: ReadText): Companion[];
  /** A file whose version wins over this one's. It is read in this one's place, and lists this one as a companion. */
  overriddenBy?(path: string, read: ReadText): Companion | undefined;
  /**
   * For a manifest that is found without being named: the files that it may take its version from, or that may repeat
   * it, such as the module with Python's `__version__`.
   */
  relatives?(path: string, read: ReadText): Relative[];
}

import type { Version } from '../version';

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
}

/** A file that repeats a manifest's version, and where in it. It may well be missing, or hold no such place. */
export interface Companion {
  path: string;
  format: Format;
}

/** A kind of version file. */
export interface Format {
  /** `name` is the file's, for messages. */
  slots(text: string, name: string): Slot[];
  /** What to do about a file with no slot. */
  remedy: string;
  /** `path` is the file's own, and `read` gives the text of any file that exists. */
  companions?(path: string, read: (path: string) => string | undefined): Companion[];
}

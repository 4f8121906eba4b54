/** A place in a file's text that holds a version, or is ready to. */
export interface Slot {
  start: number;
  text: string;
  /** Inside Markdown code, where a marker may be just an example. */
  inCode?: boolean;
}

/** A kind of version file. */
export interface Format {
  /** `name` is the file's, for messages. */
  slots(text: string, name: string): Slot[];
  /** What to do about a file with no slot. */
  remedy: string;
  /** The programs that read this file accept no prefix. */
  plainOnly?: true;
  /** Files beside it that repeat its version. */
  companions?: readonly string[];
}

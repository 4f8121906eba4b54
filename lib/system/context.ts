export type Environment = Readonly<Record<string, string | undefined>>;

/** All that a feature may know of its surroundings. Commands and the library each make their own. */
export interface Context {
  /** Absolute; relative paths are resolved against it. */
  readonly cwd: string;
  readonly env: Environment;
  /** Milliseconds since 1970. */
  now(): number;
  warn(message: string): void;
  /** A status message: shown on a terminal, and with `-v`. */
  tell(message: string): void;
  /** Detail that only `-v` shows. */
  debug(message: string): void;
  /** Replaces the status line, where there is a terminal; an empty text clears it. */
  progress(text: string): void;
}

export const homeFolder = (env: Environment): string | undefined => env.HOME || env.USERPROFILE;

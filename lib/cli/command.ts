import { excerpt, UsageError } from '../system/errors';
import { didYouMean } from '../system/suggest';
import type { Flags, FlagValues, Grammar } from './flags';
import type { Reporter } from './reporter';

/** What a command's exit status means. */
export const EXIT = { done: 0, failed: 1, usage: 2, no: 3 } as const;

export interface Invocation<F extends Flags> {
  flags: FlagValues<F>;
  args: string[];
  /** How many of the arguments stand before `--`, if that is there. */
  dashesAt?: number;
  /** How often a flag stands on the command line. */
  timesGiven: (flag: string) => number;
  /** What sets a flag, such as `-range` or `SEMVER_RANGE`, if anything does. */
  sourceOf: (flag: keyof F & string) => string | undefined;
  context: Reporter;
  /** Writes lines of the result to standard output. */
  print: (...lines: string[]) => void;
  write: (bytes: Buffer | string) => void;
  /** All of standard input. */
  read: () => Buffer;
  /** Prints what -help does, and gives the exit status. */
  help: () => Promise<number>;
}

export type Example = readonly [command: string, effect: string];

export interface Subcommand<Flag extends string = string> {
  summary: string;
  /** The tool's flags that it takes. With these it has a help text of its own, and any other flag gets a warning. */
  flags?: readonly Flag[];
  /** Flags that matter to it too seldom for its help. They get no warning. */
  unlistedFlags?: readonly Flag[];
  examples?: readonly Example[];
}

/** Flags that have no effect `when` the rest of the line is as it is. */
export interface IdleFlags<Flag = string> {
  when: boolean;
  flags: readonly Flag[];
  /** Finishes "-flag is not used", as "without -create" does. */
  reason: string;
}

export interface Command<F extends Flags = Flags> extends Grammar {
  summary: string;
  /** What follows the tool's name in the usage line. */
  usage: string;
  /** Each subcommand under its usage: its names, parted by commas, and its arguments. */
  commands?: Readonly<Record<string, Subcommand>>;
  /** The subcommand that runs when none is named. */
  defaultCommand?: string;
  /** The commands that this one holds, by name. */
  tools?: ReadonlyMap<string, () => Promise<{ default: Command }>>;
  flags: F;
  examples: readonly Example[];
  /** Such code may leave work behind that Node does not list, so the process is left to end by itself. */
  runsUserCode?: true;
  /** Each of these that is typed gets a warning. */
  idleFlags?(line: Pick<Invocation<F>, 'flags' | 'args'>): IdleFlags<keyof F & string>[];
  /** Whether the user has turned warnings off. */
  isQuiet?(flags: FlagValues<F>): boolean;
  /** What a shell may offer as the next argument, given the line so far. It must change nothing. */
  complete?(line: Pick<Invocation<F>, 'flags' | 'args' | 'context'>): Promise<string[]>;
  /** Returns the exit status. */
  run(invocation: Invocation<F>): Promise<number>;
}

export const defineCommand = <const F extends Flags>(command: Command<F>): Command<F> => command;

export const SHELLS = ['bash', 'zsh', 'fish'] as const;

/** How a completion script asks the program, as in yargs. The words of the line follow, the unfinished one last. */
export const ASK_FOR_COMPLETIONS = '--get-yargs-completions';

export const VERBOSE = { help: 'explain each step on standard error', readsBareVariable: true } as const;

export function refuseExtra(args: readonly string[], remedy = ''): void {
  if (args[0] !== undefined)
    throw new UsageError(`unexpected argument "${excerpt(args[0])}"${remedy && `; ${remedy}`}`);
}

export const asJson = (value: unknown): string => JSON.stringify(value, null, 2);

/** What a subcommand's name stands for in a table. */
export function chooseCommand<T>(table: Readonly<Record<string, T>>, name?: string, what = 'command'): T {
  if (name === undefined) throw new UsageError(`name a ${what}: ${Object.keys(table).join(', ')}`);
  if (Object.hasOwn(table, name)) return table[name] as T;
  throw new UsageError(`unknown ${what} "${excerpt(name)}"${didYouMean(name, Object.keys(table))}`);
}

/** A tool that lists this among its subcommands gets the command. */
export const HELP_USAGE = 'help [COMMAND]';

export const HELP: Subcommand<never> = { summary: "show a command's flags and examples" };

/** The names in a subcommand's usage. */
export const namesIn = (usage: string): string[] => usage.split(', ').map((each) => each.replace(/ .*/, ''));

/** A command's own flags, and those that every command has. */
export function allFlags({ flags }: Command): Flags {
  return {
    ...flags,
    completion: { value: 'SHELL', choices: SHELLS, help: 'print the completion script for bash, zsh or fish' },
    help: { help: 'show this text', aliases: 'h' in flags ? [] : ['h'] },
    version: { help: 'show the version of duat' },
  };
}

// A command as plain data, and how the arguments of `sh.run` become one.
import type { Context } from '../../system/context';
import { isRecord } from '../../system/formats/data';
import { mergeEnvironment } from '../../system/processes/programs';
import { TaskError } from '../errors';
import { warnOfUnknown } from '../options';

export interface CommandOptions {
  /** Added to the environment; undefined removes a variable. */
  env?: Record<string, string | undefined>;
  cwd?: string;
  /** The program's standard input. */
  input?: string | Uint8Array;
  /** Show what the program prints only if it fails. */
  quiet?: boolean;
  /** Look in node_modules/.bin before PATH, and not after it. */
  preferLocal?: boolean;
}

/** A command as plain data, to inspect and change before it runs. */
export interface Command extends CommandOptions {
  command: string;
  args: string[];
}

/** Arguments and lists of them, and last of all perhaps options. */
export type CommandPart = string | readonly string[] | CommandOptions;

export const COMMAND_OPTIONS = ['env', 'cwd', 'input', 'quiet', 'preferLocal'];

export function commandOf(context: Context, first: string | Command, parts: readonly CommandPart[]): Command {
  const base = typeof first === 'string' ? { command: first, args: [] } : first;
  const hasOptions = isRecord(parts.at(-1));
  const options = (hasOptions ? parts.at(-1) : {}) as CommandOptions;
  warnOfUnknown(context, 'sh', options, COMMAND_OPTIONS);
  if (typeof base?.command !== 'string' || !Array.isArray(base.args))
    throw new TaskError("a command is a program's name, or { command, args }");

  const args: unknown[] = [...base.args, ...(hasOptions ? parts.slice(0, -1) : parts).flat()];
  for (const [index, arg] of args.entries()) {
    if (typeof arg === 'string' || typeof arg === 'number') continue;
    throw new TaskError(
      `argument ${index + 1} of ${base.command} is ${arg === undefined ? 'undefined' : 'not a string'}`,
    );
  }
  const input: unknown = options.input ?? base.input;
  if (input !== undefined && typeof input !== 'string' && !ArrayBuffer.isView(input))
    throw new TaskError(`the input of ${base.command} must be a string or bytes`);
  return {
    command: base.command,
    args: args.map(String),
    cwd: options.cwd ?? base.cwd,
    env: mergeEnvironment(base.env, options.env),
    input: options.input ?? base.input,
    quiet: options.quiet ?? base.quiet,
    preferLocal: options.preferLocal ?? base.preferLocal,
  };
}

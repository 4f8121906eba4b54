// Running programs from a task. There is no shell, so every argument arrives as it is written.
import { resolve } from 'node:path';
import { CommandError, launch } from '../system/child';
import { isRecord } from '../system/data';
import { FileError } from '../system/errors';
import { awaitOwnSignal } from '../system/lifetime';
import { MAX_FILE_BYTES, MIB, statOf } from '../system/read';
import { TaskError } from './errors';
import { currentRun } from './run';

export interface CommandOptions {
  /** Added to the environment; undefined removes a variable. */
  env?: Record<string, string | undefined>;
  cwd?: string;
}

/** A command as plain data, to inspect and change before it runs. */
export interface Command extends CommandOptions {
  command: string;
  args: string[];
}

/** Arguments and lists of them, and last of all perhaps options. */
export type CommandPart = string | readonly string[] | CommandOptions;

function commandOf(first: string | Command, parts: readonly CommandPart[]): Command {
  const base = typeof first === 'string' ? { command: first, args: [] } : first;
  const options = (isRecord(parts.at(-1)) ? parts.at(-1) : undefined) as CommandOptions | undefined;
  const args: unknown[] = [...base.args, ...parts.slice(0, options ? -1 : undefined).flat()];
  const unfit = args.findIndex((arg) => typeof arg !== 'string' && typeof arg !== 'number');
  if (unfit >= 0)
    throw new TaskError(
      `argument ${unfit + 1} of ${base.command} is ${args[unfit] === undefined ? 'undefined' : 'not a string'}`,
    );
  return {
    command: base.command,
    args: args.map(String),
    cwd: options?.cwd ?? base.cwd,
    env: { ...base.env, ...options?.env },
  };
}

const quoted = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** The value of a flag such as --password is not shown. */
function shownLine({ command, args }: Command): string {
  const secret = /^-{0,2}[\w-]*(?:token|password|secret)[\w-]*(?==|$)/i;
  const hidden = args.map((arg, i) =>
    args[i - 1]?.startsWith('-') && secret.exec(args[i - 1] ?? '')?.[0] === args[i - 1] && !arg.startsWith('-')
      ? '***'
      : secret.test(arg)
        ? arg.replace(/=[^]*/, '=***')
        : arg,
  );
  return [command, ...hidden].map(quoted).join(' ');
}

async function execute(task: Command, pipe: boolean): Promise<string> {
  const { context, stopping } = currentRun();
  const cwd = resolve(context.cwd, task.cwd ?? '.');
  if (!statOf(cwd)?.isDirectory()) throw new FileError(`cannot run ${task.command} in ${cwd}: it is not a folder`);
  const isCleanUp = stopping.signal.aborted;
  context.progress('');
  context.debug(`$ ${shownLine(task)}`);
  const { child, status } = launch(task.command, task.args, { cwd, env: { ...context.env, ...task.env }, pipe });
  const chunks: Buffer[] = [];
  let size = 0;
  child.stdout?.on('data', (chunk: Buffer) =>
    (size += chunk.length) > MAX_FILE_BYTES ? child.stdout?.destroy() : chunks.push(chunk),
  );
  const exitCode = await status;
  await awaitOwnSignal(exitCode, () => stopping.signal.aborted);
  // A program that ends politely when it is stopped has still not done its job.
  if (!isCleanUp) stopping.signal.throwIfAborted();
  if (size > MAX_FILE_BYTES)
    throw new TaskError(`the output of ${task.command} exceeds the limit of ${MAX_FILE_BYTES / MIB} MiB`);
  if (exitCode !== 0)
    throw new CommandError(
      `${shownLine(task)} failed with status ${exitCode}`,
      exitCode,
      child.signalCode ? { cause: child.signalCode } : {},
    );
  return Buffer.concat(chunks)
    .toString()
    .replace(/\r?\n$/, '');
}

/** Runs programs without a shell. One that fails throws a CommandError, whose status becomes wand's. */
export const sh = {
  /** Shares this process's streams with the program. Several commands run in order. */
  async run(command: string | Command | readonly Command[], ...parts: CommandPart[]): Promise<void> {
    for (const each of [command].flat()) await execute(commandOf(each, parts), false);
  },
  /** Gives the program's standard output, without its last line break. */
  async output(command: string | Command, ...parts: CommandPart[]): Promise<string> {
    return execute(commandOf(command, parts), true);
  },
};

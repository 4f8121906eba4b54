import { build } from '../system/assets';
import { DuatError, UsageError } from '../system/errors';
import { allFlags, ASK_FOR_COMPLETIONS, EXIT, HELP_USAGE, namesIn, type Command } from './command';
import { findSetting, flagValues, isSwitchedOn, readCommandLine, type Flag } from './flags';
import { createReporter, type Reporter } from './reporter';
import type { Terminal } from './terminal';

const MAX_HELP_WIDTH = 100;

async function dispatch(
  command: Command,
  argv: readonly string[],
  terminal: Terminal,
  context: Reporter,
): Promise<number> {
  if (argv[0] === ASK_FOR_COMPLETIONS) {
    const { completions } = await import('./completion');
    terminal.stdout.write(await completions(command, argv.slice(1), context));
    return EXIT.done;
  }
  const line = readCommandLine(argv, { ...command, flags: allFlags(command) });
  const write = (data: Buffer | string): void => {
    context.progress('');
    terminal.stdout.write(data);
  };
  const help = async (topic?: string): Promise<number> => {
    const { helpText } = await import('./help');
    write(await helpText(command, Math.min(terminal.stdout.columns() ?? Infinity, MAX_HELP_WIDTH), topic));
    return EXIT.done;
  };
  const [first = '', second] = line.args;
  if (command.commands?.[HELP_USAGE] && first === 'help') return help(second);
  const subcommands = (): string[] => Object.keys(command.commands ?? {}).flatMap(namesIn);
  if (isSwitchedOn(line, 'help')) return help(subcommands().includes(first) ? first : undefined);
  const shell = line.typed.get('completion')?.at(-1);
  if (shell !== undefined) {
    const { completionScript } = await import('./completion');
    write(completionScript(command, shell));
    return EXIT.done;
  }
  if (isSwitchedOn(line, 'version')) {
    write(`${command.name} ${build().version} (commit ${build().commit})\n`);
    return EXIT.done;
  }
  const flags = flagValues(command.name, command.flags, line, context);
  context.verbose ||= flags.v === true;
  context.debug(`version ${build().version}, in ${context.cwd}`);
  if (line.typed.size > 0 && !command.isQuiet?.(flags)) {
    const { warningsOfIgnoredFlags } = await import('./ignored-flags');
    for (const warning of warningsOfIgnoredFlags(command, line, flags)) context.warn(warning);
  }
  const print = (...lines: string[]): void => write(lines.map((text) => `${text}\n`).join(''));
  const timesGiven = (flag: string): number => line.typed.get(flag)?.length ?? 0;
  const sourceOf = (name: string): string | undefined =>
    findSetting(command.name, name, command.flags[name] as Flag, line, context)?.[0];
  const read = (): Buffer => terminal.read();
  const { args, dashesAt } = line;
  return command.run({ flags, args, dashesAt, timesGiven, sourceOf, context, print, write, help, read });
}

/** Runs a command, reports its failure if any, and returns the exit status. */
export async function main(command: Command, argv: readonly string[], terminal: Terminal): Promise<number> {
  const context = createReporter(command.name, terminal);
  try {
    return await dispatch(command, argv, terminal, context);
  } catch (error) {
    const trace = (error instanceof Error && error.stack) || String(error);
    if (!(error instanceof DuatError)) context.error(`this is a bug in duat; please report it\n${trace}`);
    else if (error instanceof UsageError) context.error(`${error.message}\nSee "${command.name} -help".`);
    else context.error(context.verbose ? trace : error.message);
    return error instanceof UsageError ? EXIT.usage : EXIT.failed;
  } finally {
    context.progress('');
  }
}

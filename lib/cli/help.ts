import { allFlags, chooseCommand, namesIn, type Command, type Example } from './command';
import { variableName, type Flag } from './flags';

function describeFlag(name: string, flag: Flag): [string, string] {
  const spellings = [name, ...(flag.aliases ?? [])].map((spelled) => `-${spelled}`).join(', ');
  const notes = [flag.default ? ` (default ${flag.default})` : '', flag.repeats ? ' (repeatable)' : ''];
  return [flag.value ? `${spellings} ${flag.value}` : spellings, flag.help + notes.join('')];
}

/** yargs lays out the columns. Its own list of options would show `--name`, so each table is given as examples. */
function table(title: string, rows: readonly (readonly [string, string])[], width: number): Promise<string> {
  const yargs = require('yargs/yargs') as typeof import('yargs/yargs');
  const layout = yargs([]).locale('en').help(false).version(false).wrap(width);
  for (const [left, right] of rows) layout.example(left, right);
  return layout.getHelp().then((text) => text.trim().replace(/^.*/, `${title}:`));
}

function page(sections: readonly (string | undefined)[], examples: readonly Example[]): string {
  const lines = ['Examples:', ...examples.map(([line, effect]) => `  # ${effect}\n  ${line}`)];
  const filled = [...sections, lines.join('\n')].flatMap((section) => (section ? section.trimEnd() : []));
  return `${filled.join('\n\n')}\n`;
}

async function toolHelp(command: Command, width: number): Promise<string> {
  const { name, flags, commands } = command;
  const rows = Object.entries(allFlags(command)).map(([flagName, flag]) => describeFlag(flagName, flag));
  const summaries = Object.entries(commands ?? {}).map(([usage, { summary }]) => [usage, summary] as const);
  const sample = Object.keys(flags).at(-1);
  const sections = [
    `${name}: ${command.summary}`,
    `Usage: ${name} ${command.usage}`,
    commands && (await table('Commands', summaries, width)),
    await table('Flags', rows, width),
    sample && `Flags can be set in the environment too: -${sample} is ${variableName(name, sample)}.`,
  ];
  return page(sections, command.examples);
}

/** The help of the whole tool, or that of the subcommand that `topic` names. */
export async function helpText(command: Command, width: number, topic?: string): Promise<string> {
  if (topic === undefined) return toolHelp(command, width);
  const byName = Object.entries(command.commands ?? {}).flatMap(([usage, subcommand]) =>
    namesIn(usage).map((name) => [name, { usage, ...subcommand }] as const),
  );
  const { usage, summary, flags, examples = [] } = chooseCommand(Object.fromEntries(byName), topic);
  if (!flags) return toolHelp(command, width);
  const rows = flags.map((name) => describeFlag(name, command.flags[name] as Flag));
  const sections = [
    `${command.name} ${topic}: ${summary}`,
    `Usage: ${command.name} ${rows.length > 0 ? '[flags] ' : ''}${usage.replaceAll(', ', '|')}`,
    rows.length > 0 ? await table('Flags', rows, width) : undefined,
  ];
  return page(sections, examples);
}

import { allFlags, type Command } from './command';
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

export async function helpText(command: Command, width: number): Promise<string> {
  const { name, flags } = command;
  const rows = Object.entries(allFlags(command)).map(([flagName, flag]) => describeFlag(flagName, flag));
  const sample = Object.keys(flags).at(-1);
  const sections = [
    `${name}: ${command.summary}`,
    `Usage: ${name} ${command.usage}`,
    command.commands && (await table('Commands', Object.entries(command.commands), width)),
    await table('Flags', rows, width),
    sample && `Flags can be set in the environment too: -${sample} is ${variableName(name, sample)}.`,
    ['Examples:', ...command.examples.map(([line, effect]) => `  # ${effect}\n  ${line}`)].join('\n'),
  ];
  return `${sections
    .filter(Boolean)
    .map((section) => section?.trimEnd())
    .join('\n\n')}\n`;
}

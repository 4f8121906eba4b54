// Completion scripts. They hold every word, so that pressing Tab starts no program.
import { allFlags, SHELLS, type Command } from './command';
import { oneOf } from './flags';

interface Words {
  name: string;
  commands: [name: string, help: string][];
  flags: { name: string; help: string; takesValue: boolean; choices?: readonly string[] }[];
}

function wordsOf(command: Command): Words {
  const commands = Object.entries(command.commands ?? {}).flatMap(([names, help]) =>
    names.split(', ').map((name): [string, string] => [name.replace(/ .*/, ''), help]),
  );
  const flags = Object.entries(allFlags(command)).flatMap(([name, { aliases = [], help, value, choices }]) =>
    [name, ...aliases].map((spelled) => ({ name: spelled, help, takesValue: value !== undefined, choices })),
  );
  return { name: command.name, commands, flags };
}

const functionName = (name: string): string => `_duat_${name.replaceAll('-', '_')}`;

/** Sets `offer` to the words that fit. With none, the shell completes file names. Bash and zsh both read this. */
function chooser({ name, commands, flags }: Words): string {
  const values = flags
    .filter(({ takesValue }) => takesValue)
    .map((flag) => `    -${flag.name}|--${flag.name}) offer='${flag.choices?.join(' ') ?? ''}'; return;;\n`);
  const names = commands.map(([command]) => command);
  const given =
    names.length > 0
      ? `  case "$before " in ${names.map((each) => `*' ${each} '*`).join('|')}) offer='';; *) offer='${names.join(' ')}';; esac\n`
      : '';
  return `${functionName(name)}() {\n  case $previous in\n${values.join('')}  esac\n${given}  case $current in -*) offer='${flags.map((flag) => `-${flag.name}`).join(' ')}';; esac\n}\n`;
}

function posixScript(shell: 'bash' | 'zsh', self: Words, tools: readonly Words[]): string {
  const [words, current, previous, first, before] =
    shell === 'bash'
      ? ['COMP_WORDS', 'COMP_CWORD', 'COMP_CWORD-1', 1, '${COMP_WORDS[*]:0:COMP_CWORD}']
      : ['words', 'CURRENT', 'CURRENT-1', 2, '${words[1,CURRENT-1]}'];
  const entry = (name: string, inner: readonly Words[]): string[] => [
    `${functionName(name)}_complete() {`,
    `  local offer='' current="\${${words}[${current}]}" previous="\${${words}[${previous}]}" before="${before}"`,
    `  case "$((${current} > ${first}))\${${words}[${first}]}" in`,
    ...inner.map((tool) => `    1${tool.name}) ${functionName(tool.name)};;`),
    `    *) ${functionName(name)};;`,
    '  esac',
    shell === 'bash'
      ? '  COMPREPLY=($(compgen -W "$offer" -- "$current"))'
      : '  if [[ -n $offer ]]; then compadd -- ${=offer}; else _files; fi',
    '}',
    shell === 'bash'
      ? `complete -o default -F ${functionName(name)}_complete ${name}`
      : `compdef ${functionName(name)}_complete ${name}`,
  ];
  return `${[self, ...tools].map(chooser).join('')}${[...entry(self.name, tools), ...tools.flatMap(({ name }) => entry(name, []))].join('\n')}\n`;
}

function fishScript(self: Words, tools: readonly Words[]): string {
  const quoted = (text: string): string => `'${text.replace(/['\\]/g, '\\$&')}'`;
  const lines = (program: string, { commands, flags }: Words, when: string): string[] => {
    const unchosen = `${when}; and not __fish_seen_subcommand_from ${commands.map(([name]) => name).join(' ')}`;
    return [
      ...commands.map(
        ([name, help]) => `complete -c ${program} -n ${quoted(unchosen)} -f -a ${name} -d ${quoted(help)}`,
      ),
      ...flags.map(
        ({ name, help, takesValue, choices }) =>
          `complete -c ${program} -n ${quoted(when)} -o ${name}${choices ? ` -x -a ${quoted(choices.join(' '))}` : takesValue ? ' -r' : ''} -d ${quoted(help)}`,
      ),
    ];
  };
  const held = tools.flatMap((tool) => [
    ...lines(self.name, tool, `__fish_seen_subcommand_from ${tool.name}`),
    ...lines(tool.name, tool, 'true'),
  ]);
  return `${[...lines(self.name, self, tools.length > 0 ? '__fish_use_subcommand' : 'true'), ...held].join('\n')}\n`;
}

/** The script of a command that holds tools covers those too, after it and under their own names. */
export async function completionScript(command: Command, name: string): Promise<string> {
  const shell = oneOf('-completion', name, SHELLS);
  const tools = await Promise.all(
    [...(command.tools?.values() ?? [])].map(async (load) => wordsOf((await load()).default)),
  );
  return shell === 'fish' ? fishScript(wordsOf(command), tools) : posixScript(shell, wordsOf(command), tools);
}

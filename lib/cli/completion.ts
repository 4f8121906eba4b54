// Shell completion. The scripts only ask the program, so they offer the project's own targets and tools.
import { basename } from 'node:path';
import { allFlags, ASK_FOR_COMPLETIONS, namesIn, SHELLS, type Command } from './command';
import { flagValues, oneOf, readCommandLine } from './flags';
import type { Reporter } from './reporter';

interface Offer {
  word: string;
  help?: string;
}

/** Set by the script for fish, which shows a description after a tab. */
const WANTS_HELP = 'DUAT_COMPLETION_HELP';

/** When the program offers nothing, each shell completes file names. */
const SCRIPTS: Record<(typeof SHELLS)[number], (programs: readonly string[]) => string> = {
  // Bash parts words at a colon, which the names of targets may have.
  bash: (programs) => `_duat_complete() {
  local words=("\${COMP_WORDS[@]:0:COMP_CWORD+1}") line="\${COMP_LINE:0:COMP_POINT}" done='' offer
  if [[ $line == *:* ]]; then
    read -ra words <<<"$line"
    [[ $line == *' ' ]] && words+=('')
    local current="\${words[\${#words[@]}-1]}"
    [[ $COMP_WORDBREAKS == *:* ]] && done="\${current%"\${current##*:}"}"
  fi
  COMPREPLY=()
  while IFS= read -r offer; do
    COMPREPLY+=("$(printf %q "\${offer#"$done"}")")
  done < <("\${words[0]}" ${ASK_FOR_COMPLETIONS} "\${words[@]}" 2>/dev/null)
}
${programs.map((name) => `complete -o default -F _duat_complete ${name}\n`).join('')}`,

  zsh: (programs) => `_duat_complete() {
  local -a offers
  offers=(\${(f)"$("$words[1]" ${ASK_FOR_COMPLETIONS} "\${(@)words[1,CURRENT]}" 2>/dev/null)"})
  if (( $#offers )); then compadd -- $offers; else _files; fi
}
${programs.map((name) => `compdef _duat_complete ${name}\n`).join('')}`,

  fish: (programs) => `function __duat_complete
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  set -l offers (env ${WANTS_HELP}=1 $words[1] ${ASK_FOR_COMPLETIONS} $words "$current" 2>/dev/null)
  if set -q offers[1]
    printf '%s\\n' $offers
  else
    __fish_complete_path "$current"
  end
end
${programs.map((name) => `complete -c ${name} -f -a '(__duat_complete)'\n`).join('')}`,
};

/** The script of a command that holds tools covers those too, after it and under their own names. */
export function completionScript({ name, tools }: Command, shell: string): string {
  return SCRIPTS[oneOf('-completion', shell, SHELLS)]([name, ...(tools?.keys() ?? [])]);
}

function subcommandsOf({ commands = {} }: Command): Offer[] {
  return Object.entries(commands).flatMap(([usage, { summary }]) =>
    namesIn(usage).map((word) => ({ word, help: summary })),
  );
}

async function offersFor(command: Command, before: string[], current: string, context: Reporter): Promise<Offer[]> {
  const loadTool = command.tools?.get(before[0] ?? '');
  if (loadTool) return offersFor((await loadTool()).default, before.slice(1), current, context);

  const grammar = { ...command, flags: allFlags(command) };
  const flags = Object.entries(grammar.flags).flatMap(([name, flag]) =>
    [name, ...(flag.aliases ?? [])].map((spelling) => ({ ...flag, word: `-${spelling}` })),
  );
  const previous = flags.find(({ word }) => word === before.at(-1)?.replace(/^--/, '-'));
  if (previous?.value) return previous.choices?.map((word) => ({ word })) ?? [];

  const line = readCommandLine(before, grammar);
  if (command.stopsParsing?.(line.args)) return [];
  if (current.startsWith('-')) return flags;
  if (command.commands && ['', 'help'].includes(line.args.join(' '))) return subcommandsOf(command);
  const values = flagValues(command.name, command.flags, line, context);
  const words = (await command.complete?.({ flags: values, args: line.args, context })) ?? [];
  return words.map((word) => ({ word }));
}

/** A line for each word that may finish the last of `words`. */
export async function completions(command: Command, words: readonly string[], context: Reporter): Promise<string> {
  const current = words.at(-1) ?? '';
  const before = words.slice(0, -1);
  if (basename(before[0] ?? '').startsWith(command.name)) before.shift();
  // A line that is being typed is often wrong, and so may a file be that is being edited.
  const offers = await offersFor(command, before, current, context).catch(() => []);
  return offers
    .filter(({ word }) => word.startsWith(current) && !/\p{Cc}/u.test(word))
    .map(({ word, help }) => (help && context.env[WANTS_HELP] ? `${word}\t${help}\n` : `${word}\n`))
    .join('');
}

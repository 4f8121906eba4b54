// Warnings of typed flags that have no effect. They are no errors, because scripts that type such flags must keep working.
// No warning shows a value, which may be a secret.
import { namesIn, type Command, type IdleFlags, type Subcommand } from './command';
import { toBoolean, type CommandLine, type Flag, type Flags, type FlagValues } from './flags';

/** Whether a value that was typed gives way to another. */
function losesValue(flag: Flag, values: readonly string[]): boolean {
  if (flag.repeats) return false;
  const meanings = flag.value ? values : values.map(toBoolean);
  return new Set<unknown>(meanings).size > 1;
}

/** Scripts pass on their own settings as `-push=$PUSH` or `-t "$FILES"`, which often ask for nothing. */
function asksForSomething(flag: Flag, values: readonly string[]): boolean {
  if (flag.value) return (flag.repeats ? values : values.slice(-1)).some(Boolean);
  return flag.mayBeUnset === true || toBoolean(values.at(-1) ?? '') !== (flag.default ?? false);
}

/** The flags that belong to other subcommands than the one that is run. */
function flagsOfOthers({ commands = {}, flags, defaultCommand }: Command, args: readonly string[]): IdleFlags[] {
  const name = args[0] ?? defaultCommand ?? '';
  const usages = Object.entries(commands);
  const [, own] = usages.find(([usage]) => namesIn(usage).includes(name)) ?? [];
  if (!own?.flags) return [];
  const used = [...own.flags, ...(own.unlistedFlags ?? [])];
  const takes = (subcommand: Subcommand, flag: string): boolean => subcommand.flags?.includes(flag) === true;
  return Object.keys(flags)
    .filter((flag) => !used.includes(flag))
    .map((flag) => {
      const takers = usages.filter(([, each]) => takes(each, flag)).flatMap(([usage]) => namesIn(usage));
      return { when: true, flags: [flag], reason: `by ${name}; it goes with ${takers.join(', ')}` };
    });
}

/** At most one warning for each flag. Only the command line counts: a job's environment serves many commands. */
export function warningsOfIgnoredFlags(command: Command, line: CommandLine, flags: FlagValues<Flags>): string[] {
  const { args, typed } = line;
  const idle = [...flagsOfOthers(command, args), ...(command.idleFlags?.({ flags, args }) ?? [])];
  return [...typed].flatMap(([name, values]) => {
    const flag = command.flags[name];
    if (!flag) return [];
    const rule = idle.find((each) => each.when && each.flags.includes(name));
    if (rule) return asksForSomething(flag, values) ? `-${name} is not used ${rule.reason}` : [];
    return losesValue(flag, values) ? `-${name} is given more than once, and only its last value counts` : [];
  });
}

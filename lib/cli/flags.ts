import parse from 'yargs-parser';
import type { Context } from '../system/context';
import { excerpt, UsageError } from '../system/errors';
import { didYouMean } from '../system/suggest';

export interface Flag {
  help: string;
  /** What the help calls the value, such as `FILE`. A flag without one is a switch. */
  value?: string;
  /** The values that a shell completes. */
  choices?: readonly string[];
  /** The flag may be given several times. */
  repeats?: true;
  default?: string | boolean;
  aliases?: readonly string[];
  /** The Go original had this flag, so its bare upper-case name is read from the environment too. */
  readsBareVariable?: true;
  /** Whether a bare variable's value can be meant for this flag, rather than for another program. */
  fits?(value: string, context: Context): boolean;
}

export type Flags = Readonly<Record<string, Flag>>;

type ValueOf<F extends Flag> = F extends { repeats: true }
  ? string[]
  : F extends { value: string }
    ? F extends { default: string }
      ? string
      : string | undefined
    : boolean;

export type FlagValues<F extends Flags> = { [Name in keyof F]: ValueOf<F[Name]> };

export interface Grammar {
  /** The tool's name, which prefixes its environment variables. */
  name: string;
  flags: Flags;
  /** Given the arguments so far, whether the rest of the line is for another program, and so holds no flags of ours. */
  stopsParsing?(args: readonly string[]): boolean;
}

/** What was typed: each flag's values under its main name, and the other arguments. */
export interface CommandLine {
  typed: Map<string, string[]>;
  args: string[];
}

/** A negative number is an argument. */
const SPELLING = /^(?!-\d+(?:\.\d+)?$)--?([^=]+)(?:=([^]*))?$/;

const AS_IN_GO = {
  'boolean-negation': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  'nargs-eats-options': true,
  'parse-numbers': false,
  'short-option-groups': false,
};

const namesOf = (name: string, flag: Flag): string[] => [name, ...(flag.aliases ?? [])];

export const variableName = (...parts: string[]): string => parts.join('_').replaceAll('-', '_').toUpperCase();

function toBoolean(text: string): boolean | undefined {
  if (/^(?:1|t|true)$/i.test(text)) return true;
  return /^(?:0|f|false)$/i.test(text) ? false : undefined;
}

/**
 * Parts the flags from the arguments. Each switch is given its value here: left to itself, yargs would let a switch
 * swallow a following "true", read `-r=1` as false, and take `-1.5` for a flag.
 */
function separate(argv: readonly string[], grammar: Grammar): { flagWords: string[]; args: string[] } {
  const flags = Object.entries(grammar.flags);
  const known = new Map(flags.flatMap(([name, flag]) => namesOf(name, flag).map((spelled) => [spelled, flag])));
  const rest = [...argv];
  const flagWords: string[] = [];
  const args: string[] = [];
  while (rest.length > 0 && !grammar.stopsParsing?.(args)) {
    const word = rest.shift() ?? '';
    if (word === '--') break;
    const [, spelled, attached] = SPELLING.exec(word) ?? [];
    if (spelled === undefined) {
      args.push(word);
      continue;
    }
    const flag = known.get(spelled);
    if (!flag) throw new UsageError(`unknown flag -${excerpt(spelled)}${didYouMean(spelled, known.keys(), '-')}`);
    if (attached !== undefined) flagWords.push(word);
    else if (!flag.value) flagWords.push(`${word}=true`);
    else if (rest.length > 0) flagWords.push(word, rest.shift() ?? '');
    else throw new UsageError(`-${spelled} needs a value`);
  }
  return { flagWords, args: [...args, ...rest] };
}

export function readCommandLine(argv: readonly string[], grammar: Grammar): CommandLine {
  const { flagWords, args } = separate(argv, grammar);
  if (flagWords.length === 0) return { typed: new Map(), args };
  const names = Object.keys(grammar.flags);
  const parsed = parse(flagWords, {
    string: names,
    narg: Object.fromEntries(names.map((name) => [name, 1])),
    alias: Object.fromEntries(names.map((name) => [name, [...(grammar.flags[name]?.aliases ?? [])]])),
    configuration: AS_IN_GO,
  });
  const given = names.filter((name) => name in parsed);
  return { typed: new Map(given.map((name) => [name, [parsed[name] as string | string[]].flat()])), args };
}

/** The first source that sets a flag: the command line, `TOOL_FLAG`, then the bare name. Empty means unset. */
function findSetting(
  tool: string,
  name: string,
  flag: Flag,
  line: CommandLine,
  context: Context,
): [string, string[]] | undefined {
  const typed = line.typed.get(name);
  if (typed) return [`-${name}`, typed];
  for (const variable of namesOf(name, flag).map((spelled) => variableName(tool, spelled))) {
    const value = context.env[variable];
    if (value) return [variable, [value]];
  }
  for (const variable of flag.readsBareVariable ? namesOf(name, flag).map((spelled) => variableName(spelled)) : []) {
    const value = context.env[variable];
    const fits = value && (flag.value ? (flag.fits?.(value, context) ?? true) : toBoolean(value) !== undefined);
    if (fits) return [variable, [value]];
  }
  return undefined;
}

export function flagValues<F extends Flags>(
  tool: string,
  flags: F,
  line: CommandLine,
  context: Context,
): FlagValues<F> {
  const entries = Object.entries(flags).map(([name, flag]) => {
    const [source, values = []] = findSetting(tool, name, flag, line, context) ?? [];
    const last = values.at(-1);
    if (flag.value) return [name, flag.repeats ? values : (last ?? flag.default)];
    const on = last === undefined ? (flag.default ?? false) : toBoolean(last);
    if (on === undefined) throw new UsageError(`${source} takes true or false, not "${excerpt(last ?? '')}"`);
    return [name, on];
  });
  return Object.fromEntries(entries) as FlagValues<F>;
}

/** The items of a comma list. */
export function commaList(text: string | undefined): string[] {
  return (text ?? '')
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

/** The choice that a flag's value names, in any letter case. */
export function oneOf<const T extends string>(flag: string, value: string, choices: readonly T[]): T {
  const choice = choices.find((name) => name === value.toLowerCase());
  if (choice) return choice;
  throw new UsageError(
    `${flag} takes ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}, not "${excerpt(value)}"`,
  );
}

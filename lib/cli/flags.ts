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
  /** A switch that is neither on nor off until it is given. */
  mayBeUnset?: true;
  aliases?: readonly string[];
  /** The Go original had this flag, so its bare upper-case name is read from the environment too. */
  readsBareVariable?: true;
  /** Whether a bare variable's value can be meant for this flag, rather than for another program. */
  fits?(value: string, context: Context): boolean;
  /** The same for `TOOL_FLAG`, where scripts have long used that name for something of their own. */
  fitsPrefixed?(value: string, context: Context): boolean;
}

export type Flags = Readonly<Record<string, Flag>>;

type ValueOf<F extends Flag> = F extends { repeats: true }
  ? string[]
  : F extends { value: string }
    ? F extends { default: string }
      ? string
      : string | undefined
    : F extends { mayBeUnset: true }
      ? boolean | undefined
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
  /** How many of them stand before `--`, if that is there. */
  dashesAt?: number;
}

/** `-name`, `--name` or either with `=value`. A negative number is not a flag. */
const FLAG = /^(?!-\d+(?:\.\d+)?$)--?([^=]+)(=[^]*)?$/;

/** No command line can hold a NUL, so one in front of a word marks it as plain text for yargs-parser. */
const AS_TEXT = '\0';

const AS_IN_GO = {
  'boolean-negation': false,
  'camel-case-expansion': false,
  'dot-notation': false,
  'parse-numbers': false,
  'parse-positional-numbers': false,
  'short-option-groups': false,
};

const namesOf = (name: string, flag: Flag): string[] => [name, ...(flag.aliases ?? [])];

export const variableName = (...parts: string[]): string => parts.join('_').replaceAll('-', '_').toUpperCase();

export function toBoolean(text: string): boolean | undefined {
  if (/^(?:1|t|true)$/i.test(text)) return true;
  return /^(?:0|f|false)$/i.test(text) ? false : undefined;
}

function requireBoolean(source: string, text: string): boolean {
  const value = toBoolean(text);
  if (value === undefined) throw new UsageError(`${source} takes true or false, not "${excerpt(text)}"`);
  return value;
}

/**
 * Makes a line in Go's style unambiguous for yargs-parser. A switch gets its value, or it would swallow a following
 * "true". Values and arguments are marked as text, or `-notes -x` and `-1.5` would hold flags.
 */
function spellOut(
  argv: readonly string[],
  grammar: Grammar,
  known: ReadonlyMap<string, Flag>,
): { words: string[]; dashesAt?: number } {
  const args: string[] = [];
  let dashesAt: number | undefined;
  let isValue = false;
  let areFlagsOver = false;
  const words = argv.flatMap((word) => {
    if (isValue) {
      isValue = false;
      return AS_TEXT + word;
    }
    areFlagsOver ||= grammar.stopsParsing?.(args) === true;
    if (word === '--' && !areFlagsOver) {
      areFlagsOver = true;
      dashesAt = args.length;
      return [];
    }
    const [, name, attached] = (!areFlagsOver && FLAG.exec(word)) || [];
    if (name === undefined) {
      args.push(word);
      return AS_TEXT + word;
    }
    const flag = known.get(name);
    if (!flag) throw new UsageError(`unknown flag -${excerpt(name)}${didYouMean(name, known.keys(), '-')}`);
    isValue = attached === undefined && flag.value !== undefined;
    return attached === undefined && !isValue ? `${word}=true` : word;
  });
  return { words, dashesAt };
}

export function readCommandLine(argv: readonly string[], grammar: Grammar): CommandLine {
  // Most runs have no flag, and start sooner without the parser.
  if (!argv.some((word) => word.startsWith('-'))) return { typed: new Map(), args: [...argv] };
  const parse = require('yargs-parser') as typeof import('yargs-parser');
  const flags = Object.entries(grammar.flags);
  const known = new Map(flags.flatMap(([name, flag]) => namesOf(name, flag).map((spelled) => [spelled, flag])));
  const names = Object.keys(grammar.flags);
  const { words, dashesAt } = spellOut(argv, grammar, known);
  const { argv: parsed, error } = parse.detailed(words, {
    string: names,
    narg: Object.fromEntries(names.map((name) => [name, 1])),
    alias: Object.fromEntries(flags.map(([name, flag]) => [name, [...(flag.aliases ?? [])]])),
    configuration: AS_IN_GO,
  });
  // Only the last word can lack its value.
  if (error) throw new UsageError(`${argv.at(-1)?.replace(/^--/, '-')} needs a value`);
  const textsOf = (value: unknown): string[] => [value].flat().map((text) => String(text).replace(AS_TEXT, ''));
  const given = names.filter((name) => name in parsed);
  return { typed: new Map(given.map((name) => [name, textsOf(parsed[name])])), args: textsOf(parsed._), dashesAt };
}

/** Whether a switch that only the command line can set, such as -help, is on. */
export function isSwitchedOn({ typed }: CommandLine, name: string): boolean {
  const text = typed.get(name)?.at(-1);
  return text !== undefined && requireBoolean(`-${name}`, text);
}

/** The first source that sets a flag: the command line, `TOOL_FLAG`, then the bare name. Empty means unset. */
export function findSetting(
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
    if (value && (flag.fitsPrefixed?.(value, context) ?? true)) return [variable, [value]];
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
    const [source = '', values = []] = findSetting(tool, name, flag, line, context) ?? [];
    const last = values.at(-1);
    if (flag.value) return [name, flag.repeats ? values : (last ?? flag.default)];
    if (last !== undefined) return [name, requireBoolean(source, last)];
    return [name, flag.mayBeUnset ? undefined : (flag.default ?? false)];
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

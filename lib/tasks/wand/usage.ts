// How targets are shown, and how a command line's words become calls.
import { excerpt, UsageError } from '../../system/errors';
import { looksSecret } from '../secrets';
import type { Alternative, Kind, Parameter } from './parameters';
import type { Target, Targets } from './targets';

export interface Call {
  target: Target;
  args: unknown[];
}

const KINDS: Record<Kind, { wanted: string; read(word: string): Alternative['value'] }> = {
  number: {
    wanted: 'a number',
    read: (word) => (word.trim() && Number.isFinite(Number(word)) ? Number(word) : undefined),
  },
  boolean: {
    wanted: 'true or false',
    read: (word) => (/^(?:1|t|true|0|f|false)$/i.test(word) ? /^[1t]/i.test(word) : undefined),
  },
  string: { wanted: 'a text', read: (word) => word },
};

const described = (takes: readonly Alternative[], kindAs: (kind: Kind) => string): string[] => [
  ...new Set(takes.map(({ kind, value }) => String(value ?? kindAs(kind)))),
];

function parametersOf({ signature }: Target): string[] {
  return signature().parameters.map(({ name, takes, optional, rest }) => {
    const type = described(takes, String).join('|');
    const text = `${name}${type === 'string' ? '' : `:${type}`}${rest ? '…' : ''}`;
    return optional ? `[${text}]` : `<${text}>`;
  });
}

const usageOf = (target: Target): string => ['wand', target.name, ...parametersOf(target)].join(' ');

function firstSentence(doc: string): string {
  const [paragraph = ''] = doc.split(/\n\s*\n|(?:^|\n)\s*@/);
  const text = paragraph.replace(/\s+/g, ' ');
  return /^.*?(?<!\b(?:e\.g|i\.e|vs))[.!?](?= |$)/.exec(text)?.[0] ?? text;
}

/** `comments` are those of the wandfiles themselves. */
export function listing({ all, fallback }: Targets, comments: readonly string[]): string[] {
  const rows = all.map(
    (target) => [target.name + (target === fallback ? '*' : ''), firstSentence(target.signature().doc)] as const,
  );
  const width = Math.max(...rows.map(([name]) => name.length));
  return [
    ...comments.flatMap((comment) => [comment, '']),
    'Targets:',
    ...rows.map(([name, summary]) => `  ${name.padEnd(width)}  ${summary}`.trimEnd()),
    ...(fallback ? ['', '* the default'] : []),
  ];
}

export function helpFor(target: Target): string {
  const aliases = target.aliases.length > 0 && `Aliases: ${target.aliases.join(', ')}`;
  return [target.signature().doc, `Usage: ${usageOf(target)}`, aliases].filter(Boolean).join('\n\n');
}

/** Of a union, a word becomes the first that it fits: a number, a boolean, a string. */
function convert(word: string, { name, takes }: Parameter, target: Target): unknown {
  for (const [kind, reader] of Object.entries(KINDS)) {
    const value = reader.read(word);
    if (value !== undefined && takes.some((each) => each.kind === kind && (each.value ?? value) === value))
      return value;
  }
  const wanted = described(takes, (kind) => KINDS[kind].wanted).join(' or ');
  throw new UsageError(`${name} takes ${wanted}, not "${excerpt(word)}", in: ${usageOf(target)}`);
}

/**
 * Avoids parsing the wandfile for a target that plainly needs no arguments. A wrapper's `...args` may hide required
 * ones.
 */
const mayNeedArguments = ({ task }: Target): boolean => task.length > 0 || /^[^)]*\(\s*\.{3}/.test(String(task));

/** A required parameter takes the next word, whatever it is. An optional one takes it unless it names a target. */
export function callsOf(targets: Targets, words: readonly string[]): Call[] {
  const rest = words.length === 0 && targets.fallback ? [targets.fallback.name] : [...words];
  const calls: Call[] = [];
  for (let name = rest.shift(); name !== undefined; name = rest.shift()) {
    const target = targets.require(name);
    const args: unknown[] = [];
    const isArgument = (): boolean => rest[0] !== undefined && !targets.find(rest[0]);
    for (const parameter of mayNeedArguments(target) || isArgument() ? target.signature().parameters : []) {
      if (!parameter.optional && rest.length === 0)
        throw new UsageError(`${target.name} needs ${parameter.name}, in: ${usageOf(target)}`);
      if (!parameter.optional || isArgument()) args.push(convert(rest.shift() ?? '', parameter, target));
      else if (!parameter.rest) args.push(undefined);
      while (parameter.rest && isArgument()) args.push(convert(rest.shift() ?? '', parameter, target));
    }
    calls.push({ target, args });
  }
  return calls;
}

/** The values of parameters with names such as `token`. */
export function secretArguments({ target, args }: Call): string[] {
  if (args.length === 0) return [];
  const { parameters } = target.signature();
  const isSecret = (index: number): boolean => looksSecret((parameters[index] ?? parameters.at(-1))?.name ?? '');
  return args.filter((arg, index): arg is string => typeof arg === 'string' && isSecret(index));
}

// How targets are shown, and how a command line's words become calls.
import { excerpt, UsageError } from '../../system/errors';
import type { Parameter } from './signatures';
import type { Target, Targets } from './targets';

export interface Call {
  target: Target;
  args: unknown[];
}

function parametersOf({ signature }: Target): string[] {
  return signature().parameters.map(({ name, type, choices, optional, rest }) => {
    const text = `${name}${choices ? `:${choices.join('|')}` : type === 'string' ? '' : `:${type}`}${rest ? '…' : ''}`;
    return optional ? `[${text}]` : `<${text}>`;
  });
}

const usageOf = (target: Target): string => ['wand', target.name, ...parametersOf(target)].join(' ');

function firstSentence(doc: string): string {
  const [paragraph = ''] = doc.split(/\n\s*\n|(?:^|\n)\s*@/);
  const text = paragraph.replace(/\s+/g, ' ');
  return /^.*?(?<!\b(?:e\.g|i\.e|vs))[.!?](?= |$)/.exec(text)?.[0] ?? text;
}

export function listing({ all, fallback }: Targets): string[] {
  const rows = all.map(
    (target) => [target.name + (target === fallback ? '*' : ''), firstSentence(target.signature().doc)] as const,
  );
  const width = Math.max(...rows.map(([name]) => name.length));
  return [
    'Targets:',
    ...rows.map(([name, summary]) => `  ${name.padEnd(width)}  ${summary}`.trimEnd()),
    ...(fallback ? ['', '* the default'] : []),
  ];
}

export function helpFor(target: Target): string {
  const aliases = target.aliases.length > 0 && `Aliases: ${target.aliases.join(', ')}`;
  return [target.signature().doc, `Usage: ${usageOf(target)}`, aliases].filter(Boolean).join('\n\n');
}

function convert(word: string, { name, type, choices }: Parameter, target: Target): unknown {
  const refuse = (wanted: string): never => {
    throw new UsageError(`${name} takes ${wanted}, not "${excerpt(word)}", in: ${usageOf(target)}`);
  };
  if (choices && !choices.includes(word)) refuse(choices.join(' or '));
  if (type === 'number') return word.trim() && Number.isFinite(Number(word)) ? Number(word) : refuse('a number');
  if (type === 'boolean') return /^(?:1|t|true|0|f|false)$/i.test(word) ? /^[1t]/i.test(word) : refuse('true or false');
  return word;
}

/** A required parameter takes the next word, whatever it is. An optional one takes it unless it names a target. */
export function callsOf(targets: Targets, words: readonly string[]): Call[] {
  const rest = words.length === 0 && targets.fallback ? [targets.fallback.name] : [...words];
  const calls: Call[] = [];
  for (let name = rest.shift(); name !== undefined; name = rest.shift()) {
    const [target, args] = [targets.require(name), [] as unknown[]];
    const isArgument = (): boolean => rest[0] !== undefined && !targets.find(rest[0]);
    for (const parameter of target.task.length > 0 || isArgument() ? target.signature().parameters : []) {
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

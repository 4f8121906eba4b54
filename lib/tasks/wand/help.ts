// How targets and their arguments are shown.
import type { Alternative, Kind, Parameter } from './source/parameters';
import type { Target, Targets } from './targets';

/** Each value that the alternatives allow, or else its kind. */
export const describeValues = (takes: readonly Alternative[], kindAs: (kind: Kind) => string): string[] => [
  ...new Set(takes.map(({ kind, value }) => String(value ?? kindAs(kind)))),
];

function describeOption({ name, takes, optional, isList }: Parameter): string {
  const text = `${name}=${describeValues(takes, String).join('|')}${isList ? ',…' : ''}`;
  return optional ? `[${text}]` : `<${text}>`;
}

function describeParameter(parameter: Parameter): string[] {
  const { name, takes, optional, rest, isList, options } = parameter;
  if (options) return [...options.named.map(describeOption), ...(options.others ? ['[NAME=VALUE…]'] : [])];
  const type = describeValues(takes, String).join('|');
  const text = `${name}${type === 'string' || !type ? '' : `:${type}`}${isList ? ',' : ''}${rest || isList ? '…' : ''}`;
  return [optional ? `[${text}]` : `<${text}>`];
}

const parametersOf = (target: Target): string[] => target.signature().parameters.flatMap(describeParameter);

export const usageOf = (target: Target): string => ['wand', target.name, ...parametersOf(target)].join(' ');

function firstSentence(doc: string): string {
  const [paragraph = ''] = doc.split(/\n\s*\n|(?:^|\n)\s*@/);
  const text = paragraph.replace(/\s+/g, ' ');
  return /^.*?(?<!\b(?:e\.g|i\.e|vs))[.!?](?= |$)/.exec(text)?.[0] ?? text;
}

/** `comments` are those of the wandfiles themselves. */
export function listing({ all, fallback }: Targets, comments: readonly string[]): string[] {
  const rows = all.map((target) => ({
    name: target.name + (target === fallback ? '*' : ''),
    about: [firstSentence(target.signature().doc), parametersOf(target).join(' ')].filter(Boolean).join('  '),
  }));
  const width = Math.max(...rows.map(({ name }) => name.length));
  return [
    ...comments.flatMap((comment) => [comment, '']),
    'Targets:',
    ...rows.map(({ name, about }) => `  ${name.padEnd(width)}  ${about}`.trimEnd()),
    ...(fallback ? ['', '* the default'] : []),
  ];
}

export function helpFor(target: Target): string {
  const aliases = target.aliases.length > 0 && `Aliases: ${target.aliases.join(', ')}`;
  return [target.signature().doc, `Usage: ${usageOf(target)}`, aliases].filter(Boolean).join('\n\n');
}

// Writes the page of stencil's functions from their tables: npm run functions -- [FILE]
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { addTo } from '../lib/system/collections';
import { signatureReader } from '../lib/tasks/wand/source/signatures';
import { GROUPS } from '../lib/template/functions';
import type { Functions } from '../lib/template/model/callable';
import type { Callable } from '../lib/template/model/value';
import { ROOT } from './paths';

const OPENING = `# stencil's functions

<!-- Written by "npm run functions". -->

This page gives each function's arguments, in their order. [Sprig's manual](https://masterminds.github.io/sprig/) says what most of them do, and [Go's](https://pkg.go.dev/text/template#hdr-Functions) has the rest of the language's own. [The stencil page](stencil.md#the-go-engine) covers those that neither has.

A value from a pipe becomes the last argument, so \`.name | trunc 8\` is \`trunc 8 .name\`. An argument with no type may be anything. One that ends in \`…\` may be repeated or left out.
`;

const signatureOf = signatureReader(new Map());

/** Where the code's own names for the parameters would tell a reader nothing. */
const BETTER_NAMES: Record<string, string> = { bytes: 'text', fresh: 'new', unwanted: 'remove', most: 'limit' };
const WRITTEN_OUT: Record<string, string> = {
  default: '`fallback` `value`',
  dict: '`key` `value` `key` `value…`',
  dig: '`keys:string…` `fallback` `dict`',
  getenv: '`name:string`, and perhaps `fallback`',
  round: '`value` `places:int`, and perhaps `threshold:float64`',
};

/** Go's names for the types are long. */
function typeName(type: string): string {
  if (type.startsWith('map[')) return 'dict';
  if (type.startsWith('[]')) return 'list';
  return type.startsWith('interface') ? '' : type.replace(/^a |^time\./, '').toLowerCase();
}

/** The names are those of the function's own parameters. */
function argumentsOf({ params, rest, run }: Callable): string {
  const names = signatureOf(run, '').parameters.map(({ name }) => name.replace(/\d+$/, ''));
  const all = rest ? [...params, rest] : params;
  const described = all.map(({ type }, index) => {
    const own = names[index] ?? 'value';
    const name = BETTER_NAMES[own] ?? own;
    const text = [name, typeName(type)].filter((part, i) => part && (i === 0 || part !== name)).join(':');
    return `\`${text}${index === params.length ? '…' : ''}\``;
  });
  return described.join(' ');
}

/** Functions with the same arguments share a row. */
function tableOf(functions: Functions): string {
  const rows = new Map<string, string[]>();
  for (const [name, callable] of Object.entries(functions))
    addTo(rows, WRITTEN_OUT[name] ?? argumentsOf(callable), `\`${name}\``);
  const lines = [...rows].map(([args, names]) => `| ${names.join(' ')} | ${args || 'None'} |`);
  return ['| Functions | Arguments |', '|---|---|', ...lines].join('\n');
}

const sections = GROUPS.map(([title, load]) => `## ${title}\n\n${tableOf(load())}\n`);
writeFileSync(process.argv[2] ?? join(ROOT, 'docs', 'stencil-functions.md'), [OPENING, ...sections].join('\n'));

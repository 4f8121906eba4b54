// From a module's source to a function, with every line still at its number.
import { compileFunction } from 'node:vm';
import type { Program } from '@babel/types';
import { reasonOf } from '../../system/errors';
import { TaskError } from '../errors';

const SCOPE = ['exports', 'require', 'module', '__filename', '__dirname', '__meta'];

/** How Sucrase's output shows an `export const a = 1, b = 2`, of which it declares only the first. */
const SEVERAL_EXPORTS = /; exports\.[\w$]+ = [\w$]+\s*,/;

export function syntaxOf(source: string): Program {
  const { parse } = require('@babel/parser') as typeof import('@babel/parser');
  return parse(source, { sourceType: 'module', plugins: ['typescript'], errorRecovery: true }).program;
}

function oneExportEach(source: string): string {
  const cuts = syntaxOf(source).body.flatMap((node) => {
    if (node.type !== 'ExportNamedDeclaration' || node.declaration?.type !== 'VariableDeclaration') return [];
    const { kind, declarations } = node.declaration;
    return declarations.slice(1).map(({ start }, i) => ({ kind, from: declarations[i]?.end ?? 0, to: start ?? 0 }));
  });
  return cuts.reduceRight(
    (text, { kind, from, to }) =>
      `${text.slice(0, from)}; export ${kind} ${text.slice(from, to).replace(/[^\n]/g, '')}${text.slice(to)}`,
    source,
  );
}

function transform(path: string, source: string): string {
  const sucrase = require('sucrase') as typeof import('sucrase');
  try {
    return sucrase
      .transform(source, {
        transforms: /ts$/.test(path) ? ['typescript', 'imports'] : ['imports'],
        disableESTransforms: true,
      })
      .code.replace(/^#!/, '//');
  } catch (error) {
    const { line = 1, column = 1 } = (error as { loc?: { line: number; column: number } }).loc ?? {};
    throw new TaskError(`${path}:${line}:${column}: ${reasonOf(error).replace(/ \(\d+:\d+\)$/, '')}`, { cause: error });
  }
}

/** The later forms are for `import.meta` and top-level await. Their own function lets a module declare `__dirname`. */
export function compile(path: string, source: string): { code: string; run: (...scope: unknown[]) => unknown } {
  const first = transform(path, source);
  const code = SEVERAL_EXPORTS.test(first) ? transform(path, oneExportEach(source)) : first;
  const withMeta = code.replace(/\bimport\.meta\b/g, '__meta');
  const forms: [string, string][] = [
    [code, code],
    [withMeta, `"use strict"; return (() => {${withMeta}\n})()`],
    [withMeta, `"use strict"; return (async () => {${withMeta}\n})()`],
  ];
  let failure: unknown;
  for (const [inner, text] of forms) {
    try {
      return { code: inner, run: compileFunction(text, SCOPE, { filename: path }) as (...scope: unknown[]) => unknown };
    } catch (error) {
      failure = error;
    }
  }
  throw new TaskError(`${/^.*:\d+$/m.exec((failure as Error).stack ?? '')?.[0] ?? path}: ${reasonOf(failure)}`, {
    cause: failure,
  });
}

// From a module's source to a function, with every line still at its number.
import { compileFunction } from 'node:vm';
import type { Node, Program } from '@babel/types';
import { reasonOf } from '../../../system/errors';
import { lazy } from '../../../system/lazy';
import { TaskError } from '../../errors';

const SCOPE = ['exports', 'require', 'module', '__filename', '__dirname', '__meta'];

/** How Sucrase's output shows an `export const a = 1, b = 2`, of which it declares only the first. */
const SEVERAL_EXPORTS = /; exports\.[\w$]+ = [\w$]+\s*,/;

const STATIC_IMPORT = /(var _[\w$]* = |(?<![\w$.]|= ))require\(('[^'\n]*')\);/g;
const LATE_START = 'Promise.resolve().then(() => ';
const LATE_IMPORT = /Promise\.resolve\(\)\.then\(\(\) => (_interopRequireWildcard\d*)\(require\(/g;

export function syntaxOf(source: string): Program {
  const { parse } = require('@babel/parser') as typeof import('@babel/parser');
  return parse(source, { sourceType: 'module', plugins: ['typescript'], errorRecovery: true }).program;
}

export function childrenOf(node: Node): Node[] {
  const values = Object.values(node).flat() as (Node | null)[];
  return values.filter((value): value is Node => typeof value?.type === 'string');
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

/** Where `import.meta` stands as code, and not in a string or a comment. */
function metaRanges(node: Node): { start: number; end: number }[] {
  if (node.type === 'MetaProperty' && node.meta.name === 'import')
    return [{ start: node.start ?? 0, end: node.end ?? 0 }];
  return childrenOf(node).flatMap(metaRanges);
}

function replaceImportMeta(code: string): string {
  if (!/\bimport\s*\.\s*meta\b/.test(code)) return code;
  let replaced = code;
  for (const { start, end } of metaRanges(syntaxOf(code)).sort((a, b) => b.start - a.start)) {
    const lineBreaks = code.slice(start, end).replace(/[^\n]/g, '');
    replaced = `${replaced.slice(0, start)}__meta${lineBreaks}${replaced.slice(end)}`;
  }
  return replaced;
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

/** Sucrase makes a `require` of each import, and some packages only `import` can load. So the loader is waited for. */
function withWaitingImports(code: string, source: string, mayWait: boolean): string {
  const late = code.replace(LATE_IMPORT, (_, interop: string) => `${LATE_START}(require.later(${interop})(`);
  if (!mayWait) return late;
  // What the source itself holds is no work of Sucrase's.
  return late.replace(STATIC_IMPORT, (whole, start: string, specifier: string) =>
    source.includes(whole) ? whole : `${start}(await require.waiting(${specifier})).exports;`,
  );
}

/**
 * Code that does not compile as it is gets a function around it: for `import.meta`, its own `__dirname`, or a top-level
 * await. With `mayWait`, its imports are awaited.
 */
export function compile(
  path: string,
  source: string,
  mayWait: boolean,
): { code: string; run: (...scope: unknown[]) => unknown } {
  const first = transform(path, source);
  const plain = SEVERAL_EXPORTS.test(first) ? transform(path, oneExportEach(source)) : first;
  const code = withWaitingImports(plain, source, mayWait);
  const withMeta = lazy(() => replaceImportMeta(code));
  let failure: unknown;
  const waits = code.includes('(await require.waiting(');
  for (const wrapper of waits ? ['async ()'] : [undefined, '()', 'async ()']) {
    try {
      const inner = wrapper ? withMeta() : code;
      const text = wrapper ? `"use strict"; return (${wrapper} => {${inner}\n})()` : code;
      return { code: inner, run: compileFunction(text, SCOPE, { filename: path }) as (...scope: unknown[]) => unknown };
    } catch (error) {
      failure = error;
    }
  }
  throw new TaskError(`${/^.*:\d+$/m.exec((failure as Error).stack ?? '')?.[0] ?? path}: ${reasonOf(failure)}`, {
    cause: failure,
  });
}

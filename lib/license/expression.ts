// SPDX expressions.
import type parseSpdx from 'spdx-expression-parse';
import { currentId } from './catalog';

/** A licence with its exception, or two expressions joined. */
export type Expression = string | { left: Expression; conjunction: 'and' | 'or'; right: Expression };

const MAX_LENGTH = 2000;

function treeOf(node: parseSpdx.Info): Expression {
  if ('license' in node) return node.exception ? `${node.license} WITH ${node.exception}` : node.license;
  return { left: treeOf(node.left), conjunction: node.conjunction, right: treeOf(node.right) };
}

/** Undefined unless it is valid. Letter case, deprecated ids and Cargo's old `/` are forgiven. */
export function parseExpression(text: string): Expression | undefined {
  if (text.length > MAX_LENGTH) return undefined;
  const tidy = text
    .replaceAll('/', ' OR ')
    .replace(/[\w.+:-]+/g, (word) =>
      /^(?:and|or|with)$/i.test(word) ? word.toUpperCase() : (currentId(word) ?? word),
    );
  try {
    return treeOf((require('spdx-expression-parse') as typeof parseSpdx)(tidy.replace(/\s+/g, ' ').trim()));
  } catch {
    return undefined;
  }
}

export function formatExpression(expression: Expression, outerConjunction?: string): string {
  if (typeof expression === 'string') return expression;
  const { left, conjunction, right } = expression;
  const text = `${formatExpression(left, conjunction)} ${conjunction.toUpperCase()} ${formatExpression(right, conjunction)}`;
  return outerConjunction && outerConjunction !== conjunction ? `(${text})` : text;
}

/** The licences in a formatted expression, each once. */
export const licensesIn = (formatted: string): string[] => [
  ...new Set(formatted.replace(/[()]/g, '').split(/ (?:AND|OR) /)),
];

/** The same, without their exceptions. */
export const idsIn = (formatted: string): string[] =>
  licensesIn(formatted).map((license) => license.replace(/ WITH .*/, ''));

/** Whether one can comply with an expression by using only the licences that pass. */
export function satisfies(expression: Expression, passes: (license: string) => boolean): boolean {
  if (typeof expression === 'string') return passes(expression);
  const left = satisfies(expression.left, passes);
  const right = satisfies(expression.right, passes);
  return expression.conjunction === 'or' ? left || right : left && right;
}

function partsOf(expression: Expression, conjunction: 'and' | 'or'): Expression[] {
  if (typeof expression === 'string' || expression.conjunction !== conjunction) return [expression];
  return [...partsOf(expression.left, conjunction), ...partsOf(expression.right, conjunction)];
}

const joinAll = (parts: readonly Expression[], conjunction: 'and' | 'or'): Expression =>
  parts.reduce((left, right) => ({ left, conjunction, right }));

/**
 * All of several expressions, in alphabetical order, without those that follow from another: `A AND (A OR B)` is `A`.
 */
export function simplified(expressions: readonly Expression[]): Expression {
  const terms = expressions
    .flatMap((expression) => partsOf(expression, 'and'))
    .map((term) => new Map(partsOf(term, 'or').map((choice) => [formatExpression(choice), choice])));
  const followsFrom = (term: Map<string, Expression>, other: Map<string, Expression>): boolean =>
    [...other.keys()].every((choice) => term.has(choice));
  const needed = terms.filter(
    (term, i) => !terms.some((other, j) => followsFrom(term, other) && (other.size < term.size || j < i)),
  );
  const firstOf = (term: Map<string, Expression>): string => [...term.keys()].join();
  needed.sort((a, b) => (firstOf(a) < firstOf(b) ? -1 : 1));
  return joinAll(
    needed.map((term) => joinAll([...term.values()], 'or')),
    'and',
  );
}

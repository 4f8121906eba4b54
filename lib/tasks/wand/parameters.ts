// The values that a parameter takes, as far as its source tells without a type checker.
import type { Node, TSEnumDeclaration } from '@babel/types';
import { syntaxOf } from './compile';
import { nameOf, type Declarations } from './declarations';

export type Kind = 'string' | 'number' | 'boolean';

/** Any value of a kind, or just one. */
export interface Alternative {
  kind: Kind;
  value?: string | number | boolean;
}

export interface Parameter {
  name: string;
  takes: Alternative[];
  optional: boolean;
  rest: boolean;
}

/** A type that cannot be followed gets the word as it was typed. */
export const ANY_WORD: Alternative[] = [{ kind: 'string' }];

const MAX_DEPTH = 20;

function membersOf({ members }: TSEnumDeclaration, inner: (node: Node) => Alternative[]): Alternative[] {
  let next = 0;
  return members.flatMap(({ initializer }) => {
    const found = initializer ? inner(initializer) : [{ kind: 'number' as const, value: next }];
    next = Number(found[0]?.value) + 1;
    return found;
  });
}

/** The alternatives of a type or of a constant, through unions, lists and names. */
function alternatives(node: Node | null | undefined, file: Declarations, depth = 0): Alternative[] {
  if (!node || depth > MAX_DEPTH) return ANY_WORD;
  const inner = (next?: Node | null, declaredIn = file): Alternative[] => alternatives(next, declaredIn, depth + 1);
  const named = (space: 'type' | 'value', name: Node, otherwise?: Node): Alternative[] => {
    const [meant = otherwise, declaredIn] = file.meaning(space, nameOf(name)) ?? [];
    return inner(meant, declaredIn);
  };
  switch (node.type) {
    case 'TSUndefinedKeyword':
    case 'TSNullKeyword':
      return [];
    case 'TSNumberKeyword':
      return [{ kind: 'number' }];
    case 'TSBooleanKeyword':
      return [{ kind: 'boolean' }];
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return [{ kind: typeof node.value as Kind, value: node.value }];
    case 'UnaryExpression':
      if (node.operator === '!') return [{ kind: 'boolean' }];
      return [{ kind: 'number', ...(node.argument.type === 'NumericLiteral' && { value: -node.argument.value }) }];
    case 'BinaryExpression':
      if (node.operator === '+') return [node.left, node.right].flatMap((side) => widened(inner(side)));
      return [{ kind: /^(?:[=!]==?|[<>]=?)$/.test(node.operator) ? 'boolean' : 'number' }];
    case 'TSTypeAnnotation':
    case 'TSTypeAliasDeclaration':
    case 'TSParenthesizedType':
    case 'TSTypeOperator':
      return 'operator' in node && node.operator === 'keyof' ? ANY_WORD : inner(node.typeAnnotation);
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
      return inner(node.expression);
    case 'TSLiteralType':
      return inner(node.literal);
    case 'TSUnionType':
      return node.types.flatMap((each) => inner(each));
    case 'ArrayExpression':
      return node.elements.flatMap((each) => inner(each));
    case 'TSArrayType':
      return inner(node.elementType);
    case 'TSIndexedAccessType':
      return node.indexType.type === 'TSNumberKeyword' ? inner(node.objectType) : ANY_WORD;
    case 'TSEnumDeclaration':
      return membersOf(node, inner);
    case 'TSTypeQuery':
      return named('value', node.exprName);
    case 'Identifier':
      return named('value', node);
    case 'TSTypeReference':
      return named(
        'type',
        node.typeName,
        /Array$/.test(nameOf(node.typeName) ?? '') ? node.typeParameters?.params[0] : undefined,
      );
    default:
      return ANY_WORD;
  }
}

const widened = (found: Alternative[]): Alternative[] =>
  found.some(({ kind }) => kind === 'string') ? ANY_WORD : found.map(({ kind }) => ({ kind }));

function documentedType(text: string): Node | undefined {
  try {
    return syntaxOf(`type T = ${text.replace(/^\.{3}|^[?!]|=$/g, '')}`).body[0];
  } catch {
    return undefined;
  }
}

/** Where there is no annotation, JSDoc or the default value tells the type. */
export function parameterOf(node: Node, doc: string, file: Declarations): Parameter {
  const inner = node.type === 'AssignmentPattern' ? node.left : node;
  const name = nameOf(inner.type === 'RestElement' ? inner.argument : inner) ?? 'value';
  const [, documented = '', bracket] =
    [...doc.matchAll(/@param\s+\{([^}]*)\}\s+(\[?)(\w+)/g)].find((match) => match[3] === name) ?? [];
  const type = ('typeAnnotation' in inner && inner.typeAnnotation) || (documented && documentedType(documented));
  const takes = type
    ? alternatives(type, file)
    : widened(alternatives(node.type === 'AssignmentPattern' ? node.right : undefined, file));
  return {
    name,
    takes: takes.length > 0 ? takes : ANY_WORD,
    optional: node.type !== 'Identifier' || node.optional === true || Boolean(bracket) || documented.endsWith('='),
    rest: node.type === 'RestElement',
  };
}

// The values that a parameter takes, as far as its source tells without a type checker.
import type { Node, TSEnumDeclaration } from '@babel/types';
import { syntaxOf } from '../loading/compile';
import { type Declarations, type Meaning, nameOf } from './declarations';
import { isListType, objectShapeOf } from './shapes';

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
  /** It takes a list of what `takes` allows. */
  isList?: boolean;
  /** For an object: its members, and what any other name takes. A default that is computed is undefined. */
  options?: { named: Parameter[]; others?: Parameter; defaults?: Map<string, unknown> };
}

/** A type that cannot be followed gets the word as it was typed. */
export const ANY_WORD: Alternative[] = [{ kind: 'string' }];

const MAX_DEPTH = 20;

const NOT_A_WORD = /^(?:Readonly)?(?:Map|Set)$|^(?:Promise|AbortSignal|Function)$/;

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
    case 'TSFunctionType':
    case 'TSTupleType':
    case 'TSTypeLiteral':
    case 'TSInterfaceDeclaration':
    case 'ArrowFunctionExpression':
    case 'ObjectExpression':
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
      if (NOT_A_WORD.test(nameOf(node.typeName) ?? '') && !file.meaning('type', nameOf(node.typeName))) return [];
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

/** What a type allows or, without one, what a default value suggests. */
function valuesOf(type: Meaning | undefined, fallback?: Meaning): Pick<Parameter, 'takes' | 'isList'> {
  if (type) return { takes: alternatives(...type), isList: isListType(type) };
  const takes = fallback ? widened(alternatives(...fallback)) : [];
  const isList = fallback?.[0].type === 'ArrayExpression';
  const isNoWord = /^(?:ArrowFunction|Object)Expression$/.test(fallback?.[0].type ?? '');
  return { takes: takes.length > 0 || isNoWord ? takes : ANY_WORD, isList };
}

/** Undefined for anything but literals, and lists of them. */
function plainValue(node: Node | null, file: Declarations, depth = 0): unknown {
  if (!node || depth > MAX_DEPTH) return undefined;
  if (node.type === 'NullLiteral') return null;
  if (node.type === 'StringLiteral' || node.type === 'NumericLiteral' || node.type === 'BooleanLiteral')
    return node.value;
  if (node.type === 'TSAsExpression') return plainValue(node.expression, file, depth + 1);
  if (node.type !== 'ArrayExpression') return undefined;
  const items = node.elements.map((each) => plainValue(each, file, depth + 1));
  return items.includes(undefined) ? undefined : items;
}

/** The members of a parameter's default object, which may stand in a constant. */
function defaultsOf(fallback: Node | undefined, file: Declarations): Map<string, unknown> {
  const [node] = file.meaning('value', nameOf(fallback)) ?? [fallback];
  const properties = node?.type === 'ObjectExpression' ? node.properties : [];
  return new Map(
    properties.flatMap((each) =>
      each.type === 'ObjectProperty' ? [[nameOf(each.key) ?? '', plainValue(each.value, file)]] : [],
    ),
  );
}

/** The members that `{ race = false }` or `{ race: false }` shows. JSDoc may give their types. */
function membersShown(node: Node | undefined, doc: string, file: Declarations): Parameter[] {
  const properties = node?.type === 'ObjectPattern' || node?.type === 'ObjectExpression' ? node.properties : [];
  return properties.flatMap((property) => {
    if (property.type !== 'ObjectProperty') return [];
    const { key, value } = property;
    const fallback = value.type === 'AssignmentPattern' ? value.right : node?.type === 'ObjectExpression' && value;
    const documented = [...doc.matchAll(/@param\s+\{([^}]*)\}\s+\[?\w+\.(\w+)/g)].find(
      (match) => match[2] === nameOf(key),
    );
    const type = documented && documentedType(documented[1] ?? '');
    const values = valuesOf(type && [type, file], fallback ? [fallback, file] : undefined);
    return [{ name: nameOf(key) ?? '', optional: true, rest: false, ...values }];
  });
}

/** Undefined for a parameter that is no object. `left` is its name or pattern. */
function optionsOf(
  left: Node,
  type: Meaning | undefined,
  fallback: Node | undefined,
  doc: string,
  file: Declarations,
): Parameter['options'] {
  const anyName = (of?: Meaning): Parameter => ({ name: '', optional: true, rest: false, ...valuesOf(of) });
  const shape = type && objectShapeOf(type);
  if (shape) {
    const named = shape.members.map((member) => ({
      ...anyName(member.type),
      name: member.name,
      optional: member.optional,
    }));
    return { named, others: shape.others && anyName(shape.others), defaults: defaultsOf(fallback, file) };
  }
  if (left.type !== 'ObjectPattern' && fallback?.type !== 'ObjectExpression') return undefined;
  const named = membersShown(left.type === 'ObjectPattern' ? left : fallback, doc, file);
  const hasRest = left.type === 'ObjectPattern' && left.properties.at(-1)?.type === 'RestElement';
  return { named, others: named.length === 0 || hasRest ? anyName() : undefined, defaults: defaultsOf(fallback, file) };
}

/** Where there is no annotation, JSDoc or the default value tells the type. */
export function parameterOf(node: Node, doc: string, file: Declarations): Parameter {
  const [left, fallback] = node.type === 'AssignmentPattern' ? [node.left, node.right] : [node];
  const rest = left.type === 'RestElement';
  const name = nameOf(rest ? left.argument : left) ?? 'value';
  const [, documented = '', bracket] =
    [...doc.matchAll(/@param\s+\{((?:[^{}]|\{[^{}]*\})*)\}\s+(\[?)(\w+)/g)].find((match) => match[3] === name) ?? [];
  const annotation = ('typeAnnotation' in left && left.typeAnnotation) || (documented && documentedType(documented));
  const type: Meaning | undefined = annotation ? [annotation, file] : undefined;
  const { takes, isList } = valuesOf(type, fallback && [fallback, file]);
  const isMarkedOptional =
    ('optional' in left && left.optional === true) || Boolean(bracket) || documented.endsWith('=');
  return {
    name,
    // A wrapper's `...args: never[]` or tuple says nothing of the words.
    takes: rest && takes.length === 0 ? ANY_WORD : takes,
    optional: rest || fallback !== undefined || isMarkedOptional,
    rest,
    isList: !rest && (isList || left.type === 'ArrayPattern'),
    options: rest ? undefined : optionsOf(left, type, fallback, doc, file),
  };
}

// Whether a type is a list or an object, and what it holds.
import type { Node } from '@babel/types';
import { nameOf, type Declarations, type Meaning } from './declarations';

const MAX_DEPTH = 20;
const IS_EMPTY_TYPE = /^TS(?:Undefined|Null)Keyword$/;

interface Member {
  name: string;
  optional: boolean;
  type: Meaning | undefined;
}

interface ObjectShape {
  members: Member[];
  /** The type of any other name, where the object takes those. */
  others?: Meaning;
}

/** The type itself: without its annotation, parentheses, `readonly`, `| undefined` and names. */
function bareType([node, file]: Meaning, depth = 0): Meaning {
  if (depth > MAX_DEPTH) return [node, file];
  const inner = (next: Node): Meaning => bareType([next, file], depth + 1);
  if (/^TS(?:TypeAnnotation|ParenthesizedType|TypeAliasDeclaration)$/.test(node.type) && 'typeAnnotation' in node)
    return inner(node.typeAnnotation as Node);
  if (node.type === 'TSTypeOperator' && node.operator === 'readonly') return inner(node.typeAnnotation);
  const [only, second] = node.type === 'TSUnionType' ? node.types.filter(({ type }) => !IS_EMPTY_TYPE.test(type)) : [];
  if (only && !second) return inner(only);
  const meant = referenceIn(node) && file.meaning('type', referenceIn(node)?.name);
  return meant ? bareType(meant, depth + 1) : [node, file];
}

/** A type's name with its arguments, as in `Array<string>` or after `extends`. */
function referenceIn(node: Node): { name?: string; args: Node[] } | undefined {
  if (node.type !== 'TSTypeReference' && node.type !== 'TSExpressionWithTypeArguments') return undefined;
  const name = nameOf(node.type === 'TSTypeReference' ? node.typeName : node.expression);
  return { name, args: node.typeParameters?.params ?? [] };
}

export function isListType(type: Meaning): boolean {
  const [node] = bareType(type);
  return node.type === 'TSArrayType' || /^(?:Readonly)?Array$/.test(referenceIn(node)?.name ?? '');
}

function shapeOfMembers(nodes: readonly Node[], file: Declarations): ObjectShape {
  const shape: ObjectShape = { members: [] };
  for (const node of nodes) {
    if (node.type !== 'TSPropertySignature' && node.type !== 'TSIndexSignature') continue;
    const type = node.typeAnnotation ? ([node.typeAnnotation, file] as const) : undefined;
    if (node.type === 'TSIndexSignature') shape.others = type;
    else shape.members.push({ name: nameOf(node.key) ?? '', optional: node.optional === true, type });
  }
  return shape;
}

/** Undefined for a type that is not known to be an object. */
export function objectShapeOf(type: Meaning, depth = 0): ObjectShape | undefined {
  const [node, file] = bareType(type);
  if (depth > MAX_DEPTH) return undefined;
  const inner = (next: Node): ObjectShape | undefined => objectShapeOf([next, file], depth + 1);
  // A part that cannot be followed may have any member.
  const joined = (parts: readonly Node[], own: ObjectShape[] = []): ObjectShape => {
    const shapes = [...own, ...parts.map((part) => inner(part) ?? { members: [], others: [part, file] as const })];
    return { members: shapes.flatMap(({ members }) => members), others: shapes.find(({ others }) => others)?.others };
  };
  if (node.type === 'TSTypeLiteral') return shapeOfMembers(node.members, file);
  if (node.type === 'TSInterfaceDeclaration') return joined(node.extends ?? [], [shapeOfMembers(node.body.body, file)]);
  // `string & {}` is a text.
  if (node.type === 'TSIntersectionType')
    return node.types.some(({ type }) => type.endsWith('Keyword')) || !node.types.some(inner)
      ? undefined
      : joined(node.types);

  const { name, args: [first, second] = [] } = referenceIn(node) ?? {};
  if (name === 'Record' && second) return { members: [], others: [second, file] };
  const shape = first && /^(?:Partial|Readonly|Required|Pick|Omit)$/.test(name ?? '') ? inner(first) : undefined;
  if (!shape || name === 'Readonly' || name === 'Required') return shape;
  return { ...shape, members: shape.members.map((member) => ({ ...member, optional: true })) };
}

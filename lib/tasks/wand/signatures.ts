// What the source says of a function: its doc comment and the types of its parameters.
import type { Function as FunctionNode, Node } from '@babel/types';
import type { TaskFunction } from '../run';
import { syntaxOf } from './compile';
import type { Loaded } from './loader';

export interface Parameter {
  name: string;
  type: 'string' | 'number' | 'boolean';
  /** The values of a union of literals. */
  choices?: string[];
  optional: boolean;
  rest: boolean;
}

export interface Signature {
  doc: string;
  parameters: Parameter[];
}

interface Declared {
  node: FunctionNode;
  name?: string;
  doc: string;
}

interface Parsed {
  functions: Declared[];
  aliases: Map<string, Node>;
}

/** The nodes that a function's name and comment may be on, in place of the function itself. */
const WRAPPER = /^(?:Variable|Export|ObjectProperty|AssignmentExpression|ExpressionStatement|TSAs|TSSatisfies)/;

const nameOf = (node?: Node | null): string | undefined =>
  node?.type === 'Identifier' ? node.name : node?.type === 'StringLiteral' ? node.value : undefined;

/** A block comment, or a run of line comments, that ends just above the node. */
function docOf({ leadingComments, loc }: Node): string {
  const lines: string[] = [];
  let line = loc?.start.line ?? 0;
  for (const comment of leadingComments?.toReversed() ?? []) {
    if ((comment.loc?.end.line ?? 0) < line - 1) break;
    line = comment.loc?.start.line ?? 0;
    if (comment.type === 'CommentBlock') return comment.value.replace(/^[ \t]*\*+ ?/gm, '').trim();
    if (!/^\s*(?:eslint-|@ts-|prettier-)/.test(comment.value)) lines.unshift(comment.value.replace(/^ /, ''));
  }
  return lines.join('\n').trim();
}

function parse({ source }: Loaded): Parsed {
  const parsed: Parsed = { functions: [], aliases: new Map() };
  function visit(node: Node, name?: string, inherited = ''): void {
    const own = nameOf('id' in node ? node.id : 'key' in node ? node.key : undefined) ?? name;
    const doc = docOf(node) || inherited;
    if (node.type === 'TSTypeAliasDeclaration') parsed.aliases.set(node.id.name, node.typeAnnotation);
    if (/^(?:(?:Arrow)?Function(?:Declaration|Expression)|ObjectMethod)$/.test(node.type))
      parsed.functions.push({ node: node as FunctionNode, name: own, doc });
    for (const child of Object.values(node).flat() as (Node | null)[]) {
      if (typeof child?.type === 'string') visit(child, ...(WRAPPER.test(node.type) ? ([own, doc] as const) : []));
    }
  }
  visit(syntaxOf(source));
  return parsed;
}

/** The alternatives of a type, through unions, lists and the file's own aliases. */
function alternatives(type: Node | null | undefined, aliases: Map<string, Node>, depth = 0): Node[] {
  const inner = (node?: Node | null): Node[] => (depth < 20 ? alternatives(node, aliases, depth + 1) : []);
  if (type?.type === 'TSTypeAnnotation' || type?.type === 'TSParenthesizedType' || type?.type === 'TSTypeOperator')
    return inner(type.typeAnnotation);
  if (type?.type === 'TSUnionType') return type.types.flatMap(inner);
  if (type?.type === 'TSArrayType') return inner(type.elementType);
  if (type?.type === 'TSTypeReference')
    return inner(aliases.get(nameOf(type.typeName) ?? '') ?? type.typeParameters?.params[0]);
  return !type || /^TS(?:Undefined|Null)Keyword$/.test(type.type) ? [] : [type];
}

function parameterOf(node: Node, { doc }: Declared, aliases: Map<string, Node>): Parameter {
  const inner = node.type === 'AssignmentPattern' ? node.left : node;
  const name = nameOf(inner.type === 'RestElement' ? inner.argument : inner) ?? 'value';
  const types = alternatives('typeAnnotation' in inner ? inner.typeAnnotation : undefined, aliases);
  const literals = types.flatMap((type) =>
    type.type === 'TSLiteralType' && 'value' in type.literal ? [type.literal] : [],
  );
  const [, documented = '', bracket] =
    [...doc.matchAll(/@param\s+\{([^}]*)\}\s+(\[?)(\w+)/g)].find((match) => match[3] === name) ?? [];
  // Where there is no annotation, JSDoc or the default value tells the type.
  const kinds =
    types.length > 0
      ? types.map((type) => (type.type === 'TSLiteralType' ? type.literal : type).type)
      : [documented || (node.type === 'AssignmentPattern' ? node.right.type : '')];
  const isAll = (kind: RegExp): boolean => kinds.every((each) => kind.test(each));
  return {
    name,
    type: isAll(/Numeric|Number|Unary/i) ? 'number' : isAll(/Boolean/i) ? 'boolean' : 'string',
    choices:
      literals.length > 0 && literals.length === types.length ? literals.map(({ value }) => String(value)) : undefined,
    optional: node.type !== 'Identifier' || node.optional === true || Boolean(bracket) || documented.endsWith('='),
    rest: node.type === 'RestElement',
  };
}

/** The lines at which a text starts in some code. */
function linesOf(code: string, text: string): number[] {
  const lines: number[] = [];
  for (let at = code.indexOf(text); at >= 0; at = code.indexOf(text, at + 1))
    lines.push(code.slice(0, at).split('\n').length);
  return lines;
}

/** A function is traced to its source by its own text, so it may have been exported in any way, through any file. */
export function signatureReader(files: ReadonlyMap<string, Loaded>): (task: TaskFunction) => Signature {
  const parsed = new Map<Loaded, Parsed>();
  return (task) => {
    const candidates = [...files.values()].flatMap((file) => {
      const lines = linesOf(file.code, String(task));
      if (lines.length > 0 && !parsed.has(file)) parsed.set(file, parse(file));
      const { functions = [], aliases = new Map<string, Node>() } = parsed.get(file) ?? {};
      return functions
        .filter(({ node }) => lines.includes(node.loc?.start.line ?? 0))
        .map((declared) => ({ declared, aliases }));
    });
    const found = candidates.find(({ declared }) => declared.name === task.name) ?? candidates[0];
    if (!found)
      return {
        doc: '',
        parameters: Array.from({ length: task.length }, (_, i) => ({
          name: `arg${i + 1}`,
          type: 'string',
          optional: false,
          rest: false,
        })),
      };
    const { declared, aliases } = found;
    return {
      doc: declared.doc,
      parameters: declared.node.params
        .filter((node) => nameOf(node) !== 'this')
        .map((node) => parameterOf(node, declared, aliases)),
    };
  };
}

// What a source file declares: its functions with their comments, and the names that a type may refer to.
import type { Function as FunctionNode, Node } from '@babel/types';
import { lazy } from '../../../system/lazy';
import { childrenOf, syntaxOf } from '../loading/compile';
import { findLocal, readSource } from '../loading/loader';

export interface Declared<N extends Node = FunctionNode> {
  node: N;
  name?: string;
  doc: string;
}

/** A declaration, with the file in which the names that it uses are to be looked up. */
export type Meaning = readonly [Node, Declarations];

/** The nodes that a function's name and comment may be on, in place of the function itself. */
const HOLDER = /^(?:Variable|Export|ObjectProperty|AssignmentExpression|ExpressionStatement|TSAs|TSSatisfies)/;

export function nameOf(node?: Node | null): string | undefined {
  if (node?.type === 'Identifier') return node.name;
  return node?.type === 'StringLiteral' ? node.value : undefined;
}

/** The name that a declaration or an object's member gives. */
function declaredName(node: Node): string | undefined {
  if ('id' in node) return nameOf(node.id);
  return 'key' in node ? nameOf(node.key) : undefined;
}

export const isFunction = (node: Node): node is FunctionNode =>
  /^(?:(?:Arrow)?Function(?:Declaration|Expression)|ObjectMethod)$/.test(node.type);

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

export class Declarations {
  /** In the order of the file. */
  readonly functions: Declared[] = [];
  /** Calls whose result gets a name. */
  readonly calls: Declared<Node>[] = [];
  private readonly names = { type: new Map<string, Node>(), value: new Map<string, Node>() };
  private readonly imports = new Map<string, () => readonly [name: string, file?: Declarations]>();

  constructor(
    private readonly path: string,
    source: string,
  ) {
    const program = syntaxOf(source);
    this.visit(program);
    for (const node of program.body) this.declare(node);
  }

  /** What a name at the top of the file stands for, also when it comes from another of the project's files. */
  meaning(space: 'type' | 'value', name = '', hops = 5): Meaning | undefined {
    const own = this.names[space].get(name);
    if (own) return [own, this];
    const [importedName, file] = (hops > 0 && this.imports.get(name)?.()) || [];
    return file?.meaning(space, importedName, hops - 1);
  }

  private visit(node: Node, inheritedName?: string, inheritedDoc = ''): void {
    const name = declaredName(node) ?? inheritedName;
    const doc = docOf(node) || inheritedDoc;
    if (isFunction(node)) this.functions.push({ node, name, doc });
    if (node.type === 'CallExpression' && name) this.calls.push({ node, name, doc });
    for (const child of childrenOf(node)) {
      if (HOLDER.test(node.type)) this.visit(child, name, doc);
      else this.visit(child);
    }
  }

  private declare(node: Node): void {
    const { type, value } = this.names;
    if (node.type === 'ExportNamedDeclaration' && node.declaration) this.declare(node.declaration);
    if (node.type === 'TSTypeAliasDeclaration') type.set(node.id.name, node.typeAnnotation);
    if (node.type === 'TSInterfaceDeclaration') type.set(node.id.name, node);
    if (node.type === 'TSEnumDeclaration') for (const names of [type, value]) names.set(node.id.name, node);
    if (node.type === 'FunctionDeclaration' && node.id) value.set(node.id.name, node);
    for (const { id, init } of node.type === 'VariableDeclaration' ? node.declarations : [])
      if (id.type === 'Identifier' && init) value.set(id.name, init);
    if ((node.type !== 'ImportDeclaration' && node.type !== 'ExportNamedDeclaration') || !node.source) return;
    const specifier = node.source.value;
    const file = lazy(() => {
      const path = findLocal(this.path, specifier);
      return path && /[jt]s$/.test(path) ? new Declarations(path, readSource(path)) : undefined;
    });
    for (const each of node.specifiers) {
      if (each.type === 'ImportSpecifier')
        this.imports.set(each.local.name, () => [nameOf(each.imported) ?? '', file()]);
      if (each.type === 'ExportSpecifier')
        this.imports.set(nameOf(each.exported) ?? '', () => [each.local.name, file()]);
    }
  }
}

// The targets of a wandfile, as far as its text shows them. Completion must not run it.
import type { Node } from '@babel/types';
import { syntaxOf } from '../loading/compile';
import { isFunction, nameOf } from './declarations';
import { findLocal, readSource } from '../loading/loader';

/** A function, or an object with its members. */
type Shape = 'function' | Map<string, Shape>;

/** Guards against files and names that refer to one another. */
const MAX_DEPTH = 8;

class SourceFile {
  private readonly body: Node[];
  /** The names at the top of the file. */
  private readonly names = new Map<string, (depth: number) => Shape | undefined>();

  constructor(private readonly path: string) {
    this.body = syntaxOf(readSource(path)).body;
    for (const node of this.body) this.declare(node);
  }

  exports(depth: number): Map<string, Shape> {
    const found = new Map<string, Shape>();
    const add = (name: string | undefined, shape: Shape | undefined): void => {
      if (name && shape) found.set(name, shape);
    };
    for (const node of this.body) {
      if (node.type === 'ExportAllDeclaration') {
        for (const [name, shape] of this.exportsOf(node.source.value, depth)) add(name, shape);
      } else if (node.type === 'ExportDefaultDeclaration') {
        if (node.declaration.type === 'FunctionDeclaration') add(node.declaration.id?.name, 'function');
      } else if (node.type === 'ExportNamedDeclaration') {
        for (const [name, value] of declaredBy(node.declaration)) add(name, this.shapeOf(value, depth, name));
        const other = node.source ? this.exportsOf(node.source.value, depth) : undefined;
        for (const each of node.specifiers) {
          if (each.type !== 'ExportSpecifier') add(nameOf(each.exported), other);
          else add(nameOf(each.exported), other ? other.get(each.local.name) : this.shapeOf(each.local, depth));
        }
      } else if (node.type === 'ExpressionStatement' && node.expression.type === 'AssignmentExpression') {
        const [, isExport, name] = /^((?:module\.)?exports)(?:\.(\w+))?$/.exec(dottedName(node.expression.left)) ?? [];
        const shape = isExport ? this.shapeOf(node.expression.right, depth, name) : undefined;
        if (name) add(name, shape);
        else if (shape instanceof Map) for (const [member, inner] of shape) add(member, inner);
      }
    }
    return found;
  }

  private exportsOf(specifier: string, depth: number): Map<string, Shape> {
    const path = depth < MAX_DEPTH && findLocal(this.path, specifier);
    return path && /[jt]s$/.test(path) ? new SourceFile(path).exports(depth + 2) : new Map<string, Shape>();
  }

  private declare(node: Node): void {
    const declaration = node.type === 'ExportNamedDeclaration' ? node.declaration : node;
    for (const [name, value] of declaredBy(declaration))
      this.names.set(name, (depth) => this.shapeOf(value, depth, name));
    if (node.type !== 'ImportDeclaration') return;
    for (const each of node.specifiers) {
      this.names.set(each.local.name, (depth) => {
        const all = this.exportsOf(node.source.value, depth);
        return each.type === 'ImportSpecifier' ? all.get(nameOf(each.imported) ?? '') : all;
      });
    }
  }

  /** `name` is what the value is called: every member of `aliases` names a target. */
  private shapeOf(node: Node, depth: number, name?: string): Shape | undefined {
    if (depth > MAX_DEPTH) return undefined;
    if (isFunction(node)) return 'function';
    if (node.type === 'Identifier') return this.names.get(node.name)?.(depth + 1);
    if (node.type === 'TSAsExpression' || node.type === 'TSSatisfiesExpression')
      return this.shapeOf(node.expression, depth, name);
    // A call that is given a function is taken for a wrapper around it.
    if (node.type === 'CallExpression')
      return node.arguments.some((each) => this.shapeOf(each, depth + 1) === 'function') ? 'function' : undefined;
    if (node.type !== 'ObjectExpression') return undefined;
    const members = new Map<string, Shape>();
    for (const member of node.properties) {
      if (member.type === 'SpreadElement' || member.computed) continue;
      const value = member.type === 'ObjectProperty' ? member.value : member;
      const shape = name === 'aliases' ? 'function' : this.shapeOf(value, depth + 1);
      if (shape) members.set(nameOf(member.key) ?? '', shape);
    }
    return members;
  }
}

function declaredBy(node?: Node | null): [name: string, value: Node][] {
  if (node?.type === 'FunctionDeclaration' && node.id) return [[node.id.name, node]];
  if (node?.type !== 'VariableDeclaration') return [];
  return node.declarations.flatMap(({ id, init }) => (id.type === 'Identifier' && init ? [[id.name, init]] : []));
}

function dottedName(node: Node): string {
  return node.type === 'MemberExpression'
    ? `${dottedName(node.object)}.${nameOf(node.property)}`
    : (nameOf(node) ?? '');
}

function targetNames(members: Map<string, Shape>, prefix: string): string[] {
  return [...members].flatMap(([name, shape]) => {
    if (shape === 'function') return [prefix + name];
    return targetNames(shape, name === 'aliases' && !prefix ? '' : `${prefix}${name}:`);
  });
}

export function exportedNames(path: string): string[] {
  return targetNames(new SourceFile(path).exports(0), '').filter((name) => name !== 'default');
}

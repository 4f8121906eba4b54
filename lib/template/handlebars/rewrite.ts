// Rewrites Handlebars' syntax tree so that every lookup, call and print goes through a helper of ours.
// Handlebars then never touches a value itself, and a template cannot reach a JavaScript property.
import { didYouMean } from '../../system/suggest';
import { findFunction, foreignFunctionHint, functionNames } from '../functions';
import { describeSwap, type Argument } from '../functions/swapped-arguments';
import { encode } from '../model/bytes';
import { cite } from '../model/errors';
import { exactNumber } from '../model/numbers';
import type { Value } from '../model/value';

type Node = hbs.AST.Node;
type Path = hbs.AST.PathExpression;
type Call = hbs.AST.SubExpression;

/** What the helpers need to know of one place in a template. They are given its number. */
export interface Site {
  place: hbs.AST.Position;
  /** The fields to follow, or a function's name. */
  names: string[];
  constant?: Value;
}

interface Rewriting {
  /** Registers a site, and returns its number. */
  add(site: Site): number;
  refuse(node: Node, message: string): never;
  warn(node: Node, message: string): void;
}

const BLOCKS = new Set(['if', 'unless', 'with', 'each']);

const isPath = (node: Node): node is Path => node.type === 'PathExpression';

/** A single name, which may mean a helper. */
const isBare = (path: Path): boolean =>
  path.parts.length === 1 && !path.data && !path.depth && !/^\.|^this\b/.test(path.original);

function pathTo(parts: string[], loc: hbs.AST.SourceLocation, from?: Path): Path {
  const original = parts[0] ?? 'this';
  return { type: 'PathExpression', data: from?.data ?? false, depth: from?.depth ?? 0, parts, original, loc };
}

function constantOf(node: Node): Value {
  const { value = null } = node as { value?: string | number | boolean | null };
  if (typeof value === 'number') return exactNumber(String(value));
  return typeof value === 'string' ? encode(value) : value;
}

function asWritten(node: Node): Argument {
  if (isPath(node)) return { text: node.original };
  if (node.type === 'SubExpression') return { text: '(…)' };
  return { text: JSON.stringify((node as { value?: unknown }).value ?? null), constant: constantOf(node) };
}

export class Rewriter {
  private readonly blockParams: string[][] = [];

  constructor(private readonly rewriting: Rewriting) {}

  program(program: hbs.AST.Program | undefined): void {
    if (!program) return;
    this.blockParams.push(program.blockParams ?? []);
    for (const statement of program.body) this.statement(statement);
    this.blockParams.pop();
  }

  /** `(helper site …params)`. */
  private helper(name: string, { loc }: Node, params: Node[], site: Partial<Site> = {}, hash?: hbs.AST.Hash): Call {
    const value = this.rewriting.add({ place: loc.start, names: [], ...site });
    const number = { type: 'NumberLiteral', value, original: value, loc };
    return {
      type: 'SubExpression',
      path: pathTo([name], loc),
      params: [number, ...params],
      hash: hash as hbs.AST.Hash,
      loc,
    };
  }

  private statement(node: hbs.AST.Statement): void {
    const replace = ({ path, params, hash }: Call): unknown => Object.assign(node, { path, params, hash });
    if (node.type === 'ContentStatement') {
      const content = node as hbs.AST.ContentStatement;
      content.value = encode(content.value);
    } else if (node.type === 'MustacheStatement') {
      replace(this.helper('print', node, [this.invocation(node as Call)]));
    } else if (node.type === 'BlockStatement') {
      replace(this.block(node as hbs.AST.BlockStatement));
    } else if (node.type.startsWith('Partial')) {
      this.partial(node as hbs.AST.PartialBlockStatement);
    } else if (node.type !== 'CommentStatement') {
      this.inlinePartial(node as hbs.AST.BlockStatement);
    }
  }

  private block(node: hbs.AST.BlockStatement): Call {
    const name = node.path.original;
    const context = pathTo([], node.loc);
    this.program(node.program);
    this.program(node.inverse);
    if (name === 'raw' && node.params.length === 0)
      return this.helper('if', node, [context, this.helper('constant', node, [], { constant: true })]);
    if (!BLOCKS.has(name)) return this.helper('section', node, [context, this.invocation(node as Node as Call)]);
    if (node.params.length !== 1) this.rewriting.refuse(node, `#${name} takes one argument; put a call in parentheses`);
    return this.helper(name, node, [context, this.expression(node.params[0] as Node)], {}, this.hash(node.hash));
  }

  private partial(node: hbs.AST.PartialBlockStatement): void {
    const [given = pathTo([], node.loc), extra] = node.params;
    if (extra) this.rewriting.refuse(extra, 'a partial takes one argument at most');
    if (node.name.type === 'SubExpression') node.name = this.helper('print', node, [this.expression(node.name)]);
    else node.name.original = encode(String(node.name.original));
    Object.assign(node, {
      params: [this.helper('enter', node, [this.expression(given)], {}, this.hash(node.hash))],
      hash: undefined,
    });
    this.program(node.program);
  }

  private inlinePartial(node: hbs.AST.BlockStatement): void {
    const [name, extra] = node.params as hbs.AST.StringLiteral[];
    if (node.path.original !== 'inline' || !node.program || name?.type !== 'StringLiteral' || extra || node.hash) {
      this.rewriting.refuse(node, 'the only decorator is {{#*inline "name"}}');
    }
    name.value = encode(name.value);
    this.program(node.program);
  }

  private hash(hash: hbs.AST.Hash | undefined): hbs.AST.Hash | undefined {
    for (const pair of hash?.pairs ?? [])
      Object.assign(pair, { key: `=${encode(pair.key)}`, value: this.expression(pair.value) });
    return hash;
  }

  /** The inside of `{{…}}` or of parentheses: a value, a function's call, or a method's. */
  private invocation(node: Call): Call {
    const path = isPath(node.path)
      ? node.path
      : pathTo([String((node.path as hbs.AST.StringLiteral).original)], node.loc);
    if (node.hash) this.rewriting.refuse(node.hash, 'functions take no name=value arguments');
    const args = node.params.map((param) => this.expression(param));
    const [name = ''] = path.parts;
    if (!isBare(path) || this.isBlockParam(path)) return this.lookup(path, args);
    if (args.length === 0 && node.type !== 'SubExpression') return this.lookup(path, args, 'lookupOrCall');
    if (name === 'lookup' && args.length === 2) return this.helper('lookupKey', path, args);
    if (!findFunction(name)) {
      const foreign = foreignFunctionHint(name);
      const hint = foreign ? `; ${foreign}` : didYouMean(name, functionNames());
      this.rewriting.refuse(path, `function ${cite(encode(name))} not defined${hint}`);
    }
    const swap = describeSwap(name, node.params.map(asWritten));
    if (swap) this.rewriting.warn(path, swap);
    return this.helper('call', path, args, { names: [name] });
  }

  private isBlockParam(path: Path): boolean {
    return isBare({ ...path, parts: path.parts.slice(0, 1) }) && this.blockParams.flat().includes(path.parts[0] ?? '');
  }

  /** Handlebars finds where a path starts: a context, a block parameter or `@data`. The helper follows the rest. */
  private lookup(path: Path, args: Node[], helper = 'lookup'): Call {
    const kept = path.data || this.isBlockParam(path) ? 1 : 0;
    const start = pathTo(path.parts.slice(0, kept), path.loc, path);
    return this.helper(helper, path, [start, ...args], { names: path.parts.slice(kept).map(encode) });
  }

  private expression(node: Node): Call {
    if (isPath(node)) return this.lookup(node, []);
    if (node.type === 'SubExpression') return this.invocation(node as Call);
    return this.helper('constant', node, [], { constant: constantOf(node) });
  }
}

// Parses a template's structure: its branches, loops and definitions.
import { decode, SPACE } from '../model/bytes';
import { cite, errorAt, type Source, type WarnAt } from '../model/errors';
import { asLimit, RenderLimitError, MAX_DEPTH, tooDeep } from '../model/limits';
import { ActionParser } from './action-parser';
import { lex, type Delimiters, type Piece } from './lexer';
import type { Branch, Node, Template } from './nodes';

const VISIBLE = new RegExp(`[^${SPACE}]`);

/** A blank definition never replaces another, so that a file of definitions does not erase a template of its name. */
const isBlank = ({ body }: Template): boolean =>
  body.every((node) => node.kind === 'text' && !VISIBLE.test(decode(node.text)));

/** Nodes, and the `else` or `end` that they stop at: nothing at the end of the text. */
interface Block {
  nodes: Node[];
  stop?: ActionParser;
}

class Parser {
  readonly templates = new Map<string, Template>();
  private next = 0;
  private depth = 0;
  private loops = 0;
  private variables = ['$'];

  constructor(
    private readonly source: Source,
    private readonly pieces: readonly Piece[],
    private readonly warn: WarnAt,
  ) {}

  file(name: string): void {
    const { nodes, stop } = this.block();
    stop?.error(`unexpected ${cite(stop.peek().text)}: nothing is open`);
    this.define(name, nodes, 0);
  }

  private define(name: string, body: Node[], at: number): void {
    const template = { source: this.source, body };
    const earlier = this.templates.get(name);
    if (!earlier || isBlank(earlier)) this.templates.set(name, template);
    else if (!isBlank(template)) throw errorAt(this.source, at, `template ${cite(name)} is defined twice`);
  }

  private block(): Block {
    const nodes: Node[] = [];
    for (let piece; (piece = this.pieces[this.next++]) !== undefined;) {
      if (typeof piece === 'string') {
        nodes.push({ kind: 'text', text: piece });
        continue;
      }
      const action = new ActionParser(this.source, piece, this.variables, this.warn);
      const { text, at } = action.peek();
      if (text === 'else' || text === 'end') return { nodes, stop: action };
      if (this.depth > 0 || !action.take('define')) {
        nodes.push(this.node(action));
        continue;
      }
      const name = action.templateName();
      action.expectEnd();
      this.definition(name, 'define', at);
    }
    return { nodes };
  }

  /** The block after the keyword at `at`, which must be closed. */
  private inner(keyword: string, at: number): Required<Block> {
    if (++this.depth > MAX_DEPTH) throw errorAt(this.source, at, tooDeep('blocks are').message);
    const { nodes, stop } = this.block();
    this.depth--;
    if (!stop) throw errorAt(this.source, at, `this "${keyword}" has no "end"`);
    return { nodes, stop };
  }

  private closed({ nodes, stop }: Required<Block>): Node[] {
    stop.take('end');
    stop.expectEnd();
    return nodes;
  }

  /** A definition sees none of the variables or loops around it. */
  private definition(name: string, keyword: string, at: number): void {
    const { variables, loops } = this;
    this.variables = ['$'];
    this.loops = 0;
    this.define(name, this.closed(this.inner(keyword, at)), at);
    this.variables = variables;
    this.loops = loops;
  }

  private node(action: ActionParser): Node {
    const { text: kind, at } = action.peek();
    if (kind === 'if' || kind === 'with' || kind === 'range') return this.branch(kind, action);
    if (kind === 'break' || kind === 'continue') {
      if (this.loops === 0) action.error(`"${kind}" is outside a range`);
      action.take(kind);
      action.expectEnd();
      return { kind };
    }
    if (kind !== 'template' && kind !== 'block') return { kind: 'action', pipeline: action.pipelineToEnd() };
    action.take(kind);
    const name = action.templateName();
    const pipeline = kind === 'template' && action.atEnd() ? undefined : action.pipelineToEnd();
    if (kind === 'block') this.definition(name, kind, at);
    return { kind: 'template', at, name, pipeline };
  }

  private branch(kind: Branch['kind'], action: ActionParser): Branch {
    const { at } = action.peek();
    const declared = this.variables.length;
    const loop = kind === 'range' ? 1 : 0;
    action.take(kind);
    const pipeline = action.pipelineToEnd(1 + loop);
    this.loops += loop;
    const first = this.inner(kind, at);
    this.loops -= loop;
    let otherwise: Node[] = [];
    if (!first.stop.take('else')) this.closed(first);
    else if (!loop && first.stop.peek().text === kind) otherwise = [this.branch(kind, first.stop)];
    else {
      first.stop.expectEnd();
      otherwise = this.closed(this.inner(kind, at));
    }
    this.variables.length = declared;
    return { kind, pipeline, body: first.nodes, otherwise };
  }
}

/** Adds the templates that a source defines to a set, the source itself among them as `name`. */
export function parseInto(
  templates: Map<string, Template>,
  name: string,
  source: Source,
  { delimiters, warnAt }: { delimiters: Delimiters; warnAt: WarnAt },
): void {
  const parser = new Parser(source, lex(source, delimiters), warnAt);
  try {
    parser.file(name);
  } catch (thrown) {
    const error = asLimit(thrown);
    throw error instanceof RenderLimitError ? errorAt(source, 0, error.message) : error;
  }
  for (const [defined, template] of parser.templates) {
    if (!templates.has(defined) || !isBlank(template)) templates.set(defined, template);
  }
}

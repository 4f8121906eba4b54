// Runs parsed templates.
import { DuatError } from '../../system/errors';
import { didYouMean } from '../../system/suggest';
import { Output } from '../files/output';
import { show } from '../format/print';
import { decodeLossy } from '../model/bytes';
import { describeMissing, paramAt } from '../model/callable';
import { cite, errorAt, fail, TemplateError, type Source } from '../model/errors';
import { asLimit, checkItems, MAX_DEPTH, tooDeep } from '../model/limits';
import { Float, GoObject, isDict, isInt, isList, isTrue, Missing, NO_VALUE, sortedKeys, typeOf } from '../model/value';
import type { Callable, Value } from '../model/value';
import { SessionScope, type Session } from '../session';
import type { Branch, Node, Operand, Pipeline, Template, Templates } from './nodes';
import { parseInto } from './parser';

type Result = Value | Missing;

/** How a run of nodes ended, where not by reaching its end. */
type Jump = 'break' | 'continue' | undefined;

const NO_OPERANDS: readonly Operand[] = [];

const isCount = (value: Result): boolean => isInt(value) || (isList(value) && value.element === 'int');

export class Evaluator extends SessionScope {
  private output = new Output();
  /** What `template` sees: inside `tpl`, that text's definitions too. */
  private visible: Templates;
  /** The variables of all running templates, innermost last. Those of the current one start at `base`. */
  private readonly names: string[] = [];
  private readonly values: Result[] = [];
  /** Under -strict, the missing key that each was made from. */
  private readonly origins: (Missing | undefined)[] = [];
  private base = 0;
  private top = 0;
  private depth = 0;
  /** The place that an error belongs to. Nothing is restored while one is thrown, so this stays where it arose. */
  private source: Source = { name: '', text: '' };
  private at = 0;

  constructor(
    session: Session,
    private readonly templates: Templates,
  ) {
    super(session);
    this.visible = templates;
  }

  render(name: string, data: Value): Buffer {
    try {
      this.execute(this.find(name), data);
      return this.output.toBuffer();
    } catch (thrown) {
      const error = asLimit(thrown);
      if (error instanceof TemplateError || !(error instanceof DuatError)) throw error;
      throw errorAt(this.source, this.at, error.message, error);
    }
  }

  include(name: string, data: Value, visible = this.templates): string {
    const sibling = visible.has(name)
      ? undefined
      : this.session.settings.renderSibling(this.session, name, this.source, data);
    if (sibling !== undefined) return sibling;
    const { output: outer, visible: outerVisible } = this;
    const output = (this.output = new Output());
    this.visible = visible;
    this.execute(this.find(name), data ?? NO_VALUE);
    this.output = outer;
    this.visible = outerVisible;
    return output.toBytes();
  }

  renderText(text: string, data: Value): string {
    const templates = new Map(this.templates);
    templates.delete('tpl');
    parseInto(
      templates,
      'tpl',
      { name: `${this.source.name.replace(/ \(tpl\)$/, '')} (tpl)`, text },
      this.session.settings,
    );
    return this.include('tpl', data, templates);
  }

  private find(name: string): Template {
    const template = this.visible.get(name);
    if (template) return template;
    const known = [...this.visible.keys()].map(decodeLossy);
    return fail(`template ${cite(name)} not defined${didYouMean(decodeLossy(name), known)}`);
  }

  private execute(template: Template, data: Result): void {
    if (this.depth++ > MAX_DEPTH) throw tooDeep('templates are');
    const { source, at, base, readMark } = this;
    this.madeFrom = undefined;
    if (template.source !== source) this.session.included.add(template.source.name);
    this.source = template.source;
    this.base = this.top;
    this.declare('$', data);
    this.walk(template.body, data);
    this.top = this.base;
    this.base = base;
    this.source = source;
    this.at = at;
    this.readMark = readMark;
    this.depth--;
  }

  private declare(name: string, value: Result): void {
    this.names[this.top] = name;
    if (this.strict) this.origins[this.top] = this.madeFrom;
    this.values[this.top++] = value;
  }

  private assign(name: string, value: Result): void {
    const slot = this.slotOf(name);
    this.values[slot] = value;
    if (this.strict) this.origins[slot] = this.madeFrom;
  }

  private variable(name: string): Result {
    const slot = this.slotOf(name);
    if (this.strict) this.madeFrom ??= this.origins[slot];
    return this.values[slot] as Result;
  }

  /** A default inside parentheses does not excuse what came before them. */
  private group(pipeline: Pipeline, dot: Result): Result {
    const before = this.madeFrom;
    this.madeFrom = undefined;
    const value = this.pipeline(pipeline, dot);
    this.madeFrom = before ?? this.madeFrom;
    return value;
  }

  private slotOf(name: string): number {
    for (let slot = this.top - 1; slot >= this.base; slot--) if (this.names[slot] === name) return slot;
    return fail(`undefined variable ${cite(name)}; declare it with :=`);
  }

  private walk(nodes: readonly Node[], dot: Result): Jump {
    for (let i = 0; i < nodes.length; i++) {
      const node = nodes[i] as Node;
      if (node.kind === 'text') {
        this.output.write(node.text);
        continue;
      }
      const mark = (this.readMark = this.respellings?.mark ?? 0);
      this.madeFrom = undefined;
      switch (node.kind) {
        case 'action': {
          const value = this.pipeline(node.pipeline, dot);
          // What a variable was read from may still be printed.
          if (node.pipeline.variables.length > 0) continue;
          this.print(node.pipeline.at, value);
          break;
        }
        case 'template': {
          const data = node.pipeline ? this.pipeline(node.pipeline, dot) : NO_VALUE;
          this.at = node.at;
          this.execute(this.find(node.name), data);
          break;
        }
        case 'break':
        case 'continue':
          return node.kind;
        default: {
          const jump = this.branch(node, dot, mark);
          if (jump) return jump;
        }
      }
      this.respellings?.forget(mark);
    }
    return undefined;
  }

  private branch(node: Branch, dot: Result, mark: number): Jump {
    const { top } = this;
    const value = this.pipeline(node.pipeline, dot);
    if (node.kind === 'if') this.respellings?.forget(mark);
    // A count that was made from a missing key would silently print nothing.
    if (node.kind === 'range' && this.madeFrom && isCount(value)) fail(describeMissing(this.madeFrom));
    let jump: Jump;
    if (node.kind === 'range') jump = this.range(node, value, dot);
    else if (isTrue(value)) jump = this.walk(node.body, node.kind === 'with' ? value : dot);
    else jump = this.walk(node.otherwise, dot);
    this.top = top;
    return jump;
  }

  private print(at: number, value: Result): void {
    this.at = at;
    if (value instanceof Missing) this.session.printsNothing(value, this.source, () => at);
    const text = value instanceof Missing ? '<no value>' : show(value);
    this.checkPrinted(text);
    this.output.write(text);
  }

  private turnsOf(value: Result, { variables }: Pipeline): number {
    if (value instanceof Missing) return 0;
    if (isList(value)) return value.length;
    if (!isInt(value)) return fail(`range needs a list, a map or an integer, not ${typeOf(value)}`);
    if (variables.length > 1) fail('a range over an integer takes one variable');
    checkItems(Number(value));
    return Number(value);
  }

  private range({ pipeline, body, otherwise }: Branch, value: Result, dot: Result): Jump {
    this.at = pipeline.at;
    const keys = isDict(value) ? sortedKeys(value) : undefined;
    let items: readonly Value[] | undefined = isList(value) ? value : undefined;
    if (isDict(value)) items = keys?.map((key) => value.get(key) ?? null);
    const turns = keys ? keys.length : this.turnsOf(value, pipeline);
    // As in Go, a break in the else branch ends this loop, and a continue goes to the one around it.
    if (turns <= 0) return this.walk(otherwise, dot) === 'continue' ? 'continue' : undefined;
    const { top } = this;
    const { variables, assigns } = pipeline;
    const count = variables.length;
    let itemSlot: number | undefined;
    let keySlot: number | undefined;
    if (count > 0) itemSlot = assigns ? this.slotOf(variables[count - 1] as string) : top - 1;
    if (count > 1) keySlot = assigns ? this.slotOf(variables[0] as string) : top - 2;
    for (let turn = 0; turn < turns; turn++) {
      const item = items ? (items[turn] as Value) : turn;
      if (keySlot !== undefined) this.values[keySlot] = keys ? (keys[turn] as string) : turn;
      if (itemSlot !== undefined) this.values[itemSlot] = item;
      const mark = this.respellings?.mark ?? 0;
      if (this.walk(body, item) === 'break') break;
      this.respellings?.forget(mark);
      this.top = top;
    }
    return undefined;
  }

  private pipeline({ commands, variables, assigns, at }: Pipeline, dot: Result): Result {
    let value: Result | undefined;
    for (let i = 0; i < commands.length; i++) {
      const { head, args } = commands[i] as Pipeline['commands'][number];
      this.at = head.at;
      if (head.term.kind === 'nil') fail('nil is not a command');
      value = this.operand(head, dot, args, value) ?? NO_VALUE;
    }
    for (let i = 0; i < variables.length; i++) {
      this.at = at;
      if (assigns) this.assign(variables[i] as string, value as Result);
      else this.declare(variables[i] as string, value as Result);
    }
    return value as Result;
  }

  /** `args`, and then `piped`, go to the operand's last field or, where it has none, to its function. */
  private operand(operand: Operand, dot: Result, args: readonly Operand[], piped?: Result): Result {
    const { term, fields } = operand;
    if (term.kind === 'function' && fields.length === 0)
      return this.call(term.name, term.callable, operand, dot, args, piped);
    const hasArguments = args.length > 0 || piped !== undefined;
    this.at = operand.at;
    if (hasArguments && fields.length === 0) fail('only a function takes arguments');
    let value = this.term(operand, dot);
    for (let i = 0; i < fields.length && !(value instanceof Missing); i++) {
      const name = fields[i] as string;
      const last = i === fields.length - 1;
      this.at = operand.at;
      if (isDict(value)) {
        if (last && hasArguments) fail(`${cite(name)} is a key, and takes no arguments`);
        const found: Value | undefined = value.get(name);
        value = found === undefined ? new Missing(name, value) : found;
        continue;
      }
      const method = value instanceof GoObject ? value.member(name) : undefined;
      if (!method) fail(`${value === null ? 'nil' : `a value of type ${typeOf(value)}`} has no field ${cite(name)}`);
      value = this.call(name, method, operand, dot, last ? args : NO_OPERANDS, last ? piped : undefined);
    }
    // A method of a missing value would be skipped, and give nothing.
    if (hasArguments && value instanceof Missing && value.key !== undefined)
      this.session.callsNothing(value, fields.at(-1) as string, this.source, () => operand.at);
    return value;
  }

  private term(operand: Operand, dot: Result): Result {
    const { term } = operand;
    switch (term.kind) {
      case 'dot':
        return dot;
      case 'variable':
        return this.variable(term.name);
      case 'constant':
        return term.value ?? fail('this number does not fit a 64-bit integer');
      case 'group':
        return this.group(term.pipeline, dot);
      case 'function':
        return this.call(term.name, term.callable, operand, dot, NO_OPERANDS);
      case 'nil':
        return NO_VALUE;
    }
  }

  private call(
    name: string,
    callable: Callable,
    head: Operand,
    dot: Result,
    args: readonly Operand[],
    piped?: Result,
  ): Result {
    // `or` stops at the first true argument, and `and` at the first false one.
    const decidedBy = name === 'or' || name === 'and' ? name === 'or' : undefined;
    const values = new Array<Result>(args.length + (piped === undefined ? 0 : 1));
    for (let i = 0; i < args.length; i++) {
      const arg = args[i] as Operand;
      const { term } = arg;
      const constant = term.kind === 'constant' ? term.value : undefined;
      let value: Result = constant ?? this.operand(arg, dot, NO_OPERANDS);
      if (decidedBy !== undefined && isTrue(value) === decidedBy) return value;
      if (decidedBy !== undefined) this.madeFrom = undefined;
      if (isInt(constant) || constant instanceof Float) value = paramAt(callable, i)?.constant?.(constant) ?? value;
      values[i] = value;
    }
    if (piped !== undefined) values[args.length] = piped;
    if (decidedBy !== undefined && values.length > 0) return values.at(-1) as Result;
    this.at = head.at;
    return this.invoke(name, callable, values);
  }
}

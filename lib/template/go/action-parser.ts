// Parses the inside of one action: pipelines, commands and operands.
import { didYouMean } from '../../system/suggest';
import { findFunction, foreignFunctionHint, functionNames } from '../functions';
import { describeSwap, mayBeSwapped } from '../functions/swapped-arguments';
import { decodeLossy } from '../model/bytes';
import { cite, Failure, type Source, type WarnAt } from '../model/errors';
import { MAX_DEPTH, tooDeep } from '../model/limits';
import { foreignFunctionError, syntaxError } from './hints';
import type { Token } from './lexer';
import { readCharacter, readNumber, readString } from './literals';
import type { Command, Operand, Pipeline, Term } from './nodes';

const KEYWORDS = new Set(['block', 'break', 'continue', 'define', 'else', 'end', 'if', 'range', 'template', 'with']);

const isLiteral = ({ kind }: Term): boolean => kind === 'constant' || kind === 'nil';

export class ActionParser {
  private next = 0;
  private depth = 0;

  /** `variables` holds those in scope, and gains those that the action declares. */
  constructor(
    private readonly source: Source,
    private readonly tokens: readonly Token[],
    private readonly variables: string[],
    private readonly warn: WarnAt,
  ) {}

  peek(ahead = 0): Token {
    return this.tokens[Math.min(this.next + ahead, this.tokens.length - 1)] as Token;
  }

  /** Takes the next token if it is this keyword or symbol. */
  take(text: string): boolean {
    const found = this.peek().text === text && this.peek().kind !== 'end';
    if (found) this.next++;
    return found;
  }

  error(message: string, at = this.peek().at, suggestion = ''): never {
    throw syntaxError(this.source, at, message, suggestion);
  }

  atEnd(): boolean {
    return this.peek().kind === 'end';
  }

  expectEnd(): void {
    if (!this.atEnd()) this.unexpected();
  }

  templateName(): string {
    if (this.peek().kind !== 'string') this.error("a template's name must be a quoted string");
    return this.literal(readString);
  }

  /** The rest of the action. Only `range` may declare two variables. */
  pipelineToEnd(mostVariables = 1): Pipeline {
    const pipeline = this.pipeline(mostVariables);
    this.expectEnd();
    return pipeline;
  }

  private unexpected(): never {
    return this.error(`unexpected ${cite(this.peek().text)}`);
  }

  private literal<T>(read: (text: string) => T): T {
    try {
      const value = read(this.peek().text);
      this.next++;
      return value;
    } catch (error) {
      if (error instanceof Failure) this.error(error.message);
      throw error;
    }
  }

  private pipeline(mostVariables: number): Pipeline {
    const { at } = this.peek();
    const variables: string[] = [];
    let assigns = false;
    while (this.peek().kind === 'variable' && /^(?::?=|,)$/.test(this.peek(1).text)) {
      variables.push(this.peek().text);
      this.next++;
      assigns = this.take('=');
      if (assigns || this.take(':=')) break;
      if (variables.length === mostVariables) this.error('too many variables are declared');
      this.next++;
      if (this.peek().kind !== 'variable') this.error('a variable must follow the comma');
    }
    this.variables.push(...variables);
    const commands: Command[] = [];
    while (!this.atEnd() && this.peek().text !== ')') {
      const command = this.command(commands.length > 0);
      const { term, fields } = command.head;
      if (commands.length > 0 && (isLiteral(term) || (term.kind === 'dot' && fields.length === 0))) {
        this.error('only a function can follow "|"', command.head.at);
      }
      commands.push(command);
      this.take('|');
    }
    if (commands.length === 0) this.error('a value is missing');
    return { at, variables, assigns, commands };
  }

  private command(isPiped: boolean): Command {
    const head = this.operand();
    const args: Operand[] = [];
    while (!this.atEnd() && !/^[|)]$/.test(this.peek().text)) {
      if (!this.peek().spaced) this.unexpected();
      args.push(this.operand());
    }
    if (!isPiped && head.term.kind === 'function' && mayBeSwapped(head.term.name))
      this.warnOfSwap(head.term.name, head.at, args);
    return { head, args };
  }

  private warnOfSwap(name: string, at: number, args: readonly Operand[]): void {
    const last = this.tokens[this.next - 1] as Token;
    const written = args.map(({ at: start, term }, i) => ({
      text: decodeLossy(this.source.text.slice(start, args[i + 1]?.at ?? last.at + last.text.length)).trim(),
      constant: term.kind === 'constant' ? term.value : undefined,
    }));
    const message = describeSwap(name, written);
    if (message) this.warn(this.source, at, message);
  }

  private operand(): Operand {
    const { at, kind } = this.peek();
    const fields: string[] = [];
    const term: Term = kind === 'field' ? { kind: 'dot' } : this.term();
    while (this.peek().kind === 'field' && (!this.peek().spaced || this.peek().at === at)) {
      if (isLiteral(term) || (term.kind === 'dot' && kind !== 'field')) this.unexpected();
      fields.push(this.peek().text.slice(1));
      this.next++;
    }
    return { at, term, fields };
  }

  private term(): Term {
    const { kind, text, at } = this.peek();
    if (kind === 'string') return { kind: 'constant', value: this.literal(readString) };
    if (kind === 'character') return { kind: 'constant', value: this.literal(readCharacter) };
    if (kind === 'number') return { kind: 'constant', value: this.literal(readNumber) };
    if (kind === 'variable') return this.variable(text);
    if (kind === 'word' && !KEYWORDS.has(text)) return this.word(text);
    if (this.take('.')) return { kind: 'dot' };
    if (!this.take('(')) this.unexpected();
    if (++this.depth > MAX_DEPTH) this.error(tooDeep('parentheses are').message);
    const pipeline = this.pipeline(1);
    this.depth--;
    return this.take(')') ? { kind: 'group', pipeline } : this.error('unclosed "("', at);
  }

  private variable(name: string): Term {
    if (this.variables.lastIndexOf(name) < 0) {
      const known = this.variables.filter((variable) => variable !== '$').map(decodeLossy);
      this.error(`undefined variable ${cite(name)}`, undefined, didYouMean(decodeLossy(name), known));
    }
    this.next++;
    return { kind: 'variable', name };
  }

  private word(name: string): Term {
    if (this.take('nil')) return { kind: 'nil' };
    if (this.take('true') || this.take('false')) return { kind: 'constant', value: name === 'true' };
    const callable = findFunction(name);
    const after = this.peek(1);
    const member = after.kind === 'field' && !after.spaced ? after.text.slice(1) : undefined;
    // Two of gomplate's namespaces are functions here, and fail only when they are run.
    const foreign = (!callable || (member && callable.params.length > 0)) && foreignFunctionHint(name, member);
    if (foreign && callable) this.warn(this.source, this.peek().at, foreign);
    else if (foreign)
      throw foreignFunctionError(this.source, this.peek().at, `function ${cite(name)} not defined; ${foreign}`);
    if (!callable)
      this.error(`function ${cite(name)} not defined`, undefined, didYouMean(decodeLossy(name), functionNames()));
    this.next++;
    return { kind: 'function', name, callable };
  }
}

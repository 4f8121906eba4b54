// Renders Handlebars with the values and functions of the Go engine.
import type { HelperOptions, TemplateDelegate } from 'handlebars';
import { DuatError, reasonOf } from '../../system/errors';
import { handlebars } from '../../system/handlebars';
import { didYouMean } from '../../system/suggest';
import { outputTooLarge } from '../files/output';
import { show } from '../format/print';
import { findFunction } from '../functions';
import { decode, decodeLossy, toBuffer } from '../model/bytes';
import { describeMissing, paramAt } from '../model/callable';
import { cite, errorAt, fail, TemplateError, type Source } from '../model/errors';
import { asLimit, MAX_DEPTH, MAX_OUTPUT_BYTES, tooDeep } from '../model/limits';
import {
  Complex,
  Float,
  GoObject,
  isDict,
  isInt,
  isList,
  Missing,
  NO_VALUE,
  orNil,
  type Callable,
  type Value,
} from '../model/value';
import { SessionScope, type Session } from '../session';
import { BLOCK_HELPERS } from './blocks';
import { byteAt, requireSmall, syntaxError } from './errors';
import { Rewriter, type Site } from './rewrite';

type Result = Value | Missing;

/** Handlebars' own objects, such as the frame behind `@_parent`, count as nothing. */
function asResult(found: unknown): Result {
  // The only function that a template can name is `@partial-block`, which it may ask for with `#if`.
  if (typeof found === 'function') return true;
  if (typeof found !== 'object') return found === undefined ? NO_VALUE : found;
  const isOurs =
    found === null || isList(found) || [Map, Float, Complex, GoObject, Missing].some((type) => found instanceof type);
  return isOurs ? found : NO_VALUE;
}

export class HandlebarsEngine extends SessionScope {
  private readonly handlebars = handlebars();
  private readonly sites: (Site & { source: Source; at?: number })[] = [];
  private readonly partials = Object.create(null) as Record<string, TemplateDelegate>;
  private current?: (typeof this.sites)[number];
  private depth = 0;

  constructor(session: Session, partials: ReadonlyMap<string, Source>) {
    super(session);
    for (const [name, source] of partials) {
      let compiled: TemplateDelegate | undefined;
      this.partials[name] = (context, options) => {
        session.included.add(source.name);
        return this.nested(() => (compiled ??= this.compile(source))(context, options));
      };
    }
    for (const [name, helper] of Object.entries(this.helpers())) {
      this.handlebars.registerHelper(name, (site: number, ...args: unknown[]) => {
        const options = args.pop() as HelperOptions;
        this.current = this.sites[site];
        return helper(args.map(asResult), this.current as Site, options);
      });
    }
  }

  render(source: Source, data: Value): Buffer {
    try {
      const text = this.run(this.compile(source), data);
      if (text.length > MAX_OUTPUT_BYTES) throw outputTooLarge();
      return toBuffer(text);
    } catch (thrown) {
      const error = asLimit(thrown);
      if (error instanceof TemplateError || !(error instanceof DuatError || error instanceof this.handlebars.Exception))
        throw error;
      const place = this.current ?? { source, place: { line: 1, column: 0 } };
      throw errorAt(place.source, byteAt(place.source, place.place), reasonOf(error), error);
    }
  }

  include(name: string, data: Value): string {
    const from = this.current?.source;
    const sibling =
      this.partials[name] || !from ? undefined : this.session.settings.renderSibling(this.session, name, from, data);
    if (sibling !== undefined) return sibling;
    const known = Object.keys(this.partials).map(decodeLossy);
    return this.run(
      this.partials[name] ?? fail(`partial ${cite(name)} not defined${didYouMean(decodeLossy(name), known)}`),
      data,
    );
  }

  renderText(text: string, data: Value): string {
    return this.nested(() => this.run(this.compile({ name: 'the text of tpl', text }), data));
  }

  private run(template: TemplateDelegate, data: Value): string {
    return template(data, { partials: this.partials });
  }

  private nested(render: () => string): string {
    if (++this.depth > MAX_DEPTH) throw tooDeep('templates are');
    const text = this.block(render);
    this.depth--;
    return text;
  }

  /** What was read for a block's own argument may be printed anywhere inside it. */
  private block(render: () => string): string {
    const { readMark } = this;
    this.readMark = this.respellings?.mark ?? 0;
    this.madeFrom = undefined;
    const text = render();
    this.readMark = readMark;
    this.respellings?.forget(readMark);
    return text;
  }

  private compile(source: Source): TemplateDelegate {
    requireSmall(source);
    const rewriter = new Rewriter({
      add: (site) => this.sites.push({ ...site, source }) - 1,
      warn: (node, message) => this.session.settings.warnAt(source, byteAt(source, node.loc.start), message),
      refuse(node, message) {
        throw errorAt(source, byteAt(source, node.loc.start), message);
      },
    });
    let program: hbs.AST.Program;
    try {
      program = this.handlebars.parse(decode(source.text));
    } catch (error) {
      throw asLimit(error) === error ? syntaxError(source, error) : error;
    }
    rewriter.program(program);
    // The tree's white space is already trimmed, and must not be again now that its text is bytes.
    const spec = new (this.handlebars as unknown as Internals).Compiler().compile(program, {
      noEscape: true,
      data: true,
    });
    const code = new (this.handlebars as unknown as Internals).JavaScriptCompiler().compile(
      spec,
      { noEscape: true, data: true },
      undefined,
      true,
    );
    return this.handlebars.template(code);
  }

  /** A whole number may stand for a float, as a constant may in Go. */
  private call(name: string, callable: Callable, args: Result[]): Result {
    const typed = args.map((arg, i) =>
      isInt(arg) ? (paramAt(callable, i)?.constant?.(arg) ?? arg) : (arg ?? NO_VALUE),
    );
    return this.invoke(name, callable, typed);
  }

  private field(owner: Result, name: string, args: Result[] = []): Result {
    const method = owner instanceof GoObject ? owner.member(name) : undefined;
    if (method) return this.call(name, method, args);
    if (args.length > 0 && owner instanceof Missing && owner.key !== undefined) fail(describeMissing(owner));
    if (args.length > 0) fail(`${cite(name)} is not a function, and takes no arguments`);
    if (owner instanceof Missing) return owner;
    if (name === 'length' && (isList(owner) || typeof owner === 'string')) return owner.length;
    let found = isDict(owner) ? owner.get(name) : undefined;
    if (isList(owner) && /^\d+$/.test(name)) found = owner[Number(name)];
    return found !== undefined ? found : new Missing(name, isDict(owner) ? owner : undefined);
  }

  private helpers(): Record<string, (args: Result[], site: Site, options: HelperOptions) => Result> {
    const blocks = Object.entries(BLOCK_HELPERS).map(([name, block]) => [
      name,
      ([context, value]: Result[], _: Site, options: HelperOptions) => {
        if (name === 'if' || name === 'unless') this.respellings?.forget(this.readMark);
        return this.block(() => block(context ?? null, value ?? null, options));
      },
    ]);
    return {
      ...(Object.fromEntries(blocks) as object),
      constant: (_, { constant = null }) => constant,
      call: (args, { names: [name = ''] }) => this.call(name, findFunction(name) as Callable, args),
      lookup: ([start = null, ...args], { names }) =>
        names.reduce((owner, name, i) => this.field(owner, name, i === names.length - 1 ? args : []), start),
      lookupKey: ([owner = null, key = null]) => this.field(owner, show(orNil(key))),
      // A variable wins over a function of its name, such as `now`.
      lookupOrCall: ([context = null], { names: [name = ''] }) => {
        const found = this.field(context, name);
        const callable = found instanceof Missing ? findFunction(name) : undefined;
        return callable?.params.length === 0 && !callable.rest ? this.call(name, callable, []) : found;
      },
      print: ([value = null]) => {
        const site = this.current as (typeof this.sites)[number];
        if (value instanceof Missing)
          this.session.printsNothing(value, site.source, () => (site.at ??= byteAt(site.source, site.place)));
        const text = orNil(value) === null ? '' : show(orNil(value));
        this.checkPrinted(text);
        this.respellings?.forget(this.readMark);
        return text;
      },
      // A partial's context, with its name=value arguments.
      enter: ([context = null], _, { hash }) => {
        const named = Object.entries(hash as object).map(
          ([key, value]) => [key.slice(1), orNil(asResult(value))] as const,
        );
        return named.length > 0 ? new Map([...(isDict(context) ? context : []), ...named]) : context;
      },
    };
  }
}

/** The two halves of Handlebars' compiler, which it exports for those who extend it. */
interface Internals {
  Compiler: new () => { compile(program: hbs.AST.Program, options: object): unknown };
  JavaScriptCompiler: new () => {
    compile(spec: unknown, options: object, context: undefined, asObject: true): TemplateSpecification;
  };
}

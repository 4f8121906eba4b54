// What both engines share while one template renders.
import type { Context } from '../system/context';
import type { Delimiters } from './go/lexer';
import { decodeLossy } from './model/bytes';
import { describeMissing, invoke } from './model/callable';
import { fail, Pending, placeOf, type Source, type WarnAt } from './model/errors';
import { Missing, type Callable, type CallScope, type Value } from './model/value';
import type { Respellings } from './user-values/respelling';

export const MAX_WARNINGS = 100;

/** Slow lookups, each made once. Rendering is synchronous, so one that is not there yet interrupts it. */
export class Lookups {
  private readonly results = new Map<string, () => unknown>();

  has(key: string): boolean {
    return this.results.has(key);
  }

  get<T>(key: string, find: () => Promise<T>): T {
    const result = this.results.get(key);
    if (!result) throw new Pending(this.start(key, find));
    return result() as T;
  }

  /** Never rejects: a failure is kept until the template reaches the place that needs the value. */
  async start<T>(key: string, find: () => Promise<T>): Promise<void> {
    if (this.results.has(key)) return;
    try {
      const value = await find();
      this.results.set(key, () => value);
    } catch (error) {
      this.results.set(key, () => {
        throw error;
      });
    }
  }
}

export interface RenderSettings {
  context: Context;
  strict: boolean;
  delimiters: Delimiters;
  lookups: Lookups;
  /** For what a template's text shows by itself. It does not wait for the render, so it also explains a failure. */
  warnAt: WarnAt;
  readFile(path: string): string;
  /** What another file renders to; undefined if there is none at that path. */
  renderSibling(session: Session, path: string, from: Source, data: Value): string | undefined;
}

/** One attempt at rendering. Its warnings wait, as an interrupted attempt is made again. */
export class Session {
  readonly warnings: string[] = [];
  changedData = false;
  siblingDepth = 0;
  /** Only where some value would be printed otherwise than it was typed. */
  respellings?: Respellings;
  /** The names of the files that `include` reached. */
  readonly included = new Set<string>();
  private readonly warnedAt = new Set<string>();

  constructor(readonly settings: RenderSettings) {}

  /** A template prints a value that is not there. */
  printsNothing(missing: Missing, source: Source, findPlace: () => number): void {
    if (this.settings.strict && missing.key !== undefined) fail(describeMissing(missing));
    // The lookup that came back empty has said why.
    if (missing.key === 'awsecr' && this.settings.lookups.has(missing.key)) return;
    this.warnOnce(source, findPlace, () => describeMissing(missing));
  }

  /** A template calls a method of a value that is not there. Go skips the call, so a condition is simply false. */
  callsNothing(missing: Missing, method: string, source: Source, findPlace: () => number): void {
    if (this.settings.strict) fail(describeMissing(missing));
    this.warnOnce(
      source,
      findPlace,
      () => `${describeMissing(missing)}; so ${decodeLossy(method)} is not called, and counts as false`,
    );
  }

  private warnOnce(source: Source, findPlace: () => number, describe: () => string): void {
    if (this.warnedAt.size >= MAX_WARNINGS) return;
    const at = findPlace();
    const key = `${at} ${source.name}`;
    if (this.warnedAt.has(key)) return;
    this.warnedAt.add(key);
    this.warnings.push(`${placeOf(source, at)}: ${describe()}`);
  }
}

/** The part of a scope that is the same for both engines. */
export abstract class SessionScope implements CallScope {
  readonly context: Context;
  readonly strict: boolean;
  protected readonly respellings?: Respellings;
  /** Where the reads of the current action start, among those of `respellings`. */
  protected readMark = 0;
  /**
   * Under -strict, a missing key that the value being worked out was made from. It is an error once that is printed.
   */
  protected madeFrom?: Missing;

  constructor(protected readonly session: Session) {
    this.respellings = session.respellings;
    this.context = session.settings.context;
    this.strict = session.settings.strict;
  }

  abstract include(name: string, data: Value): string;
  abstract renderText(text: string, data: Value): string;

  /** Calls a function, and notes what becomes of missing and respelled values. */
  protected invoke(name: string, callable: Callable, args: (Value | Missing)[]): Value | Missing {
    const missing = this.strict ? args.findLast((arg) => arg instanceof Missing && arg.key !== undefined) : undefined;
    const result = invoke(name, callable, args, this);
    if (typeof result === 'string') this.respellings?.passedOn(args, this.readMark);
    if (callable.prints && typeof result === 'string') this.respellings?.convertedTo(result, this.readMark);
    if (!this.strict) return result;
    if (!callable.toleratesMissing) {
      this.madeFrom ??= missing as Missing | undefined;
      return result;
    }
    this.madeFrom = undefined;
    // A default that is missing too leaves the value missing.
    return result === null && missing ? missing : result;
  }

  /** To be called with what an action prints. */
  protected checkPrinted(text: string): void {
    if (this.madeFrom) fail(describeMissing(this.madeFrom));
    this.respellings?.printed(text, this.readMark);
  }

  readFile(path: string): string {
    return this.session.settings.readFile(path);
  }

  lookUp<T>(key: string, find: () => Promise<T>): T {
    return this.session.settings.lookups.get(key, find);
  }

  willChangeData(): void {
    this.session.changedData = true;
  }
}

// What both engines share while one template renders.
import type { Context } from '../system/context';
import { describeMissing, type Scope } from './callable';
import { fail, Pending, placeOf, type Source } from './errors';
import type { Delimiters } from './go/lexer';
import type { Missing, Value } from './value';

const MAX_WARNINGS = 100;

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

export interface Settings {
  context: Context;
  strict: boolean;
  delimiters: Delimiters;
  lookups: Lookups;
}

/** One attempt at rendering. Its warnings wait, as an interrupted attempt is made again. */
export class Session {
  readonly warnings: string[] = [];
  changedData = false;
  private readonly warnedAt = new Set<string>();

  constructor(readonly settings: Settings) {}

  /** A template prints a value that is not there. */
  printsNothing(missing: Missing, source: Source, at: number): void {
    if (this.settings.strict && missing.key !== undefined) fail(describeMissing(missing));
    // The lookup that came back empty has said why.
    if (missing.key === 'awsecr' && this.settings.lookups.has(missing.key)) return;
    const key = `${at} ${source.name}`;
    if (this.warnedAt.has(key) || this.warnedAt.size >= MAX_WARNINGS) return;
    this.warnedAt.add(key);
    this.warnings.push(`${placeOf(source, at)}: ${describeMissing(missing)}`);
  }
}

/** The part of a scope that is the same for both engines. */
export abstract class SessionScope implements Scope {
  readonly context: Context;
  readonly strict: boolean;

  constructor(protected readonly session: Session) {
    this.context = session.settings.context;
    this.strict = session.settings.strict;
  }

  abstract include(name: string, data: Value): string;
  abstract renderText(text: string, data: Value): string;

  lookUp<T>(key: string, find: () => Promise<T>): T {
    return this.session.settings.lookups.get(key, find);
  }

  willChangeData(): void {
    this.session.changedData = true;
  }
}

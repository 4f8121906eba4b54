import { DuatError } from '../../system/errors';
import type { Value } from './value';

export interface Fact {
  /** Undefined where there is no such value. */
  find(): Value | undefined;
  /** Left out of listings, so that printing the whole dict does not look it up. */
  unlisted?: boolean;
}

/** A dict whose entries are worked out when a template first uses them. */
export class LazyDict extends Map<string, Value> {
  readonly isLazy = true;

  /** A listing goes on without a fact that cannot be found, and tells `skipped` why. */
  constructor(
    private readonly facts: Map<string, Fact>,
    private readonly skipped: (reason: string) => void,
  ) {
    super();
  }

  get names(): string[] {
    return [...super.keys(), ...this.facts.keys()];
  }

  override get size(): number {
    this.findAll();
    return super.size;
  }

  override get(key: string): Value | undefined {
    const value = this.facts.get(key)?.find();
    this.facts.delete(key);
    if (value !== undefined) super.set(key, value);
    return super.get(key);
  }

  override has(key: string): boolean {
    return this.get(key) !== undefined;
  }

  override set(key: string, value: Value): this {
    this.facts.delete(key);
    return super.set(key, value);
  }

  override delete(key: string): boolean {
    return this.facts.delete(key) || super.delete(key);
  }

  override keys(): MapIterator<string> {
    this.findAll();
    return super.keys();
  }

  override values(): MapIterator<Value> {
    this.findAll();
    return super.values();
  }

  override [Symbol.iterator](): MapIterator<[string, Value]> {
    this.findAll();
    return super.entries();
  }

  private findAll(): void {
    for (const [key, { unlisted }] of this.facts) {
      try {
        if (!unlisted) this.get(key);
      } catch (error) {
        if (!(error instanceof DuatError)) throw error;
        this.skipped(error.message);
      }
    }
  }
}

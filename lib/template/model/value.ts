// The values that templates work with. None of them leads to a JavaScript property.
import type { Context } from '../../system/context';
import { toBuffer } from './bytes';

/** A 64-bit integer: a number while that is exact, else a bigint. */
export type Int = number | bigint;

export class Float {
  constructor(readonly value: number) {}
}

export class Complex {
  constructor(
    readonly real: number,
    readonly imaginary: number,
  ) {}
}

/** `element` names Go's type of the items, where it is not `interface {}`. */
interface Typed {
  element?: string;
  isNil?: true;
}

export interface List extends Array<Value>, Typed {}

export interface Dict extends Map<string, Value>, Typed {
  /** Entries are looked up on demand, so even asking for the size does work. */
  readonly isLazy?: true;
}

/** A value with fields or methods: a time, a version, a certificate. */
export abstract class GoObject {
  abstract readonly type: string;
  readonly kind: string = 'struct';
  /** Set where the type is a number with a name, such as a month. */
  readonly int?: Int;

  /** A method, or a field as a method without parameters. */
  abstract member(name: string): Callable | undefined;

  /** What printing it gives. */
  abstract text(): string;

  /** What `%#v` gives, where the type has a form of its own. */
  goSyntax(): string | undefined {
    return undefined;
  }

  /** What JSON, YAML and TOML make of it. */
  plain(): Value {
    return this.int ?? this.text();
  }

  /** Go's `==`. */
  equals(other: GoObject): boolean {
    return this.kind === 'ptr' ? this === other : this.deepEquals(other);
  }

  deepEquals(other: GoObject): boolean {
    return this.type === other.type && this.text() === other.text();
  }
}

export type Value = null | boolean | Int | string | Float | Complex | List | Dict | GoObject;

/** No value at all, which is not the same as nil: a field of it is missing too, where a field of nil is an error. */
export class Missing {
  /** `key` was not found in `owner`. Neither is set for a nil that came out of a pipeline. */
  constructor(
    readonly key?: string,
    readonly owner?: Dict,
  ) {}
}

// A value has methods, which take and give values, so their types stand here too. callable.ts makes and calls them.

/** What a function can reach of the render that calls it. */
export interface CallScope {
  readonly context: Context;
  /** Printing a missing key is an error. */
  readonly strict: boolean;
  include(name: string, data: Value): string;
  renderText(text: string, data: Value): string;
  readFile(path: string): string;
  /** The result of a slow lookup, which is made once for each `key`. */
  lookUp<T>(key: string, find: () => Promise<T>): T;
  /** To be called before a list or a dict is changed in place. */
  willChangeData(): void;
}

export interface Param<T> {
  type: string;
  /** Undefined for a value of another type. */
  accept(value: Value): T | undefined;
  /** What a missing value or `nil` gives, for the types that can be nil. */
  nil?(): T;
  /** A number written in the template has no type of its own, so `2.0` can be an integer and `2` a float. */
  constant?(number: Int | Float): Value | undefined;
}

export interface Callable {
  params: readonly Param<unknown>[];
  /** The type of any further arguments. */
  rest?: Param<unknown>;
  /** Its arguments end up in its text, so -strict refuses a missing one. */
  prints?: true;
  /** It is there to ask about a value that may be missing, so -strict lets it. */
  toleratesMissing?: true;
  run: (this: CallScope, ...args: never) => Value | Missing;
}

export const NO_VALUE = new Missing();

export const orNil = (value: Value | Missing): Value => (value instanceof Missing ? null : value);

export const isInt = (value: unknown): value is Int => typeof value === 'number' || typeof value === 'bigint';

export const isList = (value: unknown): value is List => Array.isArray(value);

export const isDict = (value: unknown): value is Dict => value instanceof Map;

export const isNil = (value: Value): boolean =>
  value === null || ((isList(value) || isDict(value)) && value.isNil === true);

/** Wraps round as a 64-bit integer does. */
export function toInt(big: bigint): Int {
  const wrapped = BigInt.asIntN(64, big);
  return Number.isSafeInteger(Number(wrapped)) ? Number(wrapped) : wrapped;
}

export const fitsInt = (big: bigint): boolean => big === BigInt.asIntN(64, big);

/** The nearest number that 64 bits can hold. */
export function clampToInt(big: bigint): bigint {
  if (fitsInt(big)) return big;
  return big < 0n ? -(2n ** 63n) : 2n ** 63n - 1n;
}

export const listOf = (element: string, items: Value[]): List => Object.assign(items, { element });

export const byteList = (bytes: string): List => listOf('uint8', [...toBuffer(bytes)]);

export const nilList = (element?: string): List => Object.assign([], { element, isNil: true as const });

export const nilDict = (): Dict => Object.assign(new Map<string, Value>(), { isNil: true as const });

export const dictOf = (entries: Record<string, Value>): Dict => new Map(Object.entries(entries));

const FEW_KEYS = 12;

/** In byte order. For a few keys, insertion is several times quicker than setting up the built-in sort. */
export function sortedKeys(dict: Dict): string[] {
  const keys = [...dict.keys()];
  if (keys.length > FEW_KEYS) return keys.sort();
  for (let i = 1; i < keys.length; i++) {
    const key = keys[i] as string;
    let at = i;
    for (; at > 0 && (keys[at - 1] as string) > key; at--) keys[at] = keys[at - 1] as string;
    keys[at] = key;
  }
  return keys;
}

export const sortedEntries = (dict: Dict): [string, Value][] =>
  sortedKeys(dict).map((key) => [key, dict.get(key) ?? null]);

export const ANY_TYPE = 'interface {}';

/** Go's name for the type of a value. */
export function typeOf(value: Value): string {
  if (value === null) return '<nil>';
  if (isList(value)) return `[]${value.element ?? ANY_TYPE}`;
  if (isDict(value)) return `map[string]${value.element ?? ANY_TYPE}`;
  return value instanceof GoObject ? value.type : kindOf(value);
}

export function kindOf(value: Value): string {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'bool';
  if (isInt(value)) return 'int';
  if (value instanceof Float) return 'float64';
  if (value instanceof Complex) return 'complex128';
  if (value instanceof GoObject) return value.kind;
  if (value === null) return 'invalid';
  return isList(value) ? 'slice' : 'map';
}

/** What `if` makes of a value, and the opposite of Sprig's `empty`. */
export function isTrue(value: Value | Missing): boolean {
  if (typeof value !== 'object' || value === null) return Boolean(value);
  if (isList(value)) return value.length > 0;
  if (isDict(value)) return value.isLazy === true || value.size > 0;
  if (value instanceof Float) return value.value !== 0;
  if (value instanceof Complex) return value.real !== 0 || value.imaginary !== 0;
  return value instanceof GoObject && value.int !== 0;
}

/** A deep copy of lists and dicts. */
export function copyOf(value: Value): Value {
  const typed = <T extends object>(copy: T, { element, isNil }: Typed): T =>
    element || isNil ? Object.assign(copy, { element, isNil }) : copy;
  if (isList(value)) return typed(value.map(copyOf), value);
  return isDict(value) ? typed(new Map([...value].map(([key, item]) => [key, copyOf(item)])), value) : value;
}

/** What a word such as "yes" or "off" means as a switch. Undefined for any other text. */
export function switchOf(text: string): boolean | undefined {
  if (/^(?:true|yes|on|[yt1])$/i.test(text)) return true;
  return /^(?:false|no|off|[nf0])$/i.test(text) ? false : undefined;
}

// Builds template values from YAML's nodes, which come in the order of the text.
import { excerpt } from '../../system/errors';
import { DataError } from '../../system/formats/data';
import { lineAt } from '../../system/formats/encoding';
import { show } from '../format/print';
import { encode, fromBuffer, isAscii } from '../model/bytes';
import { MAX_DEPTH, MAX_ITEMS, tooDeep } from '../model/limits';
import { copyOf, Float, isDict, isInt, isList, kindOf, type Dict, type List, type Value } from '../model/value';
import type { Path, Respelled } from '../user-values/respelling';
import { resolveScalar } from './yaml-scalar';

/** What the reader of a value file points out. */
export interface Remarks {
  respelled: Respelled[];
  warn(message: string): void;
}

const TAGGED_KINDS: Record<string, string> = { int: 'int', float: 'float64', bool: 'bool', null: 'invalid' };

/** Aliases are copied, so a small file could otherwise stand for a huge value. */
const MAX_ALIASED_NODES = MAX_ITEMS / 10;
const MOST_RESPELLED = 10_000;
const MOST_WARNINGS = 20;

const MERGE = Symbol('<<');

interface Anchor {
  /** Undefined until its node is complete. */
  value?: Value;
  nodes: number;
  /** With their paths from the anchor. */
  respelled: Respelled[];
}

/** A list or a mapping that is still being read. */
interface Open {
  container: List | Dict;
  at: number;
  /** The key whose value comes next. */
  key?: string | typeof MERGE;
  /** The keys that came from a merge and have not been written since. */
  merged?: Set<string>;
  finishAnchor?: (value: Value) => void;
}

export class Builder {
  result: Value = null;
  private readonly stack: Open[] = [];
  private readonly anchors = new Map<string, Anchor>();
  private nodes = 0;
  private aliased = 0;
  private warnings = 0;

  constructor(
    private readonly text: string,
    private readonly name: string,
    private readonly remarks?: Remarks,
  ) {}

  get isOpen(): boolean {
    return this.stack.length > 0;
  }

  open(container: List | Dict, at: number, anchor?: string): void {
    if (this.stack.length >= MAX_DEPTH) throw tooDeep(`${this.name} is`);
    const finishAnchor = anchor === undefined ? undefined : this.startAnchor(anchor);
    this.nodes++;
    this.stack.push({ container, at, key: undefined, merged: undefined, finishAnchor });
  }

  close(): void {
    const { container, at, finishAnchor } = this.stack.pop() as Open;
    finishAnchor?.(container);
    this.add(container, at);
  }

  /** `tag` is the name of a standard tag, and empty for any other. */
  scalar(source: string, isPlain: boolean, at: number, tag?: string, anchor?: string): void {
    const text = isAscii(source) ? source : encode(source.toWellFormed());
    const finishAnchor = anchor === undefined ? undefined : this.startAnchor(anchor);
    this.nodes++;
    let value: Value = text;
    if (tag !== undefined) value = this.tagged(text, tag, at);
    else if (isPlain) value = resolveScalar(text);
    if (value !== text && tag === undefined) this.noteSpelling(value, text, at);
    finishAnchor?.(value);
    this.add(value, at, isPlain ? text : undefined);
  }

  alias(name: string, at: number): void {
    const { value, nodes, respelled } =
      this.anchors.get(name) ?? this.refuse(at, `no anchor "${excerpt(name)}" comes before this`);
    if (value === undefined) this.refuse(at, `the anchor "${excerpt(name)}" contains itself`);
    this.nodes += nodes;
    this.aliased += nodes;
    if (this.aliased > MAX_ALIASED_NODES)
      this.refuse(at, `its aliases exceed the limit of ${MAX_ALIASED_NODES} values`);
    for (const each of this.wantsSpellings() ? respelled : [])
      this.remarks?.respelled.push({ ...each, path: [...this.path(), ...each.path] });
    this.add(copyOf(value), at);
  }

  private place(at: number): string {
    return `${this.name}:${lineAt(this.text, Math.max(at, 0))}`;
  }

  private refuse(at: number, reason: string): never {
    throw new DataError(`${this.place(at)}: not valid YAML: ${reason}`);
  }

  private tagged(text: string, tag: string, at: number): Value {
    if (tag === 'binary') return fromBuffer(Buffer.from(text, 'base64'));
    if (!Object.hasOwn(TAGGED_KINDS, tag)) return text;
    const value = resolveScalar(text);
    if (tag === 'float' && isInt(value)) return new Float(Number(value));
    return kindOf(value) === TAGGED_KINDS[tag] ? value : this.refuse(at, `"${excerpt(text)}" is not a !!${tag}`);
  }

  /** Gives the function to call with the node's value, once that is complete. */
  private startAnchor(name: string): (value: Value) => void {
    const anchor: Anchor = { nodes: 0, respelled: [] };
    const nodesBefore = this.nodes;
    const respelledBefore = this.remarks?.respelled.length;
    const depth = this.path().length;
    this.anchors.set(name, anchor);
    return (value) => {
      anchor.value = value;
      anchor.nodes = this.nodes - nodesBefore;
      anchor.respelled =
        this.remarks?.respelled.slice(respelledBefore).map((each) => ({ ...each, path: each.path.slice(depth) })) ?? [];
    };
  }

  /** Where the next value will end up. A merge, and a list of mappings to merge, add no step. */
  private path(): Path {
    return this.stack.flatMap(({ container, key }, i): Path => {
      if (isList(container)) return this.stack[i - 1]?.key === MERGE ? [] : [container.length];
      return typeof key === 'string' ? [key] : [];
    });
  }

  private wantsSpellings(): boolean {
    const parent = this.stack.at(-1);
    const isKey = parent !== undefined && isDict(parent.container) && parent.key === undefined;
    return !isKey && this.remarks !== undefined && this.remarks.respelled.length < MOST_RESPELLED;
  }

  private noteSpelling(value: Value, written: string, at: number): void {
    if (value === null || !this.wantsSpellings() || show(value) === written.toLowerCase()) return;
    const advice = `to keep it, write "${excerpt(written)}" in quotes`;
    const message = (): string => `${this.place(at)}: ${excerpt(written)} is printed as ${show(value)}; ${advice}`;
    this.remarks?.respelled.push({ path: this.path(), value, written, message });
  }

  /** `plain` is the text of a scalar without quotes. */
  private add(value: Value, at: number, plain?: string): void {
    const parent = this.stack[this.stack.length - 1];
    if (!parent) this.result = value;
    else if (isList(parent.container)) parent.container.push(value);
    else if (parent.key === undefined) parent.key = this.keyOf(parent, value, at, plain);
    else {
      if (parent.key === MERGE) this.merge(parent, value, at);
      else parent.container.set(parent.key, value);
      parent.key = undefined;
    }
  }

  private keyOf({ container, merged }: Open, value: Value, at: number, plain?: string): string | typeof MERGE {
    if (plain === '<<') return MERGE;
    if (isList(value) || isDict(value)) this.refuse(at, 'a key must be a single value');
    if (!this.remarks) return show(value);
    const key = plain ?? show(value);
    const isRepeated = (container as Dict).has(key) && !merged?.delete(key);
    if (isRepeated && this.warnings++ < MOST_WARNINGS)
      this.remarks.warn(
        `${this.place(at)}: the key "${excerpt(Buffer.from(key, 'latin1').toString())}" is given twice; the last one is used`,
      );
    return key;
  }

  private merge(parent: Open, value: Value, at: number): void {
    const dict = parent.container as Dict;
    const merged = (parent.merged ??= new Set());
    // Of several merged mappings, the first wins.
    for (const mapping of isList(value) ? value.toReversed() : [value]) {
      if (!isDict(mapping)) this.refuse(at, '<< needs a mapping, or a list of them');
      for (const [key, item] of mapping) {
        if (this.remarks && dict.has(key) && !merged.has(key)) continue;
        dict.set(key, item);
        merged.add(key);
      }
    }
  }
}

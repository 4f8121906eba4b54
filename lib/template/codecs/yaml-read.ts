// YAML's nodes as template values.
import type { Node, ParsedNode, Scalar, YAMLMap } from 'yaml';
import { DataError, firstYamlDocument } from '../../system/data';
import { lineAt } from '../../system/encoding';
import { excerpt } from '../../system/errors';
import { encode, fromBuffer } from '../bytes';
import { show } from '../format/print';
import { checkTree, MAX_DEPTH, MAX_ITEMS, tooDeep } from '../limits';
import { copyOf, Float, isDict, isInt, isList, kindOf, type Dict, type Value } from '../value';
import { resolveScalar } from './yaml-scalar';

const STANDARD = 'tag:yaml.org,2002:';
const TAGGED_KINDS: Record<string, string> = { int: 'int', float: 'float64', bool: 'bool', null: 'invalid' };

/** Aliases are copied, so a small file could otherwise stand for a huge value. */
const MAX_ALIASED_NODES = MAX_ITEMS / 10;

class Reader {
  private readonly yaml = require('yaml') as typeof import('yaml');
  private readonly anchors = new Map<string, { value?: Value; nodes: number }>();
  private nodes = 0;
  private aliased = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly name: string,
    private readonly keysAsWritten: boolean,
  ) {}

  value(node: ParsedNode | null): Value {
    if (!node) return null;
    if (this.yaml.isAlias(node)) return this.alias(node, node.source);
    if (++this.depth > MAX_DEPTH) throw tooDeep(`${this.name} is`);
    const [anchor, before] = [{ nodes: 0 } as { value?: Value; nodes: number }, this.nodes++];
    if (node.anchor) this.anchors.set(node.anchor, anchor);
    if (this.yaml.isScalar(node)) anchor.value = this.scalar(node);
    else anchor.value = this.yaml.isMap(node) ? this.mapping(node) : node.items.map((item) => this.value(item));
    anchor.nodes = this.nodes - before;
    this.depth--;
    return anchor.value;
  }

  private refuse(node: Node | null, reason: string): never {
    throw new DataError(`${this.name}:${lineAt(this.text, node?.range?.[0] ?? 0)}: not valid YAML: ${reason}`);
  }

  private alias(node: Node, name: string): Value {
    const { value, nodes } =
      this.anchors.get(name) ?? this.refuse(node, `no anchor "${excerpt(name)}" comes before this`);
    if (value === undefined) this.refuse(node, `the anchor "${excerpt(name)}" contains itself`);
    this.nodes += nodes;
    this.aliased += nodes;
    if (this.aliased > MAX_ALIASED_NODES)
      this.refuse(node, `its aliases exceed the limit of ${MAX_ALIASED_NODES} values`);
    return copyOf(value);
  }

  private scalar(node: Scalar.Parsed): Value {
    const text = encode(node.source.toWellFormed());
    if (!node.tag) return node.type === 'PLAIN' ? resolveScalar(text) : text;
    const tag = node.tag.startsWith(STANDARD) ? node.tag.slice(STANDARD.length) : '';
    if (tag === 'binary') return fromBuffer(Buffer.from(text, 'base64'));
    if (!Object.hasOwn(TAGGED_KINDS, tag)) return text;
    const value = resolveScalar(text);
    if (tag === 'float' && isInt(value)) return new Float(Number(value));
    return kindOf(value) === TAGGED_KINDS[tag]
      ? value
      : this.refuse(node, `"${excerpt(node.source)}" is not a !!${tag}`);
  }

  private mapping(node: YAMLMap.Parsed): Dict {
    const dict: Dict = new Map();
    const written = new Set<string>();
    for (const pair of node.items) {
      const [key, value] = [this.value(pair.key), this.value(pair.value)];
      const plain = this.yaml.isScalar(pair.key) && pair.key.type === 'PLAIN' ? pair.key.source : undefined;
      if (isList(key) || isDict(key)) this.refuse(pair.key, 'a key must be a single value');
      if (plain !== '<<') {
        const name = this.keysAsWritten && plain !== undefined ? encode(plain) : show(key);
        dict.set(name, value);
        if (this.keysAsWritten) written.add(name);
        continue;
      }
      // Of several merged mappings, the first wins.
      for (const merged of isList(value) ? value.reverse() : [value]) {
        if (!isDict(merged)) this.refuse(pair.key, '<< needs a mapping, or a list of them');
        for (const [name, item] of merged) if (!written.has(name)) dict.set(name, item);
      }
    }
    return dict;
  }
}

/**
 * The first document. In a value file, keys stay as written (`on`, not `true`) and beat merged ones wherever they
 * stand; `fromYaml` follows Go in both.
 */
export function readYaml(text: string, name: string, use: 'value file' | 'fromYaml'): Value {
  const document = firstYamlDocument(text, name, use === 'value file');
  return checkTree(new Reader(text, name, use === 'value file').value(document?.contents ?? null));
}

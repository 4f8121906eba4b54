// JSON that may hold comments and trailing commas. Its library takes a tenth of a run to load, so it serves only to
// find the place of a fault.
import type { Node, ParseError } from 'jsonc-parser';
import { brokenJson, jsonc, jsonOrNothing, requireFewValues, shallow } from './data';

const STRING = String.raw`"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"`;
const COMMENT = new RegExp(String.raw`${STRING}|(//[^\r\n]*|/\*[^]*?\*/)|/\*[^]*`, 'g');
const TRAILING_COMMA = new RegExp(String.raw`${STRING}|[[{]\s*,|(,)(?=\s*[\]}])`, 'g');
const KEY_OR_BRACE = new RegExp(String.raw`(${STRING})(\s*:)?|[{}]`, 'g');

/** Blanks what the pattern's first group matches, so that places stay the same. */
const blank = (text: string, pattern: RegExp): string =>
  text.replace(pattern, (found: string, unwanted?: string) => (unwanted ? ' '.repeat(found.length) : found));

function parseTree(text: string, name: string): Node {
  const errors: ParseError[] = [];
  const tree = shallow(name, () => jsonc().parseTree(text, errors, { allowTrailingComma: true }));
  if (errors[0]) throw brokenJson(text, name, errors[0].error, errors[0].offset);
  return tree as Node;
}

export function parseJsonWithComments(text: string, name: string): unknown {
  requireFewValues(text, name, 'JSON');
  const data = jsonOrNothing(text) ?? jsonOrNothing(blank(blank(text, COMMENT), TRAILING_COMMA));
  return data ?? jsonc().getNodeValue(parseTree(text, name));
}

/** Gives the place of the value that a path of keys and indexes leads to, or of its key if it has one. */
export function offsetsIn(text: string, name: string): (path: readonly (string | number)[]) => number {
  const tree = parseTree(text, name);
  return (path) => {
    const node = jsonc().findNodeAtLocation(tree, [...path]);
    return (node?.parent?.type === 'property' ? node.parent : node)?.offset ?? 0;
  };
}

/** JSON's parsers take the last of two equal keys in silence. The text must be valid, and `key` keeps its quotes. */
export function findRepeatedKey(text: string): { key: string; offset: number } | undefined {
  const open: Set<string>[] = [];
  for (const { 0: token, 1: key, 2: colon, index } of blank(text, COMMENT).matchAll(KEY_OR_BRACE)) {
    if (token === '{') open.push(new Set());
    if (token === '}') open.pop();
    if (!key || !colon) continue;
    if (open.at(-1)?.has(key)) return { key, offset: index };
    open.at(-1)?.add(key);
  }
  return undefined;
}

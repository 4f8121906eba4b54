// Parses YAML, and hands its nodes to the builder of values.
import type { Event, ScalarEvent } from 'js-yaml';
import type { ParsedNode } from 'yaml';
import { excerpt } from '../../system/errors';
import {
  DataError,
  firstYamlDocument,
  MAX_YAML_TREE_LENGTH,
  requireFewValues,
  secondDocument,
  shallow,
} from '../../system/formats/data';
import { checkTree, MAX_DEPTH, tooDeep } from '../model/limits';
import type { Value } from '../model/value';
import { Builder, type Remarks } from './yaml-build';

const STANDARD_TAG = /^(?:!!|!<tag:yaml\.org,2002:|tag:yaml\.org,2002:)(\w+)>?$/;

/** The name of a standard tag, such as `int`. Any other tag is empty. */
const tagName = (tag: string): string => STANDARD_TAG.exec(tag)?.[1] ?? '';

const jsYaml = (): typeof import('js-yaml') => require('js-yaml') as typeof import('js-yaml');

/** Undefined for a text that only the other parser can read, or can say more about. */
function eventsOf(text: string, name: string): Event[] | undefined {
  const { EVENT_ID, parseEvents, YAMLException } = jsYaml();
  if (/^%TAG/m.test(text)) return undefined;
  try {
    // Its count includes the scalar at the bottom.
    const events = shallow(name, () => parseEvents(text, { maxDepth: MAX_DEPTH + 3 }));
    // js-yaml counts the indent of a block scalar at the top otherwise than Go does.
    const top = events[1];
    return top?.type === EVENT_ID.SCALAR && top.indent >= 0 ? undefined : events;
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    if (error.reason.includes('maxDepth')) throw tooDeep(`${name} is`);
    if (text.length <= MAX_YAML_TREE_LENGTH) return undefined;
    throw new DataError(`${name}:${(error.mark?.line ?? 0) + 1}: not valid YAML: ${excerpt(error.reason, 120)}`);
  }
}

/** The index of the event after the first document's last. Each event is let go once it is used, to save memory. */
function buildFromEvents(builder: Builder, events: (Event | undefined)[], text: string): number {
  const { EVENT_ID, SCALAR_STYLE, getScalarValue } = jsYaml();
  const anchorOf = ({ anchorStart, anchorEnd }: Pick<ScalarEvent, 'anchorStart' | 'anchorEnd'>): string | undefined =>
    anchorStart < 0 ? undefined : text.slice(anchorStart, anchorEnd);
  for (let index = 1; index < events.length; index++) {
    const event = events[index] as Event;
    events[index] = undefined;
    if (event.type === EVENT_ID.SCALAR) {
      const tag = event.tagStart < 0 ? undefined : tagName(text.slice(event.tagStart, event.tagEnd));
      const at = Math.max(event.valueStart, event.tagStart);
      builder.scalar(getScalarValue(text, event), event.style === SCALAR_STYLE.PLAIN, at, tag, anchorOf(event));
    } else if (event.type === EVENT_ID.MAPPING) builder.open(new Map(), event.start, anchorOf(event));
    else if (event.type === EVENT_ID.SEQUENCE) builder.open([], event.start, anchorOf(event));
    else if (event.type === EVENT_ID.ALIAS) builder.alias(anchorOf(event) ?? '', event.anchorStart);
    else if (builder.isOpen) builder.close();
    else return index + 1;
  }
  return events.length;
}

/** Where the first of these events stands that holds anything. */
function firstContent(events: readonly (Event | undefined)[], from: number): number | undefined {
  for (const event of events.slice(from)) {
    if (event && 'start' in event) return event.start;
    if (event && 'valueStart' in event && event.valueEnd > event.valueStart) return event.valueStart;
  }
  return undefined;
}

function buildFromTree(builder: Builder, node: ParsedNode | null): void {
  const { isAlias, isMap, isScalar } = require('yaml') as typeof import('yaml');
  if (!node) return builder.scalar('', true, 0);
  const [at] = node.range;
  if (isAlias(node)) return builder.alias(node.source, at);
  if (isScalar(node))
    return builder.scalar(node.source, node.type === 'PLAIN', at, node.tag && tagName(node.tag), node.anchor);
  builder.open(isMap(node) ? new Map() : [], at, node.anchor);
  const children = isMap(node) ? node.items.flatMap(({ key, value }) => [key, value]) : node.items;
  for (const child of children) buildFromTree(builder, child);
  builder.close();
}

/**
 * The first document. A value file, which is what has `remarks`, may hold no other. Its keys stay as written (`on`,
 * not `true`) and beat merged ones wherever they stand; `fromYaml` follows Go in both.
 *
 * js-yaml is ten times as quick as the yaml package. That one reads a few forms that js-yaml refuses and Go allows,
 * such as a closing bracket that is not indented, so it is the fallback.
 */
export function readYaml(file: string, name: string, remarks?: Remarks): Value {
  // One character for one, so that places stay the same.
  const text = file.replace(/\r(?!\n)/g, '\n');
  requireFewValues(text, name, 'YAML');
  const builder = new Builder(text, name, remarks);
  const events = eventsOf(text, name);
  if (events) {
    const second = firstContent(events, buildFromEvents(builder, events, text));
    if (remarks && second !== undefined)
      throw secondDocument(text, name, text.lastIndexOf('\n---', second) + 1 || second);
  } else buildFromTree(builder, firstYamlDocument(text, name, remarks !== undefined)?.contents ?? null);
  return checkTree(builder.result);
}

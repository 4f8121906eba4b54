// XML through its library, as a plain tree.
import type { XmlElement as Parsed } from '@rgrove/parse-xml';
import { excerpt } from '../errors';
import { DataError, MAX_NESTING, requireFewValues, shallow, tooDeep } from './data';

export interface XmlElement {
  name: string;
  /** Of an element without children, trimmed. */
  text: string;
  /** Where the text starts in the file, if the element was read in order to be changed. */
  start?: number;
  children: XmlElement[];
}

function simplify(element: Parsed, file: string, depth = 1): XmlElement {
  if (depth > MAX_NESTING) throw tooDeep(file);
  const inner = element.children.filter((child) => child.type === 'element') as Parsed[];
  const children = inner.map((child) => simplify(child, file, depth + 1));
  return { name: element.name, text: children.length > 0 ? '' : element.text.trim(), children };
}

/** The root element. Entities that a document defines are left as they stand, so none can blow up. */
export function parseXml(text: string, name: string): XmlElement {
  const xml = require('@rgrove/parse-xml') as typeof import('@rgrove/parse-xml');
  requireFewValues(text, name, 'XML');
  try {
    return shallow(name, () => simplify(xml.parseXml(text, { ignoreUndefinedEntities: true }).root as Parsed, name));
  } catch (error) {
    if (!(error instanceof xml.XmlError)) throw error;
    const reason = error.message.replace(/ \(line \d[^]*/, '');
    throw new DataError(`${name}:${error.line}: not valid XML: ${excerpt(reason, 120)}`);
  }
}

/** The elements that a path of names leads to, below `element`. */
export function elementsIn(element: XmlElement, ...[first, ...rest]: string[]): XmlElement[] {
  if (first === undefined) return [element];
  return element.children.filter(({ name }) => name === first).flatMap((child) => elementsIn(child, ...rest));
}

// Finds the text of elements in an XML file, without reprinting the file.
import { elementsIn, parseXml, type XmlElement } from '../../system/formats/xml';
import { ComputedVersionError } from '../errors';
import { probe } from './fields';
import type { Dialect, Slot } from './format';

/** The text of each element that has no children. */
const ELEMENT_TEXT = /(<[\w.-]+(?:\s[^<>]{0,500})?(?<!\/)>\s{0,200})([^<\s]*)(?=\s{0,200}<\/)/g;

/** The root element. Each element whose text is one word, or empty, knows where that starts. */
export function placeElements(text: string, name: string): XmlElement {
  const { document, placeOf } = probe({ parse: parseXml }, ELEMENT_TEXT, text, name);
  const elements = [document as XmlElement];
  for (const element of elements) {
    Object.assign(element, placeOf(element.text));
    for (const child of element.children) elements.push(child);
  }
  return document as XmlElement;
}

export const slotsOfElements = (elements: readonly XmlElement[], dialect: Dialect): Slot[] =>
  elements.flatMap(({ start, text }) => (start === undefined ? [] : { start, text, dialect }));

/** Gives the slots of the elements that a path of names leads to, from the root's own name on. */
export function openXml(text: string, name: string): (dialect: Dialect, root: string, ...path: string[]) => Slot[] {
  const top = placeElements(text, name);
  return (dialect, root, ...path) => slotsOfElements(top.name === root ? elementsIn(top, ...path) : [], dialect);
}

/** For build files, which refer to a property as `${a}` or `$(A)`. */
export function refuseComputed(slots: Slot[], name: string): Slot[] {
  const computed = slots.find(({ text }) => text.includes('$'));
  if (computed) throw new ComputedVersionError(name, computed.text);
  return slots;
}

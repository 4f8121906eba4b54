// Finds the text of elements in an XML file, without reprinting the file.
import { elementsAt, parseXml, type XmlElement } from '../../system/formats/xml';
import { ComputedVersionError } from '../errors';
import { probe, type Probe } from './fields';
import type { Dialect, Slot } from './format';

/** The text of each element that has no children. */
const ELEMENT_TEXT = /(<[\w.-]+(?:\s[^<>]{0,500})?(?<!\/)>\s{0,200})([^<\s]*)(?=\s{0,200}<\/)/g;

export const probeXml = (text: string, name: string): Probe => probe({ parse: parseXml }, ELEMENT_TEXT, text, name);

/** Gives the slots of the elements that a path of names leads to, from the root's own name on. */
export function openXml(text: string, name: string): (dialect: Dialect, ...path: string[]) => Slot[] {
  const { document, slotsOf } = probeXml(text, name);
  return (dialect, ...path) => {
    const texts = elementsAt(document as XmlElement, ...path).map((element) => element.text);
    return slotsOf(texts, dialect);
  };
}

/** For build files, which refer to a property as `${a}` or `$(A)`. */
export function refuseComputed(slots: Slot[], name: string): Slot[] {
  const computed = slots.find(({ text }) => text.includes('$'));
  if (computed) throw new ComputedVersionError(name, computed.text);
  return slots;
}

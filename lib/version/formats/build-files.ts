// Maven, Gradle and .NET.
import { dirname, join, resolve } from 'node:path';
import { elementsAt, parseXml, type XmlElement } from '../../system/formats/xml';
import { VersionError } from '../errors';
import { dotnetPrefix, dotnetVersion, plain } from './dialects';
import { probe } from './fields';
import type { Companion, Dialect, Format, Slot } from './format';
import { markers } from './text';

/** The text of each element that has no children. */
const ELEMENT_TEXT = /(<[\w.-]+(?:\s[^<>]{0,500})?(?<!\/)>\s{0,200})([^<\s]*)(?=\s{0,200}<\/)/g;

/** Gives the slots of the elements that a path of names leads to, from the root's own name on. */
function openXml(text: string, name: string): (dialect: Dialect, ...path: string[]) => Slot[] {
  const { document, slotsOf } = probe({ parse: parseXml }, ELEMENT_TEXT, text, name);
  return (dialect, ...path) => {
    const texts = elementsAt(document as XmlElement, ...path).map((element) => element.text);
    return slotsOf(texts, dialect);
  };
}

/** A file that has markers was set up to be read by them. */
function unlessMarked(slots: Format['slots']): Format['slots'] {
  return (text, name) => {
    const marked = markers(text);
    return marked.length > 0 ? marked : slots(text, name);
  };
}

/** Overwriting `${a}.${b}` or `$(A)` would cut the file off from where its version really is. */
function refuseComputed(slots: Slot[], name: string): Slot[] {
  const computed = slots.find(({ text }) => text.includes('$'));
  if (!computed) return slots;
  throw new VersionError(`${name} computes its version, as ${computed.text}; name the file that holds the value`);
}

const parentVersion: Format = {
  slots: (text, name) =>
    openXml(text, name)(plain, 'project', 'parent', 'version').filter((slot) => !slot.text.includes('$')),
  remedy: '',
};

/** The modules that name this project as their parent and, through those that inherit its version, their own. */
function childModules(path: string, read: (path: string) => string | undefined, above: string[] = []): Companion[] {
  const textsIn = (pom: string, ...names: string[]): string[] => {
    const text = read(pom);
    return text ? elementsAt(parseXml(text, pom), 'project', ...names).map((element) => element.text) : [];
  };
  const [artifact] = textsIn(path, 'artifactId');
  return textsIn(path, 'modules', 'module').flatMap((module) => {
    const place = resolve(dirname(path), module);
    const child = module.endsWith('.xml') ? place : join(place, 'pom.xml');
    if (above.includes(child) || !artifact || textsIn(child, 'parent', 'artifactId')[0] !== artifact) return [];
    const inherits = textsIn(child, 'version').length === 0;
    return [{ path: child, format: parentVersion }, ...(inherits ? childModules(child, read, [...above, path]) : [])];
  });
}

export const mavenPom: Format = {
  companions: (path, read) => (markers(read(path) ?? '').length > 0 ? [] : childModules(path, read)),
  slots: unlessMarked((text, name) => {
    const slotsAt = openXml(text, name);
    const own = slotsAt(plain, 'project', 'version');
    // Maven's way to set the version from outside: `${revision}`, beside two properties that are usually empty.
    const property = /^\$\{([\w.-]+)\}(?:\$\{(?:sha1|changelist)\})*$/.exec(own[0]?.text ?? '')?.[1];
    const defined = property ? slotsAt(plain, 'project', 'properties', property) : [];
    return refuseComputed(defined.length > 0 ? defined : own, name);
  }),
  remedy: "name the parent's pom.xml if it inherits one, else add this under <project>: <version>0.1.0</version>",
};

export const dotnetProject: Format = {
  slots: unlessMarked((text, name) => {
    const slotsAt = openXml(text, name);
    const whole = slotsAt(dotnetVersion, 'Project', 'PropertyGroup', 'Version');
    const prefixes = slotsAt(dotnetPrefix, 'Project', 'PropertyGroup', 'VersionPrefix');
    const literal = whole.filter((slot) => !slot.text.includes('$(VersionPrefix)'));
    return refuseComputed(literal.length > 0 ? literal : prefixes, name);
  }),
  remedy: 'add this to a <PropertyGroup>: <Version>0.1.0</Version>',
};

/** A line after one that ends in a backslash continues that one's value. */
const VERSION_PROPERTY = /(?<!\\\r?\n|\\\r)^([ \t]*version(?:[ \t]*[=:]|[ \t])[ \t]*)([^\s\\]*)[ \t]*$/gm;

export const gradleProperties: Format = {
  slots: unlessMarked((text, name) => {
    const slots = Array.from(text.matchAll(VERSION_PROPERTY), ({ 1: lead = '', 2: value = '', index }) => ({
      start: index + lead.length,
      text: value,
      dialect: plain,
    }));
    return refuseComputed(slots, name);
  }),
  remedy: 'add this line: version=0.1.0',
};

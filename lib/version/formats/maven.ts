// pom.xml, and the .mvn/maven.config that may set its version.
import { dirname, join, resolve } from 'node:path';
import { elementsAt, parseXml } from '../../system/formats/xml';
import { plain } from './dialects';
import { openXml, refuseComputed } from './elements';
import { escapeRegExp } from './fields';
import type { Companion, Format, ReadText, Slot } from './format';
import { markers, unlessMarked } from './text';
import { foldersAbove } from './workspace';

const parentVersion: Format = {
  slots: (text, name) =>
    openXml(text, name)(plain, 'project', 'parent', 'version').filter((slot) => !slot.text.includes('$')),
  remedy: '',
};

/** The modules that name this project as their parent and, through those that inherit its version, their own. */
function childModules(path: string, read: ReadText, above: string[] = []): Companion[] {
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

/** Maven's way to set the version from outside: `${revision}`, beside two properties that are usually empty. */
function propertyIn([own]: Slot[]): string | undefined {
  return /^\$\{([\w.-]+)\}(?:\$\{(?:sha1|changelist)\})*$/.exec(own?.text ?? '')?.[1];
}

/** The `-Dname=value` arguments for one property. */
function definitionsOf(property: string): Format {
  const lead = String.raw`(?:^|\s)["']?(?:-D\s*|--define[=\s]\s*)${escapeRegExp(property)}=["']?`;
  const definition = new RegExp(String.raw`^[ \t]*#.*|(${lead})([^\s"']*)`, 'gm');
  return {
    slots: (text) =>
      [...text.matchAll(definition)].flatMap(({ 1: before, 2: value = '', index }) =>
        before === undefined ? [] : { start: index + before.length, text: value, dialect: plain },
      ),
    remedy: `add this line: -D${property}={version}`,
  };
}

export const mavenConfig = definitionsOf('revision');

function propertyInPom(property: string): Format {
  return { slots: (text, name) => openXml(text, name)(plain, 'project', 'properties', property), remedy: '' };
}

export const mavenPom: Format = {
  slots: unlessMarked((text, name) => {
    const slotsAt = openXml(text, name);
    const own = slotsAt(plain, 'project', 'version');
    const property = propertyIn(own);
    const defined = property ? slotsAt(plain, 'project', 'properties', property) : [];
    return refuseComputed(defined.length > 0 ? defined : own, name);
  }),
  remedy: "name the parent's pom.xml if it inherits one, else add this under <project>: <version>{version}</version>",
  companions: (path, read) => (markers(read(path) ?? '').length > 0 ? [] : childModules(path, read)),
  overriddenBy(path, read) {
    const config = foldersAbove(path)
      .map((folder) => join(folder, '.mvn', 'maven.config'))
      .find((each) => read(each) !== undefined);
    const text = read(path) ?? '';
    if (!config || markers(text).length > 0) return undefined;
    const property = propertyIn(openXml(text, path)(plain, 'project', 'version'));
    if (!property || definitionsOf(property).slots(read(config) ?? '', config).length === 0) return undefined;
    const companions = (): Companion[] => [{ path, format: propertyInPom(property) }, ...childModules(path, read)];
    return { path: config, format: { ...definitionsOf(property), companions } };
  },
};

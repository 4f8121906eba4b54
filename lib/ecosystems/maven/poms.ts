// The poms of a repository, with their coordinates, parents and modules.
import { dirname, join, relative, resolve } from 'node:path';
import { addTo } from '../../system/collections';
import { elementsAt, type XmlElement } from '../../system/formats/xml';
import type { Snapshot } from '../../version/snapshot';
import { probeXml } from '../../version/formats/elements';
import { fromUnits, unlessBroken, type Probe } from '../../version/formats/fields';
import { filesNamed, searchRoot } from '../siblings';

export interface Pom extends Probe {
  path: string;
  root: XmlElement;
  /** `groupId:artifactId`. */
  id: string;
  parentId?: string;
  /** The poms that it builds, under any profile. */
  modules: string[];
}

export const childOf = (element: XmlElement | undefined, name: string): XmlElement | undefined =>
  element?.children.find((child) => child.name === name);

/** The text of an element's child, as the file has it. */
export const textIn = ({ textOf }: Probe, element: XmlElement | undefined, name: string): string | undefined =>
  textOf(childOf(element, name)?.text);

export function readPom(path: string, files: Snapshot): Pom {
  return files.once(`pom ${path}`, () => {
    const probed = probeXml(files.content(path).text, files.nameOf(path));
    const root = probed.document as XmlElement;
    const parent = childOf(root, 'parent');
    const parentGroup = textIn(probed, parent, 'groupId') ?? '';
    const listed = [
      ...elementsAt(root, 'project', 'modules', 'module'),
      ...elementsAt(root, 'project', 'profiles', 'profile', 'modules', 'module'),
    ];
    const places = listed.map(({ text }) => resolve(dirname(path), fromUnits(probed.textOf(text) ?? '')));
    return {
      ...probed,
      path,
      root,
      id: `${textIn(probed, root, 'groupId') ?? parentGroup}:${textIn(probed, root, 'artifactId')}`,
      parentId: parent && `${parentGroup}:${textIn(probed, parent, 'artifactId')}`,
      modules: places
        .map((place) => (place.endsWith('.xml') ? place : join(place, 'pom.xml')))
        .filter((each) => files.has(each)),
    };
  });
}

/** These poms, and all that they build. */
export function withModules(paths: Iterable<string>, files: Snapshot): Set<string> {
  const found = new Set(paths);
  for (const path of found) for (const module of readPom(path, files).modules) found.add(module);
  return found;
}

export class Poms {
  readonly all: Pom[];
  private readonly byId = new Map<string, Pom[]>();

  /** Those under `src/` are test fixtures or templates, unless a build lists them. */
  constructor(
    own: string,
    private readonly files: Snapshot,
  ) {
    const top = searchRoot(own, files);
    const others = filesNamed('pom.xml', top).filter((path) => !/(?:^|[/\\])src[/\\]/.test(relative(top, path)));
    const readable = others.flatMap((path) => [...(unlessBroken(() => withModules([path], files)) ?? [])]);
    this.all = [...new Set([...withModules([own], files), ...readable])].map((path) => readPom(path, files));
    for (const pom of this.all) addTo(this.byId, pom.id, pom);
  }

  parentOf({ parentId = '' }: Pom): Pom | undefined {
    return this.byId.get(parentId)?.[0];
  }

  /** Every pom that is built together with this one. */
  buildOf(own: string): Set<string> {
    const above = new Set([own]);
    for (const path of above) for (const pom of this.all) if (pom.modules.includes(path)) above.add(pom.path);
    return withModules(above, this.files);
  }

  /** The pom, this one or an ancestor, that defines a property, and the element in which it does. */
  definitionOf(property: string, start: Pom): { pom: Pom; element: XmlElement } | undefined {
    const line = new Set([start]);
    for (const pom of line) {
      const element = childOf(childOf(pom.root, 'properties'), property);
      if (element) return { pom, element };
      line.add(this.parentOf(pom) ?? pom);
    }
    return undefined;
  }
}

// A pom as Maven reads it: with its parents, and with its properties filled in.
import { dirname, join, resolve } from 'node:path';
import { groupBy } from '../../system/collections';
import { excerpt } from '../../system/errors';
import { LimitError, statOf } from '../../system/files/read';
import { readText } from '../../system/formats/data-files';
import { elementsIn, parseXml, type XmlElement } from '../../system/formats/xml';
import { lazy } from '../../system/lazy';
import type { MavenConfig } from './config';

/** For parents of parents, properties that name properties, and BOMs that import BOMs. */
export const MAX_POM_DEPTH = 100;

/** Only names, versions and addresses are filled in, which are far shorter. */
const MAX_FILLED_LENGTH = 4096;

/** The text that a path of names leads to; undefined when it is empty. */
export const field = (element: XmlElement | undefined, ...names: string[]): string | undefined =>
  (element && elementsIn(element, ...names)[0]?.text) || undefined;

/** The group and the artifact that an element names, with a slash between. A project may inherit its group. */
export const nameIn = (element: XmlElement): string =>
  `${field(element, 'groupId') ?? field(element, 'parent', 'groupId') ?? ''}/${field(element, 'artifactId') ?? ''}`;

/** The folder of an artifact's versions in a repository. */
export function folderIn(repository: string, name: string): string {
  const [group = '', artifact = ''] = name.split('/');
  return join(repository, ...group.split('.'), artifact);
}

export const storedPomIn = (repository: string, name: string, version = ''): string =>
  join(folderIn(repository, name), version, `${name.split('/')[1]}-${version}.pom`);

/** A module or a parent is named by its file, or by its folder. */
export function pomNamedBy(pom: string, subpath: string): string {
  const place = resolve(dirname(pom), subpath);
  return /\.(?:xml|pom)$/.test(place) ? place : join(place, 'pom.xml');
}

export const readPomFile = (path: string): XmlElement | undefined =>
  statOf(path)?.isFile() ? parseXml(readText(path), path) : undefined;

/** An element, and the file that has it. */
export interface Written {
  path: string;
  element: XmlElement;
}

/** Some poms that may be each other's parents. Each is read once. */
export class Poms {
  private readonly known = new Map<string, Pom | undefined>();

  /** `placesOf` says where a parent may be, if its `relativePath` does not lead to it. */
  constructor(
    private readonly read: (path: string) => XmlElement | undefined,
    readonly placesOf: (name: string, version: string | undefined, child: Pom) => string[],
  ) {}

  at(path: string): Pom | undefined {
    if (!this.known.has(path)) {
      const root = this.read(path);
      this.known.set(path, root && new Pom(path, root, this));
    }
    return this.known.get(path);
  }
}

export class Pom {
  /** As it is written, with any `${property}`. */
  readonly name: string;
  /** The element in which it names its parent. */
  readonly parentElement?: XmlElement;
  /** The profiles that are active by default, and then the project, over which they win. */
  readonly parts: XmlElement[];

  constructor(
    readonly path: string,
    readonly root: XmlElement,
    private readonly poms: Poms,
  ) {
    this.name = nameIn(root);
    this.parentElement = elementsIn(root, 'parent')[0];
    const isActive = (profile: XmlElement): boolean => field(profile, 'activation', 'activeByDefault') === 'true';
    this.parts = [...elementsIn(root, 'profiles', 'profile').filter(isActive), root];
  }

  /** Undefined where it has none, or that is not on disk. */
  readonly parent = lazy((): Pom | undefined => {
    const element = this.parentElement;
    if (!element) return undefined;
    const name = nameIn(element);
    const beside = pomNamedBy(this.path, field(element, 'relativePath') ?? '..');
    const places = [beside, ...this.poms.placesOf(name, field(element, 'version'), this)];
    const found = places.find((path) => this.poms.at(path)?.name === name);
    return found === undefined ? undefined : this.poms.at(found);
  });

  private readonly properties = lazy(() => {
    const elements = this.parts.flatMap((part) => elementsIn(part, 'properties')).flatMap(({ children }) => children);
    return groupBy(elements, ({ name }) => name);
  });

  /** The pom and its parents, nearest first. Each is read only when it is reached. */
  *lineage(): Generator<Pom> {
    const met = new Set<Pom>([this]);
    for (const pom of met) {
      if (met.size > MAX_POM_DEPTH + 1)
        throw new LimitError(`${this.path} has more than the limit of ${MAX_POM_DEPTH} parents`);
      yield pom;
      met.add(pom.parent() ?? pom);
    }
  }

  /** Where `config` and the nearest pom that has a property define it. The first counts. */
  definitionsOf(property: string, config?: MavenConfig): Written[] {
    const writtenIn = (path: string, elements: XmlElement[]): Written[] =>
      elements.map((element) => ({ path, element }));
    const given = config
      ? writtenIn(
          config.path,
          config.properties.filter(({ name }) => name === property),
        )
      : [];
    for (const pom of this.lineage()) {
      const elements = pom.properties().get(property);
      if (elements) return [...given, ...writtenIn(pom.path, elements)];
    }
    return given;
  }

  /** Gives a function that fills in each `${name}`. One that is unknown, or that names itself, stays as it is written. */
  expander(config: () => MavenConfig | undefined): (text?: string) => string {
    const values = new Map<string, string | undefined>();
    const valueOf = (name: string, depth: number): string | undefined => {
      if (values.has(name)) return values.get(name);
      if (depth > MAX_POM_DEPTH)
        throw new LimitError(`${this.path}: properties name each other beyond the limit of ${MAX_POM_DEPTH} levels`);
      // Until its value is known, a property counts as undefined, which ends any circle.
      values.set(name, undefined);
      const written = this.writtenValueOf(name, config);
      if (written !== undefined) values.set(name, expand(written, depth + 1));
      return values.get(name);
    };
    const expand = (text = '', depth = 1): string => {
      let length = 0;
      return text.replace(/\$\{([^${}]+)\}/g, (whole, name: string) => {
        const value = valueOf(name, depth) ?? whole;
        length += value.length;
        if (length <= MAX_FILLED_LENGTH) return value;
        throw new LimitError(
          `${this.path}: ${excerpt(text)} expands to more than the limit of ${MAX_FILLED_LENGTH} characters`,
        );
      });
    };
    return (text) => expand(text);
  }

  /** `project.a.b` is a field of the pom. Any other name is a property first. */
  private writtenValueOf(name: string, config: () => MavenConfig | undefined): string | undefined {
    const subpath = name.replace(/^(?:project|pom)\./, '');
    const inPom = field(this.root, ...subpath.split('.')) ?? field(this.parentElement, ...subpath.split('.'));
    if (inPom && subpath !== name) return inPom;
    return this.definitionsOf(name, config())[0]?.element.text ?? inPom;
  }
}

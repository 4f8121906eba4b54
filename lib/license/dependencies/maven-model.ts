// A pom as Maven reads it: with its parents' properties, managed versions and dependencies, and those of its BOMs.
import { dirname, join, resolve } from 'node:path';
import { LimitError, statOf } from '../../system/files/read';
import { readText } from '../../system/formats/data-files';
import { elementsAt, parseXml, type XmlElement } from '../../system/formats/xml';
import { MAX_POM_DEPTH, propertyExpander } from '../../ecosystems/maven/properties';

export interface Dependency {
  /** The group and the artifact, with a slash between. */
  name: string;
  /** The name with the type and the classifier. A test jar is managed apart from its main one. */
  id: string;
  version?: string;
  scope?: string;
  isOptional: boolean;
  /** Names, in which `*` stands for any group or artifact. */
  exclusions: string[];
}

export interface Model {
  dependencies: Dependency[];
  managed: Map<string, Dependency>;
  /** The parents and BOMs that are not on disk, without which the lists may be incomplete. */
  lacking: Dependency[];
}

const field = (element: XmlElement | undefined, ...names: string[]): string | undefined =>
  (element && elementsAt(element, element.name, ...names)[0]?.text) || undefined;

const propertiesIn = (part: XmlElement): XmlElement[] =>
  elementsAt(part, part.name, 'properties').flatMap(({ children }) => children);

export class Repository {
  private readonly poms = new Map<string, XmlElement>();
  private readonly models = new Map<string, Model>();

  /** `own` are the poms of the project's modules, by their names. */
  constructor(
    private readonly folder: string,
    readonly own: ReadonlyMap<string, string>,
  ) {}

  versionsFolder(name: string): string {
    const [group = '', artifact = ''] = name.split('/');
    return join(this.folder, ...group.split('.'), artifact);
  }

  /** Undefined unless the pom is on disk. */
  pomOf({ name, version = '' }: Pick<Dependency, 'name' | 'version'>): string | undefined {
    const stored = join(this.versionsFolder(name), version, `${name.split('/')[1]}-${version}.pom`);
    return this.own.get(name) ?? (statOf(stored) && stored);
  }

  /** `depth` counts the BOMs through which the pom is imported. */
  modelOf(path: string, depth = 0): Model {
    if (depth > MAX_POM_DEPTH)
      throw new LimitError(`${path}: BOMs import each other beyond the limit of ${MAX_POM_DEPTH} levels`);
    if (!this.models.has(path)) {
      // A BOM that imports itself in the end meets this empty model.
      this.models.set(path, { dependencies: [], managed: new Map(), lacking: [] });
      this.models.set(path, this.build(path, depth));
    }
    return this.models.get(path) as Model;
  }

  private read(path: string): XmlElement {
    if (!this.poms.has(path)) this.poms.set(path, parseXml(readText(path), path));
    return this.poms.get(path) as XmlElement;
  }

  /** The pom and its parents, nearest first. */
  private chainOf(path: string, lacking: Set<Dependency>): XmlElement[] {
    const chain = [this.read(path)];
    for (let at = path; ;) {
      const [parent] = elementsAt(chain.at(-1) as XmlElement, 'project', 'parent');
      if (!parent) break;
      const wanted = dependencyOf(parent, (text) => text);
      const beside = resolve(dirname(at), field(parent, 'relativePath') ?? '..', 'pom.xml').replace(
        /\.xml.pom\.xml$/,
        '.xml',
      );
      const isBeside = statOf(beside) && field(this.read(beside), 'artifactId') === field(parent, 'artifactId');
      const found = isBeside ? beside : this.pomOf(wanted);
      if (!found) lacking.add(wanted);
      if (!found || chain.includes(this.read(found))) break;
      if (chain.length > MAX_POM_DEPTH)
        throw new LimitError(`${path} has more than the limit of ${MAX_POM_DEPTH} parents`);
      chain.push(this.read(found));
      at = found;
    }
    return chain;
  }

  private build(path: string, depth: number): Model {
    // Several BOMs may lead to the same one.
    const lacking = new Set<Dependency>();
    const chain = this.chainOf(path, lacking);
    const isActive = (profile: XmlElement): boolean => field(profile, 'activation', 'activeByDefault') === 'true';
    const parts = chain.flatMap((pom) => [...elementsAt(pom, 'project', 'profiles', 'profile').filter(isActive), pom]);
    const properties = new Map<string, string>();
    for (const { name, text } of parts.flatMap(propertiesIn))
      if (text && !properties.has(name)) properties.set(name, text);
    function valueOf(name: string): string | undefined {
      const way = name.replace(/^(?:project|pom)\./, '').split('.');
      return properties.get(name) ?? field(chain[0], ...way) ?? field(chain[0], 'parent', ...way);
    }
    const expand = propertyExpander(valueOf, path);
    const listed = (...way: string[]): Dependency[] =>
      parts
        .flatMap((part) => elementsAt(part, part.name, ...way, 'dependencies', 'dependency'))
        .map((each) => dependencyOf(each, expand));

    const written = listed('dependencyManagement');
    const imported = written
      .filter(({ scope }) => scope === 'import')
      .flatMap((bom) => {
        const pom = this.pomOf(bom);
        const model = pom ? this.modelOf(pom, depth + 1) : undefined;
        for (const each of model?.lacking ?? [bom]) lacking.add(each);
        return [...(model?.managed.values() ?? [])];
      });
    const managed = firstOfEach([...written.filter(({ scope }) => scope !== 'import'), ...imported]);
    const dependencies = [...firstOfEach(listed()).values()].map((own) => {
      const { version, scope, exclusions = [] } = managed.get(own.id) ?? {};
      return {
        ...own,
        version: own.version ?? version,
        scope: own.scope ?? scope,
        exclusions: [...own.exclusions, ...exclusions],
      };
    });
    return { dependencies, managed, lacking: [...lacking] };
  }
}

/** A pom's own entry wins over its parents' and its BOMs'. */
function firstOfEach(dependencies: readonly Dependency[]): Map<string, Dependency> {
  const byId = new Map<string, Dependency>();
  for (const each of dependencies) if (!byId.has(each.id)) byId.set(each.id, each);
  return byId;
}

function dependencyOf(element: XmlElement, expand: (text: string) => string): Dependency {
  const value = (from: XmlElement, name: string): string | undefined => expand(field(from, name) ?? '') || undefined;
  const nameOf = (from: XmlElement): string => `${value(from, 'groupId')}/${value(from, 'artifactId')}`;
  return {
    name: nameOf(element),
    id: `${nameOf(element)} ${value(element, 'type') ?? 'jar'} ${value(element, 'classifier')}`,
    version: value(element, 'version'),
    scope: value(element, 'scope'),
    isOptional: value(element, 'optional') === 'true',
    exclusions: elementsAt(element, element.name, 'exclusions', 'exclusion').map(nameOf),
  };
}

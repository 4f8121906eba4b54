// The local repository, and the dependencies that a pom has with its parents and its BOMs.
import { LimitError } from '../../system/files/read';
import { elementsIn, type XmlElement } from '../../system/formats/xml';
import type { MavenConfig } from './config';
import { field, MAX_POM_DEPTH, nameIn, Poms, readPomFile, storedPomIn, type Pom } from './pom';

export interface MavenDependency {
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

export interface EffectivePom {
  dependencies: MavenDependency[];
  managed: Map<string, MavenDependency>;
  /** The parents and BOMs that are not on disk, without which the lists may be incomplete. */
  lacking: MavenDependency[];
}

export class LocalRepository {
  readonly poms = new Poms(readPomFile, (name, version) => [this.pathOf(name, version)]);
  private readonly models = new Map<string, EffectivePom>();

  /** `own` are the poms of the project's modules, by their names. */
  constructor(
    readonly folder: string,
    readonly own: ReadonlyMap<string, string>,
  ) {}

  pathOf(name: string, version?: string): string {
    return this.own.get(name) ?? storedPomIn(this.folder, name, version);
  }

  /** `depth` counts the BOMs through which the pom is imported. */
  modelOf(pom: Pom, config?: MavenConfig, depth = 0): EffectivePom {
    if (depth > MAX_POM_DEPTH)
      throw new LimitError(`${pom.path}: BOMs import each other beyond the limit of ${MAX_POM_DEPTH} levels`);
    const key = `${pom.path} ${config?.path}`;
    if (!this.models.has(key)) {
      // A BOM that imports itself in the end meets this empty model.
      this.models.set(key, { dependencies: [], managed: new Map(), lacking: [] });
      this.models.set(key, this.build(pom, config, depth));
    }
    return this.models.get(key) as EffectivePom;
  }

  private build(pom: Pom, config: MavenConfig | undefined, depth: number): EffectivePom {
    const lineage = [...pom.lineage()];
    const expand = pom.expander(() => config);
    const listed = (...subpath: string[]): MavenDependency[] =>
      lineage
        .flatMap(({ parts }) => parts)
        .flatMap((part) => elementsIn(part, ...subpath, 'dependencies', 'dependency'))
        .map((each) => dependencyOf(each, expand));
    const { parent, parentElement } = lineage.at(-1) as Pom;
    // Several BOMs may lead to the same one.
    const lacking = new Set(parentElement && !parent() ? [dependencyOf(parentElement, (text = '') => text)] : []);

    const written = listed('dependencyManagement');
    const imported = written
      .filter(({ scope }) => scope === 'import')
      .flatMap((bom) => {
        const found = this.poms.at(this.pathOf(bom.name, bom.version));
        const model = found && this.modelOf(found, config, depth + 1);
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
function firstOfEach(dependencies: readonly MavenDependency[]): Map<string, MavenDependency> {
  const byId = new Map<string, MavenDependency>();
  for (const each of dependencies) if (!byId.has(each.id)) byId.set(each.id, each);
  return byId;
}

function dependencyOf(element: XmlElement, expand: (text?: string) => string): MavenDependency {
  const value = (name: string): string | undefined => expand(field(element, name)) || undefined;
  const nameOf = (from: XmlElement): string => expand(nameIn(from));
  return {
    name: nameOf(element),
    id: `${nameOf(element)} ${value('type') ?? 'jar'} ${value('classifier')}`,
    version: value('version'),
    scope: value('scope'),
    isOptional: value('optional') === 'true',
    exclusions: elementsIn(element, 'exclusions', 'exclusion').map(nameOf),
  };
}

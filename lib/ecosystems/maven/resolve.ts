// A pom's dependencies and theirs, in the local repository. Maven has no lock, so its choice of versions is repeated.
import { dirname, join } from 'node:path';
import { homeFolder, type Context } from '../../system/context';
import { FileError } from '../../system/errors';
import { readOptional } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import type { Locked, LockFile } from '../lock';
import type { Described } from '../manifest';
import { configAbove, propertiesInArguments, type MavenConfig } from './config';
import { folderIn } from './pom';
import { isInRange, isMavenRange } from './ranges';
import { LocalRepository, type MavenDependency } from './repository';

function repositoryFolder(config: MavenConfig | undefined, { env }: Context): string {
  const home = homeFolder(env) ?? '';
  const given = [
    propertiesInArguments(env.MAVEN_ARGS ?? ''),
    config?.properties ?? [],
    propertiesInArguments(env.MAVEN_OPTS ?? ''),
  ];
  const settings = (readOptional(join(home, '.m2/settings.xml')) ?? '').replace(/<!--[^]*?(?:-->|$)/g, '');
  const named =
    given.flat().find(({ name }) => name === 'maven.repo.local')?.text ||
    /<localRepository>([^<]*)/.exec(settings)?.[1]?.trim();
  return named ? named.replace('${user.home}', () => home) : join(home, '.m2/repository');
}

/** The modules of one build share their parents and their dependencies' poms. */
const repositories = new WeakMap<readonly Described[], LocalRepository>();

const compare = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** For a range such as `[1.0,2.0)`, Maven has fetched the highest version in it. */
function versionFor(repository: LocalRepository, { name, version }: MavenDependency): string | undefined {
  if (!version || !isMavenRange(version)) return version;
  const stored = entriesIn(folderIn(repository.folder, name)).flatMap((entry) =>
    entry.isDirectory() ? entry.name : [],
  );
  const fitting = stored.filter((each) => isInRange(version, (bound) => compare(each, bound)));
  return fitting.sort(compare).at(-1) ?? version.replace(/^\[([^,]*)\]$/, '$1');
}

function isExcluded(name: string, exclusions: readonly string[]): boolean {
  const [group, artifact] = name.split('/');
  return [name, `${group}/*`, `*/${artifact}`, '*/*'].some((pattern) => exclusions.includes(pattern));
}

export function resolvePom(file: string, context: Context, projects: readonly Described[]): LockFile {
  const modules = projects
    .filter(({ type }) => type === 'maven')
    .map(({ name = '', file: pom }) => [name, pom] as const);
  const config = configAbove(file);
  const repository =
    repositories.get(projects) ?? new LocalRepository(repositoryFolder(config, context), new Map(modules));
  repositories.set(projects, repository);
  const own = repository.poms.at(file);
  if (!own) throw new FileError(`cannot read ${file}: it is not a regular file`);
  const project = repository.modelOf(own, config);
  const isForTests = ({ scope }: MavenDependency): boolean => scope === 'test';
  const direct = project.dependencies.filter(({ scope }) => scope !== 'system');

  // The nearest mention of an artifact decides its version, so the graph is walked breadth first.
  const packages = new Map<string, Locked>();
  const waiting = [...direct, ...project.lacking];
  for (const dependency of waiting) {
    const { name, exclusions } = dependency;
    if (packages.has(name)) continue;
    const version = versionFor(repository, dependency);
    const isOwn = repository.own.has(name);
    const pom = repository.poms.at(repository.pathOf(name, version));
    // The arguments of a build do not reach into the poms that it fetches.
    const model = pom && repository.modelOf(pom, isOwn ? config : undefined);
    const passedOn = (model?.dependencies ?? [])
      .filter(
        (each) =>
          !each.isOptional &&
          ['compile', 'runtime'].includes(each.scope ?? 'compile') &&
          !isExcluded(each.name, exclusions),
      )
      .map((each) => {
        const managed = project.managed.get(each.id);
        return {
          ...each,
          version: managed?.version ?? each.version,
          exclusions: [...exclusions, ...each.exclusions, ...(managed?.exclusions ?? [])],
        };
      });
    const next = [...passedOn, ...(model?.lacking ?? [])];
    for (const each of next) waiting.push(each);
    const home = pom && !isOwn ? dirname(pom.path) : undefined;
    packages.set(name, { key: name, name, version, isOwn, home, needs: next.map((each) => ({ key: each.name })) });
  }
  return {
    packages: [...packages.values()],
    production: direct.filter((each) => !isForTests(each)).map(({ name }) => ({ key: name })),
    development: direct.filter(isForTests).map(({ name }) => ({ key: name })),
    remedy: 'mvn dependency:resolve',
  };
}

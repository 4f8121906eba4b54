// A pom's dependencies and theirs, in the local repository. Maven has no lock, so its choice of versions is repeated.
import { dirname, join } from 'node:path';
import { homeFolder, type Context } from '../../system/context';
import { readOptional } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import type { Described } from '../packages/group';
import type { Lock, Locked } from './lock';
import { Repository, type Dependency } from './maven-model';

function repositoryFolder(file: string, { env }: Context): string {
  const home = homeFolder(env) ?? '';
  const options = [env.MAVEN_ARGS, readOptional(join(dirname(file), '.mvn/maven.config')), env.MAVEN_OPTS].join(' ');
  const settings = (readOptional(join(home, '.m2/settings.xml')) ?? '').replace(/<!--[^]*?(?:-->|$)/g, '');
  const named =
    /-Dmaven\.repo\.local=(\S+)/.exec(options) ?? /<localRepository>\s*([^<\s](?:[^<]*[^<\s])?)/.exec(settings);
  return named?.[1]?.replace('${user.home}', () => home) ?? join(home, '.m2/repository');
}

/** The modules of one build share their parents and their dependencies' poms. */
const repositories = new WeakMap<readonly Described[], Repository>();

const compare = (a: string, b: string): number => a.localeCompare(b, 'en', { numeric: true });

/** For a range such as `[1.0,2.0)`, Maven has fetched the highest version in it. */
function versionFor(repository: Repository, { name, version }: Dependency): string | undefined {
  const [, open, lowest = '', comma, highest = '', close] =
    /^([[(])([^,]*)(,?)([^,]*)([\])])$/.exec(version?.replaceAll(' ', '') ?? '') ?? [];
  if (!open) return version;
  if (!comma) return lowest;
  const fits = (each: string): boolean =>
    (!lowest || compare(each, lowest) >= (open === '[' ? 0 : 1)) &&
    (!highest || compare(highest, each) >= (close === ']' ? 0 : 1));
  const stored = entriesIn(repository.versionsFolder(name)).filter((entry) => entry.isDirectory());
  return (
    stored
      .map((entry) => entry.name)
      .filter(fits)
      .sort(compare)
      .at(-1) ?? version
  );
}

function isExcluded(name: string, exclusions: readonly string[]): boolean {
  const [group, artifact] = name.split('/');
  return [name, `${group}/*`, `*/${artifact}`, '*/*'].some((pattern) => exclusions.includes(pattern));
}

export function resolvePom(file: string, context: Context, projects: readonly Described[]): Lock {
  const modules = projects
    .filter(({ type }) => type === 'maven')
    .map(({ name = '', file: pom }) => [name, pom] as const);
  const repository = repositories.get(projects) ?? new Repository(repositoryFolder(file, context), new Map(modules));
  repositories.set(projects, repository);
  const project = repository.modelOf(file);
  const isForTests = ({ scope }: Dependency): boolean => scope === 'test';
  const direct = project.dependencies.filter(({ scope }) => scope !== 'system');

  // The nearest mention of an artifact decides its version, so the graph is walked breadth first.
  const packages = new Map<string, Locked>();
  const waiting = [...direct, ...project.lacking];
  for (const dependency of waiting) {
    const { name, exclusions } = dependency;
    if (packages.has(name)) continue;
    const version = versionFor(repository, dependency);
    const pom = repository.pomOf({ name, version });
    const model = pom ? repository.modelOf(pom) : undefined;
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
    const isOwn = repository.own.has(name);
    const home = pom && !isOwn ? dirname(pom) : undefined;
    packages.set(name, { key: name, name, version, isOwn, home, needs: next.map((each) => ({ key: each.name })) });
  }
  return {
    packages: [...packages.values()],
    production: direct.filter((each) => !isForTests(each)).map(({ name }) => ({ key: name })),
    development: direct.filter(isForTests).map(({ name }) => ({ key: name })),
    remedy: 'mvn dependency:resolve',
  };
}

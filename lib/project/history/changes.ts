// Which commits touch a unit. The files of each commit are listed once, however many units ask.
import type { Commit } from '../../git/objects/objects';
import type { Repository } from '../../git/repository';
import { picomatch } from '../../system/files/walk';
import type { Scope, Unit } from '../unit';

interface ChangedFiles {
  files: string[];
  /** The files and all the folders above them. The root is the empty text. */
  touched: Set<string>;
}

const known = new WeakMap<Repository, Map<string, ChangedFiles>>();

function foldersOf(file: string): string[] {
  const folders = [''];
  for (let end = file.indexOf('/'); end >= 0; end = file.indexOf('/', end + 1)) folders.push(file.slice(0, end));
  return folders;
}

async function filesOf(repository: Repository, commits: readonly Commit[]): Promise<Map<string, ChangedFiles>> {
  const changes = known.get(repository) ?? new Map<string, ChangedFiles>();
  known.set(repository, changes);
  const missing = commits.filter(({ id }) => !changes.has(id));
  const listed = await repository.objects.changedPaths(missing);
  for (const { id } of missing) {
    const files = listed.get(id) ?? [];
    changes.set(id, { files, touched: new Set([...files, ...files.flatMap(foldersOf)]) });
  }
  return changes;
}

const isGlob = (path: string): boolean => /[*?[{]/.test(path);

/** A path stands for all below it too, and so does a glob. */
function matcherOf(patterns: readonly string[]): (file: string) => boolean {
  const literals = new Set(patterns);
  const globs = patterns.filter(isGlob).flatMap((glob) => [glob, `${glob}/**`]);
  const matchesGlob = globs.length > 0 ? picomatch()(globs, { dot: true }) : () => false;
  return (file) => literals.has(file) || foldersOf(file).some((folder) => literals.has(folder)) || matchesGlob(file);
}

export async function commitsTouching(
  repository: Repository,
  commits: readonly Commit[],
  { include, exclude }: Scope,
): Promise<Commit[]> {
  const isIncluded = matcherOf(include);
  const isExcluded = matcherOf(exclude);
  const changes = await filesOf(repository, commits);
  const hasGlobs = include.some(isGlob);
  return commits.filter(({ id }) => {
    const { files, touched } = changes.get(id) as ChangedFiles;
    // An empty commit, such as one with a Release-As footer, is the whole project's.
    if (files.length === 0) return include[0] === '';
    // Most commits are far from most components, which this tells at once.
    if (!hasGlobs && !include.some((place) => touched.has(place))) return false;
    return files.some((file) => isIncluded(file) && !isExcluded(file));
  });
}

/** The commits that are in a unit's scope. */
export async function ownCommits(unit: Unit, commits: readonly Commit[]): Promise<Commit[]> {
  const repository = unit.checkout.repository();
  const scope = await unit.scope();
  if (commits.length === 0 || (scope.include.includes('') && scope.exclude.length === 0)) return [...commits];
  if (unit.isComponent()) return commitsTouching(repository, commits, scope);
  // For a few plain paths, git is quicker than a list of every file.
  const touching = await repository.objects.touching(commits, scope.include);
  return commits.filter(({ id }) => touching.has(id));
}

// Which commits touch a component. The files of each commit are listed once, however many components ask.
import type { Commit } from '../../git/objects/objects';
import type { Repository } from '../../git/repository';
import { picomatch } from '../../system/files/walk';

interface Change {
  files: string[];
  /** The files and all the folders above them. The root is the empty text. */
  touched: Set<string>;
}

const known = new WeakMap<Repository, Map<string, Change>>();

function foldersOf(file: string): string[] {
  const folders = [''];
  for (let end = file.indexOf('/'); end >= 0; end = file.indexOf('/', end + 1)) folders.push(file.slice(0, end));
  return folders;
}

async function changesOf(repository: Repository, commits: readonly Commit[]): Promise<Map<string, Change>> {
  const changes = known.get(repository) ?? new Map<string, Change>();
  known.set(repository, changes);
  const missing = commits.filter(({ id }) => !changes.has(id));
  const listed = await repository.objects.changedPaths(missing);
  for (const { id } of missing) {
    const files = listed.get(id) ?? [];
    changes.set(id, { files, touched: new Set([...files, ...files.flatMap(foldersOf)]) });
  }
  return changes;
}

const tidy = (path: string): string => path.replace(/^\.?\/|^\.$|\/+$/g, '');
const isGlob = (path: string): boolean => /[*?[{]/.test(path);

/** A path stands for all below it too, and so does a glob. */
function matcherOf(patterns: readonly string[]): (file: string) => boolean {
  const literals = new Set(patterns);
  const globs = patterns.filter(isGlob).flatMap((glob) => [glob, `${glob}/**`]);
  const matchesGlob = globs.length > 0 ? picomatch()(globs, { dot: true }) : () => false;
  return (file) => literals.has(file) || foldersOf(file).some((folder) => literals.has(folder)) || matchesGlob(file);
}

/** `folder` and `paths` go from the root. A path that starts with `!` is an exception. */
export async function commitsTouching(
  repository: Repository,
  commits: readonly Commit[],
  folder: string,
  paths: readonly string[],
): Promise<Commit[]> {
  const included = paths.filter((path) => !path.startsWith('!')).map(tidy);
  const excluded = paths.filter((path) => path.startsWith('!')).map((path) => tidy(path.slice(1)));
  const isIncluded = matcherOf([folder, ...included]);
  const isExcluded = matcherOf(excluded);
  const changes = await changesOf(repository, commits);
  const places = [folder, ...included];
  const hasGlobs = included.some(isGlob);
  return commits.filter(({ id }) => {
    const { files, touched } = changes.get(id) as Change;
    // An empty commit, such as one with a Release-As footer, is the whole project's.
    if (files.length === 0) return folder === '';
    // Most commits are far from most components, which this tells at once.
    if (!hasGlobs && !places.some((place) => touched.has(place))) return false;
    return files.some((file) => isIncluded(file) && !isExcluded(file));
  });
}

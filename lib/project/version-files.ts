// Which files hold a project's version: those that are named, else those of duat.json, a README's marker, or manifests.
import { dirname } from 'node:path';
import { DuatError } from '../system/errors';
import { isInside, statOf } from '../system/files/read';
import { realTarget } from '../system/files/write';
import { NoVersionError, UnsettledVersionError, VersionError } from '../version/errors';
import { locate, VersionFile } from '../version-files/file';
import { findVersionFile, READMES } from '../version-files/find';
import { formatOf, keepingOwnPrefix } from '../version-files/formats';
import { highestRelease, readTags, type VersionTag } from '../version/tags';
import { openAll } from '../version-files/update';
import { compareNumbers, compareVersions, formatVersion, type Version } from '../version/version';
import { listNames, type Component } from './components/component';
import type { Project } from './project';
import { ownNames } from './tags';

export interface VersionFiles {
  source: VersionFile;
  /** The files that are kept equal to it. */
  others: VersionFile[];
  origin: 'named' | 'settings' | 'marker' | 'manifests';
}

const manifests = (): typeof import('../version-files/manifests') =>
  require('../version-files/manifests') as typeof import('../version-files/manifests');

/** The highest release, or else pre-release, on any branch. */
function lastTag(project: Project): VersionTag | undefined {
  return highestRelease(readTags(ownNames(project, project.findRepository()?.tagNamesNow() ?? [])));
}

/** In a component, only its own folder counts. */
function* foldersToSearch(project: Project, component: Component | undefined): Generator<string> {
  const { cwd } = project.context;
  if (component) {
    // A file that -f names may go from the current folder too.
    if (project.options.versionFiles?.length && isInside(component.folder, realTarget(cwd))) yield cwd;
    yield component.folder;
    if (!project.options.versionFiles?.length) return;
  }
  if (project.options.nearestFirst) yield cwd;
  // The root's version is not a component's.
  const root = project.isPickedByFlag() ? undefined : project.findRepository()?.root;
  if (root) yield root;
  yield project.folder;
  yield cwd;
}

function findByName(project: Project, names: readonly string[], component?: Component): VersionFile {
  const isRoot = (folder: string): boolean => realTarget(folder) === project.findRepository()?.root;
  return findVersionFile(project.snapshot, names, foldersToSearch(project, component), isRoot);
}

/** The outcome of each project's search for a README with a version, outside any component. */
const markers = new WeakMap<Project, VersionFile | DuatError>();

function searchForMarker(project: Project): VersionFile | DuatError {
  try {
    if (!markers.has(project)) markers.set(project, findByName(project, READMES));
  } catch (error) {
    if (!(error instanceof DuatError)) throw error;
    markers.set(project, error);
  }
  return markers.get(project) as VersionFile | DuatError;
}

/** Whether a README has the version, be it readable or not. */
export const hasMarker = (project: Project): boolean => !(searchForMarker(project) instanceof NoVersionError);

function findMarker(project: Project): VersionFile {
  const component = project.component();
  const found = component ? findByName(project, READMES, component) : searchForMarker(project);
  if (found instanceof DuatError) throw found;
  return found;
}

/** The project's folder, and those above it in the repository. All tools look at the nearest manifest first. */
function manifestFolders(project: Project): string[] {
  if (project.component()) return [project.home()];
  const root = project.findRepository()?.root;
  const cwd = realTarget(project.context.cwd);
  const startsHere = project.options.nearestFirst && root !== undefined && isInside(root, cwd);
  const folders = [startsHere ? cwd : realTarget(project.folder)];
  for (let folder = dirname(folders[0] as string); root && isInside(root, folder); folder = dirname(folder)) {
    if (folders.includes(folder) || (project.isPickedByFlag() && folder === root)) break;
    folders.push(folder);
  }
  return folders;
}

/** The version to put in advice: the highest that the tags or the nearest manifests have. */
function versionToAdvise(project: Project): string | undefined {
  const known: (Version | undefined)[] = [lastTag(project)];
  try {
    const found = manifestFolders(project).map((folder) => manifests().readManifests(project.snapshot, folder).files);
    known.push(...(found.find((files) => files.length > 0) ?? []).map((file) => file.firstVersion()));
  } catch (error) {
    project.context.debug(`a manifest is passed over: ${String(error)}`);
  }
  const version = known
    .filter((each) => each !== undefined)
    .sort(compareVersions)
    .at(-1);
  return version && formatVersion(version);
}

function onlyTags(project: Project, { name }: VersionTag): NoVersionError {
  return new NoVersionError(
    `only tags hold a version, and the last is ${project.tagPrefix}${name}`,
    'give -g to go by them, or run "duat init" to do so from now on',
  );
}

/** For a root without a version. Its old tags, if any, say nothing of the components. */
function requireNoComponents(project: Project): void {
  const components = project.component() ? [] : project.checkout.components();
  if (components.length > 0)
    throw new NoVersionError(
      `the versions here are the components' (${listNames(components)})`,
      'name one with -component, see all with "semver status", or release them with "semver -workspaces cut"',
    );
}

/** `unmarked` is what was wrong with the README, for a project that has no manifest either. */
function findManifests(project: Project, unmarked: NoVersionError): VersionFiles {
  const { context } = project;
  const { holdsPlaceholder, readManifests, requireAgreement } = manifests();
  const tag = lastTag(project);
  for (const folder of manifestFolders(project)) {
    const { files, lack } = readManifests(project.snapshot, folder);
    const real = files.filter((file) => !holdsPlaceholder(file));
    const [source, ...others] = real.length > 0 || tag ? real : files;
    if (source) {
      requireAgreement([source, ...others]);
      const version = source.version();
      if (tag && compareNumbers(version, tag) < 0)
        context.warn(
          `${source.name} holds ${formatVersion(version)}, which is below the tag ${project.tagPrefix}${tag.name}; give -g to go by the tags, or confirm the file with -f or "duat init"`,
        );
      return { source, others, origin: 'manifests' };
    }
    if (files.length === 0 && !lack) continue;
    if (folder === project.root()) requireNoComponents(project);
    const isTop = folder === project.root() || project.tagPrefix !== '';
    if (tag && (isTop || !lack)) throw onlyTags(project, tag);
    throw lack instanceof NoVersionError ? lack.advising(versionToAdvise(project)) : (lack as VersionError);
  }
  requireNoComponents(project);
  throw tag ? onlyTags(project, tag) : unmarked;
}

/** Nobody named these files, so a job that can do without a version need not stop at their faults. */
function asUnsettled(find: () => VersionFiles): VersionFiles {
  try {
    return find();
  } catch (error) {
    if (error instanceof NoVersionError || !(error instanceof DuatError)) throw error;
    throw new UnsettledVersionError(error.message, { cause: error });
  }
}

function openListed(project: Project, names: readonly string[]): VersionFiles {
  const [source, ...others] = openAll(names, (name) => {
    const place = locate(project.home(), name);
    if (!statOf(place.path))
      throw new VersionError(`duat.json lists ${name}, which does not exist; correct its "files"`);
    try {
      return VersionFile.open(project.snapshot, place, keepingOwnPrefix(formatOf(place.path, place.key)));
    } catch (error) {
      throw error instanceof NoVersionError ? error.advising(versionToAdvise(project)) : error;
    }
  });
  if (source) return { source, others, origin: 'settings' };
  throw new NoVersionError(
    'duat.json lists no "files", so tags alone hold the version',
    '"semver build" gives it, and "semver cut" changes it',
  );
}

/** Throws a `NoVersionError` where there are none. */
export function findVersionFiles(project: Project, { withManifests }: { withManifests: boolean }): VersionFiles {
  const named = project.options.versionFiles ?? [];
  const listed = named.length > 0 ? undefined : project.settings().files;
  if (listed) return openListed(project, listed);
  try {
    const source = named.length > 0 ? findByName(project, named, project.component()) : findMarker(project);
    return { source, others: [], origin: named.length > 0 ? 'named' : 'marker' };
  } catch (error) {
    if (!(error instanceof NoVersionError)) throw error;
    if (named.length > 0) throw error.advising(versionToAdvise(project));
    if (!withManifests) throw error;
    return asUnsettled(() => findManifests(project, error));
  }
}

/** Someone who bumps inside a package with a version of its own hardly means the files of duat.json. */
export function warnOfNearerVersion(project: Project, { source, others, origin }: VersionFiles): void {
  const { context } = project;
  if (origin !== 'settings' || project.options.component || realTarget(context.cwd) === project.home()) return;
  const listed = [source, ...others].map(({ path }) => realTarget(path));
  const nearer = [...versionFilesIn(project, context.cwd)].find(({ path }) => !listed.includes(realTarget(path)));
  if (nearer)
    context.warn(`${nearer.name} has a version of its own, which stays, as duat.json does not list it; -f selects it`);
}

/** All the files of one folder that hold a version. For advice, so those that are broken are passed over. */
export function* versionFilesIn(project: Project, folder: string): Generator<VersionFile> {
  const readme = (): VersionFile[] => [findVersionFile(project.snapshot, READMES, [folder], () => false)];
  for (const find of [readme, () => manifests().readManifests(project.snapshot, folder).files]) {
    try {
      yield* find();
    } catch (error) {
      if (!(error instanceof DuatError)) throw error;
    }
  }
}

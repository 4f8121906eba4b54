// Which files hold a project's version: those that are named, else those of duat.json, a README's marker, or manifests.
import { dirname } from 'node:path';
import { DuatError } from '../../system/errors';
import { isInside, statOf } from '../../system/files/read';
import { realTarget } from '../../system/files/write';
import { lazy } from '../../system/lazy';
import { NoVersionError, UnsettledVersionError, VersionError } from '../../version/errors';
import { locate, VersionFile } from '../../version-files/file';
import { READMES, versionFilesIn } from '../../version-files/find';
import { formatOf, keepingOwnPrefix } from '../../version-files/formats';
import { highestRelease, type VersionTag } from '../../version/tags';
import { openAll } from '../../version-files/update';
import { compareNumbers, compareVersions, formatVersion, type Version } from '../../version/version';
import type { FindEntry } from '../../version-files/found';
import type { Settings } from '../settings/settings';
import type { VersionFiles } from '../unit';
import type { Choice } from './choice';
import { componentAround, listNames } from './component';

const manifests = (): typeof import('../../version-files/manifests') =>
  require('../../version-files/manifests') as typeof import('../../version-files/manifests');

/** The highest release, or else pre-release, on any branch. Beside a version of the unit's `own`, only its like counts. */
function highestReleaseTag(choice: Choice, own?: Version): VersionTag | undefined {
  const series = choice.spelledSeries().like(() => own);
  return highestRelease(series.read(choice.checkout.tagNames()));
}

function findMarker(choice: Choice): VersionFile {
  const component = choice.component();
  const found = component ? choice.findByName(READMES, component) : choice.marker();
  if (found instanceof DuatError) throw found;
  return found;
}

/** The project's folder, and those above it in the repository. All tools look at the nearest manifest first. */
function manifestFolders(choice: Choice): string[] {
  if (choice.component()) return [choice.home()];
  const root = choice.checkout.findRepository()?.root;
  const cwd = realTarget(choice.context.cwd);
  const startsHere = choice.selection.nearestFirst && root !== undefined && isInside(root, cwd);
  const folders = [startsHere ? cwd : realTarget(choice.start)];
  for (let folder = dirname(folders[0] as string); root && isInside(root, folder); folder = dirname(folder)) {
    if (folders.includes(folder) || (choice.isPickedByPrefix() && folder === root)) break;
    folders.push(folder);
  }
  return folders;
}

/** The version to put in advice: the highest that the tags or the nearest manifests have. */
function versionToAdvise(choice: Choice): string | undefined {
  const known: (Version | undefined)[] = [highestReleaseTag(choice)];
  try {
    const found = manifestFolders(choice).map(
      (folder) => manifests().readManifests(choice.checkout.snapshot, folder).files,
    );
    known.push(...(found.find((files) => files.length > 0) ?? []).map((file) => file.firstVersion()));
  } catch (error) {
    choice.context.debug(`a manifest is passed over: ${String(error)}`);
  }
  const version = known
    .filter((each) => each !== undefined)
    .sort(compareVersions)
    .at(-1);
  return version && formatVersion(version);
}

/** For a root without a version. Its old tags, if any, say nothing of the components. */
function requireNoComponents(choice: Choice): void {
  const components = choice.component() ? [] : choice.components();
  if (components.length > 0)
    throw new NoVersionError(
      `the versions here are the components' (${listNames(components)})`,
      'name one with -component, see all with "semver status", or release them with "semver -workspaces cut"',
    );
}

/** A unit that goes by its tags does not follow its manifest, so there it may be behind. */
function warnIfBelowTag(choice: Choice, source: VersionFile): void {
  const version = source.version();
  const tag = choice.goesByTags() ? undefined : highestReleaseTag(choice, version);
  if (tag && compareNumbers(version, tag) < 0)
    choice.context.warn(
      `${source.name} holds ${formatVersion(version)}, which is below the tag ${choice.spelledSeries().nameOf(tag)}; give -g to go by the tags, or confirm the file with -f or "duat init"`,
    );
}

/** `unmarked` is what was wrong with the README, for a project that has no manifest either. */
function findManifests(choice: Choice, unmarked: NoVersionError): VersionFiles {
  const { checkout } = choice;
  const { holdsPlaceholder, readManifests, requireAgreement } = manifests();
  const tag = lazy(() => highestReleaseTag(choice));
  const onlyTags = (highest: VersionTag): NoVersionError =>
    new NoVersionError(
      `only tags hold a version, and the last is ${choice.spelledSeries().nameOf(highest)}`,
      'give -g to go by them, or run "duat init" to do so from now on',
    );
  for (const folder of manifestFolders(choice)) {
    const { files, lack } = readManifests(checkout.snapshot, folder);
    const real = files.filter((file) => !holdsPlaceholder(file));
    const [source, ...others] = real.length > 0 || tag() ? real : files;
    if (source) {
      requireAgreement([source, ...others]);
      warnIfBelowTag(choice, source);
      return { source, others, standsAlone: false };
    }
    if (files.length === 0 && !lack) continue;
    if (folder === checkout.root()) requireNoComponents(choice);
    const isTop = folder === checkout.root() || choice.spelledSeries().prefix !== '';
    const highest = isTop || !lack ? tag() : undefined;
    if (highest) throw onlyTags(highest);
    throw lack instanceof NoVersionError ? lack.advising(versionToAdvise(choice)) : (lack as VersionError);
  }
  requireNoComponents(choice);
  const highest = tag();
  throw highest ? onlyTags(highest) : unmarked;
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

function openEntry(choice: Choice, entry: string | FindEntry): VersionFile | VersionFile[] {
  const { snapshot } = choice.checkout;
  if (typeof entry !== 'string') {
    const { openFound } = require('../../version-files/found') as typeof import('../../version-files/found');
    return openFound(snapshot, choice.home(), entry);
  }
  const place = locate(choice.home(), entry);
  if (!statOf(place.path))
    throw new VersionError(`duat.json lists ${entry}, which does not exist; correct its "files"`);
  try {
    return VersionFile.open(snapshot, place, keepingOwnPrefix(formatOf(place.path, place.key)));
  } catch (error) {
    throw error instanceof NoVersionError ? error.advising(versionToAdvise(choice)) : error;
  }
}

function openListed(choice: Choice, entries: NonNullable<Settings['files']>): VersionFiles {
  const [source, ...others] = openAll(entries, (entry) => openEntry(choice, entry));
  if (source) source.origin.isReleaseOnly = false;
  if (source?.origin.isFound && !source.firstVersion())
    throw new VersionError(
      `${source.name} is the first of duat.json's "files", but its "find" gives no whole version; list such a file before it`,
    );
  if (source) return { source, others, standsAlone: false };
  throw new NoVersionError(
    'duat.json lists no "files", so tags alone hold the version',
    '"semver build" gives it, and "semver cut" changes it',
  );
}

/** Throws a `NoVersionError` where there are none. */
export function searchForFiles(choice: Choice, { withManifests }: { withManifests: boolean }): VersionFiles {
  const { named } = choice;
  const listed = choice.settings().files;
  if (listed) return openListed(choice, listed);
  try {
    const source = named.length > 0 ? choice.findByName(named, choice.component()) : findMarker(choice);
    return { source, others: [], standsAlone: true };
  } catch (error) {
    if (!(error instanceof NoVersionError)) throw error;
    if (named.length > 0) throw error.advising(versionToAdvise(choice));
    if (!withManifests) throw error;
    return asUnsettled(() => findManifests(choice, error));
  }
}

/** Someone who bumps inside a package with a version of its own hardly means duat.json's files, or the root's marker. */
export function warnOfNearerVersion(choice: Choice, { source, others, standsAlone }: VersionFiles): void {
  const { context, checkout } = choice;
  const cwd = realTarget(context.cwd);
  if (choice.selection.component || choice.named.length > 0 || cwd === choice.home()) return;
  if (choice.settings().files) {
    const listed = [source, ...others].map(({ path }) => realTarget(path));
    const nearer = versionFilesIn(checkout.snapshot, context.cwd).find(
      ({ path }) => !listed.includes(realTarget(path)),
    );
    if (nearer)
      context.warn(
        `${nearer.name} has a version of its own, which stays, as duat.json does not list it; -f selects it`,
      );
  } else if (standsAlone && realTarget(source.folder) === checkout.root()) {
    const member = componentAround(choice.readableComponents(), cwd);
    if (member && member.folder !== checkout.root())
      context.warn(
        `the version is the root's, in ${source.name}, and that of ${member.name} stays; "-component ${member.name}" selects it`,
      );
  }
}

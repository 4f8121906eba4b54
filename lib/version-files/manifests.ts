// The manifests of one folder, and the versions that they hold.
import { dirname, join } from 'node:path';
import { statOf } from '../system/files/read';
import { entriesOf } from '../system/files/walk';
import { ComputedVersionError, NoVersionError, VersionError } from '../version/errors';
import { VersionFile } from './file';
import { formatOf, keepingOwnPrefix, manifestKindOf, manifestsAmong, manifestsBelow } from './formats';
import type { Format } from '../version/formats/format';
import type { Snapshot } from '../version/snapshot';
import { readStamp } from '../version/stamp';
import { compareNumbers, formatVersion, NO_RELEASE } from '../version/version';

export interface Manifests {
  /** The files that hold a version, the likeliest source first. They may disagree. */
  files: VersionFile[];
  /** Why the folder's package has no version. Absent where it has no package, or the folder above may speak for it. */
  lack?: VersionError;
}

/** The file, or why it holds no version. A file that is broken is still an error. */
function tryToOpen(snapshot: Snapshot, path: string, format: Format, folder: string): VersionFile | VersionError {
  try {
    return VersionFile.open(snapshot, { path }, keepingOwnPrefix(format), folder);
  } catch (error) {
    if (error instanceof NoVersionError || error instanceof ComputedVersionError) return error;
    throw error;
  }
}

const isOpen = (result: VersionFile | VersionError): result is VersionFile => result instanceof VersionFile;

/** A manifest with the relatives that repeat its version or, where it has none, the relatives that hold one. */
function filesFor(snapshot: Snapshot, path: string, own: VersionFile | VersionError, folder: string): VersionFile[] {
  const relatives = (formatOf(path).relatives?.(path, snapshot) ?? [])
    .filter((relative) => statOf(relative.path)?.isFile())
    .map((relative) => tryToOpen(snapshot, relative.path, relative.format, relative.folder ?? folder))
    .filter(isOpen)
    .filter((relative) => relative.firstVersion());
  if (!isOpen(own)) return relatives;
  const version = own.firstVersion();
  return [own, ...relatives.filter((relative) => version && relative.holds(version))];
}

/** The files that hold the version of one manifest's package, if any do. */
export function filesOfManifest(snapshot: Snapshot, path: string): VersionFile[] {
  return filesFor(snapshot, path, tryToOpen(snapshot, path, formatOf(path), dirname(path)), dirname(path));
}

function readNamed(snapshot: Snapshot, folder: string, names: readonly string[]): Manifests {
  const paths = names.map((name) => join(folder, name)).filter((path) => statOf(path)?.isFile());
  const files = new Map<string, VersionFile>();
  const lacks: VersionError[] = [];
  for (const path of paths) {
    const own = tryToOpen(snapshot, path, formatOf(path), folder);
    for (const file of filesFor(snapshot, path, own, folder)) files.set(file.path, files.get(file.path) ?? file);
    if (own instanceof ComputedVersionError) lacks.unshift(own);
    else if (!isOpen(own) && manifestKindOf(path) === 'package') lacks.push(own);
  }
  const firstChoices = [...files.values()].filter((file) => !file.isSecondChoice);
  return { files: firstChoices.length > 0 ? firstChoices : [...files.values()], lack: lacks[0] };
}

export function readManifests(snapshot: Snapshot, folder: string): Manifests {
  const own = readNamed(snapshot, folder, manifestsAmong(entriesOf(folder).map(({ name }) => name)));
  const below = own.files.length === 0 ? readNamed(snapshot, folder, manifestsBelow()) : undefined;
  return below?.files.length ? below : own;
}

/** Projects that keep their version elsewhere put 0.0.0, or 0.0.0-development, where their tools demand one. */
export function holdsPlaceholder(file: VersionFile): boolean {
  const version = file.firstVersion();
  return version !== undefined && compareNumbers(version, NO_RELEASE) === 0 && !readStamp(version);
}

export function requireAgreement([source, ...others]: readonly VersionFile[]): void {
  if (!source || others.every((other) => other.holds(source.version()))) return;
  const holdings = [source, ...others].map((file) => `${file.name} holds ${formatVersion(file.version())}`);
  throw new VersionError(
    `the manifests disagree: ${holdings.join(', ')}; name the right one with -f, or under "files" in duat.json`,
  );
}

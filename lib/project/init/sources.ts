// The manifests and markers that hold a project's version.
import { join, posix } from 'node:path';
import { DuatError } from '../../system/errors';
import { statOf } from '../../system/files/read';
import { VersionFile } from '../../version-files/file';
import { NoVersionError } from '../../version/errors';
import { compareNumbers, compareVersions, type Version } from '../../version/version';
import type { Checkout } from '../checkout';
import type { Unit } from '../unit';
import { nearFolders } from './components';
import { filesAtRoot, heldAt, heldRelease, type PastRelease } from './past';

/** The Helm charts that deploy this version of the application, each under its name for duat.json. */
function chartsOf(checkout: Checkout, version: Version): [string, VersionFile][] {
  const root = checkout.root();
  const charts = ['', ...nearFolders(root)].map((folder) => posix.join(folder, 'Chart.yaml'));
  return charts
    .filter((chart) => statOf(join(root, chart)))
    .flatMap((chart): [string, VersionFile][] => {
      try {
        const file = VersionFile.open(checkout.snapshot, { path: join(root, chart), key: 'appVersion' });
        return file.holds(version) ? [[`${chart}#appVersion`, file]] : [];
      } catch (error) {
        if (error instanceof DuatError) return [];
        throw error;
      }
    });
}

/** The file that the tools take for the source. Where manifests disagree, the highest tag may tell which is right. */
export async function findSource(unit: Unit, top: PastRelease | undefined): Promise<VersionFile | undefined> {
  const { checkout } = unit;
  try {
    return unit.versionFiles().source;
  } catch (error) {
    if (error instanceof NoVersionError) return undefined;
    if (!top) throw error;
    const files = filesAtRoot(checkout);
    const holding = files.find((file) => file.holds(top.version));
    if (holding) return holding;
    for (const file of files) if (await heldRelease(checkout, file, top)) return file;
    throw error;
  }
}

/** Whether two releases have passed these files by, so that their versions are not the project's. */
export async function isAbandoned(
  checkout: Checkout,
  files: readonly VersionFile[],
  [newest, previous]: readonly PastRelease[],
): Promise<boolean> {
  if (!newest || !previous || files.length === 0) return false;
  for (const file of files) {
    const [now, before] = [file.firstVersion(), await heldAt(checkout, file, previous.commit)];
    if (!now || !before || compareVersions(now, before) !== 0 || compareNumbers(now, previous.version) >= 0)
      return false;
  }
  return true;
}

/** The source and the files that agree with it, by their names for duat.json. */
export function filesBeside(checkout: Checkout, source: VersionFile): Map<string, VersionFile> {
  const version = source.version();
  const agreeing = [source, ...filesAtRoot(checkout).filter((file) => file.holds(version))];
  const named = agreeing.map((file): [string, VersionFile] => [file.nameFrom(checkout.root()), file]);
  return new Map([...named, ...chartsOf(checkout, version)]);
}

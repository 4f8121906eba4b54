// package.json, and npm's lock files.
import { dirname, join, relative } from 'node:path';
import { valueAt } from '../../system/formats/data';
import type { Snapshot } from '../../version/snapshot';
import { npmVersion } from '../../version/formats/dialects';
import { JSON_SYNTAX, pathInText, versionFields } from '../../version/formats/fields';
import { formatOfSlots, type Companion, type Format } from '../../version/formats/format';
import { foldersAbove } from '../siblings';
import { NPM_LOCKS, npmWorkspaceOf, probeJson } from './workspace';

export { npmWorkspaceAt } from './workspace';

export const packageLock: Format = {
  slots: versionFields(JSON_SYNTAX, npmVersion, ['version'], ['packages', '', 'version']),
  remedy: 'give package.json a version and run npm install',
};

/** A lock file lists each package under its folder, and its own at the top too. */
function entriesInLocks(manifest: string, names: ReadonlySet<string>, files: Snapshot): Companion[] {
  const locks = foldersAbove(manifest).flatMap((folder) => NPM_LOCKS.map((name) => join(folder, name)));
  return locks
    .filter((path) => files.has(path))
    .map((path) => {
      const way = pathInText(relative(dirname(path), dirname(manifest)));
      const { document, slotsOf } = probeJson(path, names, files);
      const versions = [valueAt(document, 'packages', way, 'version'), !way && valueAt(document, 'version')];
      return { path, format: formatOfSlots(slotsOf(versions, npmVersion)) };
    });
}

export const packageJson: Format = {
  slots: versionFields(JSON_SYNTAX, npmVersion, ['version']),
  remedy: 'add this field: "version": "{version}"',
  companions(path, files) {
    const workspace = npmWorkspaceOf(path, files);
    const entries = entriesInLocks(path, workspace?.names ?? new Set(), files);
    if (!workspace) return entries;
    const { referencesTo } = require('./references') as typeof import('./references');
    return [...entries, ...referencesTo(path, workspace, files)];
  },
};

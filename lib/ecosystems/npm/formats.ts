// package.json, and npm's lock files.
import { dirname, join, relative } from 'node:path';
import { valueAt } from '../../system/formats/data';
import { strictly } from '../../version/formats/dialects';
import { JSON_SYNTAX, pathInText, versionFields } from '../../version/formats/fields';
import { formatOfSlots, Unfit, type Companion, type Dialect, type Format } from '../../version/formats/format';
import type { Snapshot } from '../../version/snapshot';
import { parseVersion } from '../../version/version';
import { foldersAbove } from '../siblings';
import { NPM_LOCKS, npmWorkspaceOf, probeJson } from './workspace';

const MAX_NPM_LENGTH = 256;

const npmVersion: Dialect = {
  read: parseVersion,
  write(version) {
    const text = strictly(version, 'npm');
    if (text.length > MAX_NPM_LENGTH) throw new Unfit(`npm takes at most ${MAX_NPM_LENGTH} characters`);
    return text;
  },
};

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
      const subpath = pathInText(relative(dirname(path), dirname(manifest)));
      const { document, slotsOf } = probeJson(path, names, files);
      const versions = [valueAt(document, 'packages', subpath, 'version'), !subpath && valueAt(document, 'version')];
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

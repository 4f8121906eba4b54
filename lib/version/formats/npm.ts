import { dirname, join, relative } from 'node:path';
import { npmVersion } from './dialects';
import type { Companion, Format } from './format';
import { JSON_SYNTAX, versionFields } from './fields';
import { foldersAbove } from './workspace';

const LOCK_FILES = ['package-lock.json', 'npm-shrinkwrap.json'];

export const packageLock: Format = {
  slots: versionFields(JSON_SYNTAX, npmVersion, ['version'], ['packages', '', 'version']),
  remedy: 'give package.json a version and run npm install',
};

/** A workspace's lock file lists each member under its folder. */
function memberOfLock(member: string): Format {
  return { ...packageLock, slots: versionFields(JSON_SYNTAX, npmVersion, ['packages', member, 'version']) };
}

export const packageJson: Format = {
  slots: versionFields(JSON_SYNTAX, npmVersion, ['version']),
  remedy: 'add this field: "version": "{version}"',
  companions: (path) =>
    foldersAbove(path).flatMap((folder) => {
      const member = relative(folder, dirname(path)).replaceAll('\\', '/');
      const format = member ? memberOfLock(member) : packageLock;
      return LOCK_FILES.map((name): Companion => ({ path: join(folder, name), format }));
    }),
};

// The flags that say which project a tool works on.
import { resolve } from 'node:path';
import { statSync } from 'node:fs';
import type { Context } from '../system/context';

/** For a bare variable such as GIT or MODULE, which build scripts also set to a program or a Go module's name. */
export function isFolder(path: string, { cwd }: Context): boolean {
  try {
    return statSync(resolve(cwd, path)).isDirectory();
  } catch {
    return false;
  }
}

export const VERSION_FILES = {
  value: 'FILES',
  default: 'README.md,README.adoc',
  help: 'the version file: the first of this comma list that exists',
  original: true,
} as const;

export const MODULE = {
  value: 'DIR',
  default: '.',
  help: "the component's folder",
  original: true,
  fits: isFolder,
} as const;

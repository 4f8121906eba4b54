// Finding programs, as a shell does.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Environment } from './context';
import { platform } from './host';

const IS_WINDOWS = platform === 'win32';
const WINDOWS_EXTENSIONS = ['.com', '.exe', '.bat', '.cmd'];

/** Windows ignores the case of a variable's name. The last spelling counts, as that is the one a caller has added. */
function pathVariable(env: Environment): string {
  return (IS_WINDOWS && Object.keys(env).findLast((name) => name.toUpperCase() === 'PATH')) || 'PATH';
}

export function pathFolders(env: Environment): string[] {
  return env[pathVariable(env)]?.split(delimiter) ?? [];
}

export function prependToPath(env: Environment, folders: readonly string[]): Environment {
  return { ...env, [pathVariable(env)]: [...folders, ...pathFolders(env)].join(delimiter) };
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export const hasFolder = (program: string): boolean => (IS_WINDOWS ? /[/\\]/ : /\//).test(program);

/** The program in the first of the folders that has it. Relative folders are resolved against `cwd`. */
export function findProgram(name: string, folders: readonly string[], cwd: string): string | undefined {
  const isComplete = !IS_WINDOWS || WINDOWS_EXTENSIONS.some((extension) => name.toLowerCase().endsWith(extension));
  const files = isComplete ? [name] : WINDOWS_EXTENSIONS.map((extension) => name + extension);
  const unquoted = IS_WINDOWS ? folders.map((folder) => folder.replaceAll('"', '')) : folders;
  return unquoted.flatMap((folder) => files.map((file) => resolve(cwd, folder, file))).find(isProgram);
}

// Finding programs as a shell does, and starting Windows' batch files.
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, resolve } from 'node:path';
import type { Environment } from '../context';
import { DuatError } from '../errors';
import { platform } from '../host';

const IS_WINDOWS = platform === 'win32';
const WINDOWS_EXTENSIONS = ['.com', '.exe', '.bat', '.cmd'];

/** Windows ignores the case of a variable's name. */
const keyOf = (name: string): string => (IS_WINDOWS ? name.toUpperCase() : name);

/** `over` wins, and its undefined removes a variable. */
export function mergeEnvironment(under: Environment = {}, over: Environment = {}): Record<string, string | undefined> {
  const replaced = new Set(Object.keys(over).map(keyOf));
  const kept = Object.entries(under).filter(([name]) => !replaced.has(keyOf(name)));
  return { ...Object.fromEntries(kept), ...over };
}

export function pathFolders(env: Environment): string[] {
  return env[Object.keys(env).findLast((name) => keyOf(name) === 'PATH') ?? 'PATH']?.split(delimiter) ?? [];
}

export function prependToPath(env: Environment, folders: readonly string[]): Environment {
  const others = pathFolders(env).filter((folder) => !folders.includes(folder));
  return mergeEnvironment(env, { PATH: [...folders, ...others].join(delimiter) });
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

interface StartPlan {
  program: string;
  args: readonly string[];
  options: { env: Environment; windowsVerbatimArguments?: true };
}

/** cmd has no escape for a percent sign, but it does not look again at what it puts in a variable's place. */
const PERCENT_VARIABLE = 'DUAT_PERCENT';

/** Inside quotes, cmd leaves all but `%` alone. A doubled quote keeps it inside, and programs read it as one. */
function quoteForCmd(word: string): string {
  if (/[\r\n]/.test(word)) throw new DuatError('a .cmd or .bat file cannot be given an argument with a line break');
  if (/^[\w@+:./\\-]+$/.test(word)) return word;
  const escaped = word
    .replace(/(\\+)(?="|$)/g, '$1$1')
    .replaceAll('"', '""')
    .replaceAll('%', `%${PERCENT_VARIABLE}%`);
  return `"${escaped}"`;
}

/** What to hand to `spawn`. On Windows a batch file, such as npm, can only be run by cmd. */
export function startPlan(program: string, args: readonly string[], cwd: string, env: Environment): StartPlan {
  const path = IS_WINDOWS ? findProgram(program, hasFolder(program) ? ['.'] : pathFolders(env), cwd) : undefined;
  if (!path || !/\.(?:cmd|bat)$/i.test(path)) return { program, args, options: { env } };
  const line = [path, ...args].map(quoteForCmd).join(' ');
  return {
    program: env.ComSpec ?? env.COMSPEC ?? 'cmd.exe',
    args: ['/d', '/v:off', '/s', '/c', `"${line}"`],
    options: { env: { ...env, [PERCENT_VARIABLE]: '%' }, windowsVerbatimArguments: true },
  };
}

// go.mod, with the modules in `vendor` or in the module cache.
import { delimiter, dirname, join, resolve } from 'node:path';
import { homeFolder, type Context } from '../../system/context';
import { isInside, readOptional, statOf } from '../../system/files/read';
import { MAX_MANIFEST_BYTES, readList, readText } from '../../system/formats/data-files';
import { compareVersions, NO_RELEASE, parseVersion, type Version } from '../../version/version';
import type { Locked, LockedNeed, LockFile } from '../lock';
import type { Described } from '../manifest';
import { directivesOf, directNeedsIn, moduleNameIn, readModulesTxt } from './modules';

/** The environment, then what `go env -w` has stored, then Go's default. */
function moduleCache({ env }: Context): string {
  const settings = ['.config', 'Library/Application Support', 'AppData/Roaming'].map((folder) =>
    join(homeFolder(env) ?? '', folder),
  );
  const files = env.GOENV
    ? [env.GOENV]
    : [env.XDG_CONFIG_HOME ?? [], settings].flat().map((folder) => join(folder, 'go/env'));
  const stored = files.map((file) => readOptional(file)).find(Boolean) ?? '';
  const setting = (name: string): string | undefined => env[name] || new RegExp(`^${name}=(.+)`, 'm').exec(stored)?.[1];
  return (
    setting('GOMODCACHE') ??
    join(setting('GOPATH')?.split(delimiter)[0] ?? join(homeFolder(env) ?? '', 'go'), 'pkg/mod')
  );
}

/** In the cache's names, `!` marks a capital. */
const escaped = (text: string): string => text.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`);

const rankOf = (text: string): Version => parseVersion(text) ?? NO_RELEASE;

/** Of pairs of a name and a version, the highest version for each name. */
function highestOf(modules: readonly string[][]): Map<string, string> {
  const versions = new Map<string, string>();
  for (const [name = '', version = ''] of modules) {
    const known = versions.get(name);
    if (!known || compareVersions(rankOf(version), rankOf(known)) > 0) versions.set(name, version);
  }
  return versions;
}

/** Before Go 1.17, go.mod left out most indirect modules. go.sum then has a hash of the code of those that are built. */
function requiredVersions(text: string, folder: string): Map<string, string> {
  const [major = 1, minor = 16] =
    directivesOf(text, 'go')[0]?.[0]
      ?.split('.')
      .map((part) => parseInt(part)) ?? [];
  const sums = major === 1 && minor < 17 ? (readList(join(folder, 'go.sum')).match(/^\S+ \S+/gm) ?? []) : [];
  const summed = sums.map((line) => line.split(' ')).filter(([, version]) => version && !version.endsWith('/go.mod'));
  const versions = highestOf(directivesOf(text, 'require'));
  return new Map([...versions, ...highestOf(summed.filter(([name = '']) => !versions.has(name)))]);
}

/** The go.work that applies to a module, if there is one. */
function workFileOf(folder: string, { env }: Context): string | undefined {
  if (env.GOWORK) return env.GOWORK === 'off' ? undefined : env.GOWORK;
  for (let at = folder; at !== dirname(at); at = dirname(at))
    if (statOf(join(at, 'go.work'))) return join(at, 'go.work');
  return undefined;
}

/** What stands in a module's place, by `name` or `name version`. A folder has no version. */
function replacementsIn(file: string): [string, { name: string; version?: string }][] {
  const text = readText(file, MAX_MANIFEST_BYTES);
  const used = directivesOf(text, 'use').map(([subpath = '']) => {
    const folder = resolve(dirname(file), subpath);
    return [moduleNameIn(readList(join(folder, 'go.mod'))) ?? '', '=>', folder];
  });
  return [...directivesOf(text, 'replace'), ...used].map((words) => {
    const arrow = words.indexOf('=>');
    const [name = '', version] = words.slice(arrow + 1);
    return [words.slice(0, arrow).join(' '), version ? { name, version } : { name: resolve(dirname(file), name) }];
  });
}

const needsIn = (text: string): LockedNeed[] => directNeedsIn(text).map((key) => ({ key }));

export function readGoModules(file: string, context: Context, projects: readonly Described[]): LockFile {
  const folder = dirname(file);
  const text = readText(file, MAX_MANIFEST_BYTES);
  const work = workFileOf(folder, context);
  const replacements = new Map([...replacementsIn(file), ...(work ? replacementsIn(work) : [])]);
  const listFile = join(folder, 'vendor/modules.txt');
  const list = readList(listFile);
  const vendored = new Map(readModulesTxt(list, listFile).map(({ home, version }) => [home, version]));
  const cache = moduleCache(context);

  const packages = [...requiredVersions(text, folder)].flatMap(([key, required]): Locked | [] => {
    const { name, version } = replacements.get(`${key} ${required}`) ??
      replacements.get(key) ?? { name: key, version: required };
    if (!version) {
      const isOwn = projects.some(({ home }) => isInside(home, name));
      return { key, name: key, needs: [], isOwn, home: isOwn || !statOf(name) ? undefined : name };
    }
    const inVendor = join(folder, 'vendor', key);
    // `go mod vendor` lists a module from which nothing is imported, and copies nothing of it.
    if (!vendored.has(inVendor) && (list.includes(`# ${key} ${required}`) || (list && !text.includes(`${key} `))))
      return [];
    const cached = join(cache, `${escaped(name)}@${escaped(version)}`);
    const home = [vendored.get(inVendor) === version ? inVendor : [], cached].flat().find((each) => statOf(each));
    return { key, name, version, home, needs: needsIn(readList(join(cached, 'go.mod'))) };
  });
  return { packages, production: needsIn(text), development: [], remedy: 'go mod download', keepsAll: true };
}

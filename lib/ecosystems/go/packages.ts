// Go modules: a project's own, the vendored ones, and those of the module cache. None declares a licence.
import { dirname, join, sep } from 'node:path';
import type { PackageRules } from '../ecosystem';
import type { Described, PackageManifest } from '../manifest';
import { readGoModules } from './lock';
import { directivesOf, directNeedsIn, goModule, moduleNameIn, readModulesTxt } from './modules';

function readGoMod(text: string, path: string): PackageManifest[] {
  const replacedByFolders = directivesOf(text, 'replace').filter((words) => words.at(-2) === '=>');
  const local = new Set(replacedByFolders.map(([name]) => name));
  const needs = directNeedsIn(text).filter((name) => !local.has(name));
  return [{ ...goModule(dirname(path), moduleNameIn(text)), needs }];
}

/** A folder such as `pkg/mod/github.com/!acme/tool@v1.2.3`, where `!` marks a capital. `root` is the scanned folder. */
function cachedModuleAt(folder: string, root: string): Described | undefined {
  const [, path, version] = /^(.*[^/\\])@(v\d+\.\d+\.\d+[^/\\]*)$/.exec(folder) ?? [];
  if (!path || !version) return undefined;
  const parts = path.split(sep);
  const cache = parts.findLastIndex((part, i) => part === 'mod' && parts[i - 1] === 'pkg');
  const below = parts.slice(cache >= 0 ? cache + 1 : root.split(sep).length - 1);
  const host = below.findIndex((part) => /^[a-z\d-]+(?:\.[a-z\d-]+)*\.[a-z]+$/.test(part));
  if (host < 0) return undefined;
  const withCapitals = (text: string): string => text.replace(/!([a-z])/g, (_, letter: string) => letter.toUpperCase());
  const module = goModule(folder, withCapitals(below.slice(host).join('/')), withCapitals(version));
  return { ...module, file: join(folder, 'go.mod'), isInstalled: true };
}

export const rules: PackageRules = {
  type: 'golang',
  manifests: [
    [/\/go\.mod$/, readGoMod],
    [/\/vendor\/modules\.txt$/, readModulesTxt],
  ],
  locks: { 'go.mod': readGoModules },
  holdsInstalled: (name, has) => (name === 'vendor' && has('modules.txt')) || /@v\d+\.\d+\.\d+/.test(name),
  packageAt: cachedModuleAt,
};

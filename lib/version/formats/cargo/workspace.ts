// The crates that share a Cargo.lock.
import { readdirSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { tolerate } from '../../../system/errors';
import { ABSENT, isInside } from '../../../system/files/read';
import { isRecord, listAt, textAt, valueAt } from '../../../system/formats/data';
import { parseAnyCodePage, TOML_SYNTAX } from '../fields';
import { foldersAbove } from '../workspace';

export interface Workspace {
  /** The path of its own manifest. */
  root: string;
  lockFile: string;
  members: { path: string; name: string; inheritsVersion: boolean }[];
}

type Load = (manifest: string) => unknown;

const manifestIn = (folder: string): string => join(folder, 'Cargo.toml');

/** The folders that an entry of `members` names. */
function expand(root: string, pattern: string): string[] {
  let folders = [root];
  for (const part of pattern.split('/')) {
    folders = folders.flatMap((folder) => {
      if (!/[*?[]/.test(part)) return join(folder, part);
      const matches = (require('picomatch') as typeof import('picomatch'))(part);
      const names = tolerate(ABSENT, () => readdirSync(folder)) ?? [];
      return names.filter((name) => matches(name)).map((name) => join(folder, name));
    });
  }
  return folders;
}

/** Every `path` in a manifest's dependency tables, at any depth. */
function dependencyPaths(value: unknown, inDependencies = false): string[] {
  if (!isRecord(value)) return [];
  const own = inDependencies ? textAt(value, 'path') : undefined;
  if (own) return [own];
  return Object.entries(value).flatMap(([key, inner]) =>
    dependencyPaths(inner, inDependencies || key.endsWith('dependencies')),
  );
}

/** The listed members and, as in Cargo, the crates below the root that they depend on by path. */
function memberManifests(root: string, load: Load): Set<string> {
  const listed = (key: string): string[] =>
    listAt(load(root), 'workspace', key).flatMap((pattern) => expand(dirname(root), String(pattern)));
  const manifests = new Set([
    root,
    ...listed('members')
      .filter((folder) => !listed('exclude').includes(folder))
      .map(manifestIn),
  ]);
  for (const manifest of manifests) {
    for (const way of dependencyPaths(load(manifest))) {
      const folder = resolve(dirname(manifest), way);
      const isExcluded = listed('exclude').some((excluded) => isInside(excluded, folder));
      if (isInside(dirname(root), folder) && !isExcluded) manifests.add(manifestIn(folder));
    }
  }
  return manifests;
}

/** A crate that no workspace holds is one by itself. */
export function findWorkspace(manifest: string, read: (path: string) => string | undefined): Workspace {
  const documents = new Map<string, unknown>();
  const load: Load = (path) => {
    if (!documents.has(path)) documents.set(path, parseAnyCodePage(TOML_SYNTAX, read(path) ?? '', path));
    return documents.get(path);
  };
  const nearest = foldersAbove(manifest)
    .map(manifestIn)
    .find((path) => valueAt(load(path), 'workspace'));
  const held = nearest ? memberManifests(nearest, load) : undefined;
  const root = nearest && held?.has(manifest) ? nearest : manifest;
  const members = [...(held?.has(manifest) ? held : [manifest])].flatMap((path) => {
    const name = textAt(load(path), 'package', 'name');
    const inheritsVersion = valueAt(load(path), 'package', 'version', 'workspace') === true;
    return name ? [{ path, name, inheritsVersion }] : [];
  });
  return { root, lockFile: join(dirname(root), 'Cargo.lock'), members };
}

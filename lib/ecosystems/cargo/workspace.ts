// Cargo's manifests, and the crates that share a Cargo.lock.
import { dirname } from 'node:path';
import { isInside } from '../../system/files/read';
import { listAt, textAt, valueAt } from '../../system/formats/data';
import { fromUnits, probe, TOML_SYNTAX, type Probe } from '../../version/formats/fields';
import type { Snapshot } from '../../version/snapshot';
import { foldersAbove, foldersMatching, type Workspace } from '../siblings';
import { dependenciesOf, manifestIn, type CrateDependency } from './dependencies';

export const SHARED_KEY = 'workspace.package.version';

/** Any key's string that could be a version or a requirement. A dependency's may stand under the crate's own name. */
const REQUIREMENTS = /([\w"'][ \t]{0,200}=[ \t]{0,200}["'])([\d^~=<>*][\w.,^~=<>*+ -]*)(?=["'])/g;

export interface CrateManifest extends Probe {
  name?: string;
  inheritsVersion: boolean;
  dependencies: CrateDependency[];
}

/** A manifest that is missing reads as empty. */
export function readManifest(path: string, files: Snapshot): CrateManifest {
  return files.once(`cargo manifest ${path}`, () => {
    const probed = probe(TOML_SYNTAX, REQUIREMENTS, files.text(path) ?? '', files.nameOf(path));
    return {
      ...probed,
      name: probed.textOf(textAt(probed.document, 'package', 'name')),
      inheritsVersion: valueAt(probed.document, 'package', 'version', 'workspace') === true,
      dependencies: dependenciesOf(path, probed.document, probed.textOf),
    };
  });
}

/** The listed members and, as in Cargo, the crates below the root that they depend on by path. */
function memberManifests(root: string, files: Snapshot): Set<string> {
  const { document, textOf } = readManifest(root, files);
  const listed = (key: string): string[] =>
    foldersMatching(
      dirname(root),
      listAt(document, 'workspace', key).map((pattern) => fromUnits(textOf(pattern) ?? '')),
    );
  const excluded = listed('exclude');
  const manifests = new Set([
    root,
    ...listed('members')
      .filter((folder) => !excluded.includes(folder))
      .map(manifestIn),
  ]);
  for (const manifest of manifests) {
    for (const { target, role } of readManifest(manifest, files).dependencies) {
      if (!target || role === 'patch' || !isInside(dirname(root), target)) continue;
      if (!excluded.some((folder) => isInside(folder, target))) manifests.add(target);
    }
  }
  return manifests;
}

export interface CargoWorkspace extends Workspace {
  /** Those of the members, and the root's. */
  manifests: ReadonlySet<string>;
}

function workspaceOf(root: string, manifests: Set<string>, files: Snapshot): CargoWorkspace {
  const members = [...manifests].flatMap((manifest) => {
    const { name, inheritsVersion, document } = readManifest(manifest, files);
    const isPrivate = valueAt(document, 'package', 'publish') === false;
    return name ? { name, manifest, isPrivate, inheritsKey: inheritsVersion ? SHARED_KEY : undefined } : [];
  });
  return { root, members, manifests };
}

/** The workspace whose root is this very folder. */
export function cargoWorkspaceAt(folder: string, files: Snapshot): CargoWorkspace | undefined {
  const root = manifestIn(folder);
  return files.once(`cargo workspace ${folder}`, () => {
    const isRoot = valueAt(readManifest(root, files).document, 'workspace') !== undefined;
    return isRoot ? workspaceOf(root, memberManifests(root, files), files) : undefined;
  });
}

/** A crate that no workspace holds is one by itself. */
export function findWorkspace(manifest: string, files: Snapshot): CargoWorkspace {
  return files.once(`cargo workspace of ${manifest}`, () => {
    for (const folder of foldersAbove(manifest)) {
      const workspace = cargoWorkspaceAt(folder, files);
      if (workspace?.manifests.has(manifest)) return workspace;
      if (workspace) break;
    }
    return workspaceOf(manifest, new Set([manifest]), files);
  });
}

// The packages of an npm, Yarn or pnpm workspace, and what they ask of each other.
import { dirname, join, relative } from 'node:path';
import { addTo } from '../../system/collections';
import { entriesAt, listAt, parseJson, parseYaml, textAt, valueAt } from '../../system/formats/data';
import { fromUnits, JSON_SYNTAX, parseAnyCodePage, pathInText, probe, type Probe } from '../../version/formats/fields';
import type { Snapshot } from '../../version/snapshot';
import { foldersAbove, foldersMatching, type Workspace } from '../siblings';
import { PRODUCTION_FIELDS } from './layout';
import { splitSpecifier } from './ranges';

export const NPM_LOCKS = ['package-lock.json', 'npm-shrinkwrap.json'];

/** One entry of a package's dependencies that names a sibling. */
export interface SiblingDependency {
  manifest: string;
  /** The package's folder from the root, as lock files have it. It is empty for the root. */
  subpath: string;
  field: string;
  key: string;
  specifier: string;
}

export interface NpmWorkspace extends Workspace {
  names: ReadonlySet<string>;
  /** By the name of the sibling that they ask for. */
  dependencies: Map<string, SiblingDependency[]>;
}

export const readManifest = (path: string, files: Snapshot): unknown =>
  files.once(`json ${path}`, () =>
    files.has(path) ? parseAnyCodePage({ parse: parseJson }, files.content(path).text, files.nameOf(path)) : undefined,
  );

function patternsOf(folder: string, files: Snapshot): string[] {
  const forPnpm = join(folder, 'pnpm-workspace.yaml');
  const text = files.text(forPnpm);
  const manifest = readManifest(join(folder, 'package.json'), files);
  const ofPnpm = text === undefined ? [] : listAt(parseYaml(text, files.nameOf(forPnpm)), 'packages');
  const patterns =
    ofPnpm.length > 0 ? ofPnpm : [...listAt(manifest, 'workspaces'), ...listAt(manifest, 'workspaces', 'packages')];
  return patterns.filter((pattern) => typeof pattern === 'string').map(fromUnits);
}

function readWorkspace(folder: string, files: Snapshot): NpmWorkspace | undefined {
  const patterns = patternsOf(folder, files);
  if (patterns.length === 0) return undefined;
  const manifests = [...new Set([folder, ...foldersMatching(folder, patterns)])]
    .map((each) => join(each, 'package.json'))
    .filter((manifest) => files.has(manifest));
  const root = join(folder, 'package.json');
  const nameOf = (manifest: string): string | undefined => textAt(readManifest(manifest, files), 'name');
  const members = manifests.flatMap((manifest) => {
    // The root needs no name, and may still hold the version of all.
    const name = nameOf(manifest) || (manifest === root && 'workspace');
    return name ? { name, manifest, isPrivate: valueAt(readManifest(manifest, files), 'private') === true } : [];
  });
  const names = new Set(manifests.flatMap((manifest) => nameOf(manifest) ?? []));

  const dependencies = new Map<string, SiblingDependency[]>();
  for (const manifest of manifests) {
    const subpath = pathInText(relative(folder, dirname(manifest)));
    for (const field of [...PRODUCTION_FIELDS, 'devDependencies']) {
      for (const [key, specifier] of entriesAt(readManifest(manifest, files), field)) {
        if (typeof specifier !== 'string') continue;
        const name = splitSpecifier(specifier).alias ?? key;
        if (names.has(name)) addTo(dependencies, name, { manifest, subpath, field, key, specifier });
      }
    }
  }
  return { root, members, names, dependencies };
}

/** The workspace whose root is this very folder. */
export const npmWorkspaceAt = (folder: string, files: Snapshot): NpmWorkspace | undefined =>
  files.once(`npm workspace ${folder}`, () => readWorkspace(folder, files));

/** The nearest workspace that has this package. */
export function npmWorkspaceOf(manifest: string, files: Snapshot): NpmWorkspace | undefined {
  for (const folder of foldersAbove(manifest)) {
    const workspace = npmWorkspaceAt(folder, files);
    const manifests = files.once(
      `npm members ${folder}`,
      () => new Set(workspace?.members.map((member) => member.manifest)),
    );
    if (manifests.has(manifest)) return workspace;
  }
  return undefined;
}

const STRING_MEMBER = /("[^"\\\r\n]{1,214}"\s{0,200}:\s{0,200}")([^"\\\r\n]*)(?=")/g;

/** A manifest or npm's lock file, with a token for each version and for each range on one of `names`. */
export function probeJson(path: string, names: ReadonlySet<string>, files: Snapshot): Probe {
  const isWanted = (lead: string, value: string): boolean => {
    const key = lead.slice(1, lead.indexOf('"', 1));
    return key === 'version' || names.has(key) || value.startsWith('workspace:');
  };
  return files.once(`npm probe ${names.size} ${path}`, () =>
    probe(JSON_SYNTAX, STRING_MEMBER, files.content(path).text, files.nameOf(path), isWanted),
  );
}

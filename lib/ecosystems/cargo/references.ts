// The places in a repository that repeat a crate's version or ask for it: other manifests, and every Cargo.lock.
import { dirname, join } from 'node:path';
import { addTo } from '../../system/collections';
import { listAt, textAt, valueAt } from '../../system/formats/data';
import { strictFor } from '../../version/formats/dialects';
import { probeVersions, TOML_SYNTAX, unlessBroken } from '../../version/formats/fields';
import { formatOfSlots, type Companion, type Slot } from '../../version/formats/format';
import { movedBounds, requirement, unchangeable, type RangeLanguage } from '../../version/formats/requirement';
import { satisfies } from '../../version/range';
import type { Snapshot } from '../../version/snapshot';
import { formatVersion, type Version } from '../../version/version';
import { filesNamed, searchRoot } from '../siblings';
import type { CrateDependency } from './dependencies';
import { findWorkspace, readManifest, type CargoWorkspace } from './workspace';

export const cargoVersion = strictFor('Cargo');

const CARGO_RANGES: RangeLanguage = {
  admits(range, version) {
    // Cargo parts comparisons with commas, and reads a bare version as npm reads one with a caret.
    const comparisons = range.split(',').map((each) => each.trim().replace(/^(?=\d[^*]*$)/, '^'));
    return satisfies(version, comparisons.join(' '));
  },
  // A pin on one whole version follows it. A looser one, such as 1.2, stays for as long as it fits.
  followsAlways: (range) => /^\s*[=^~]?\s*\d+\.\d+\.\d+[^\s,]*\s*$/.test(range),
  move(range, version) {
    const spelled = formatVersion({ ...version, build: '' });
    return movedBounds(range, version, spelled) ?? (/^\s*[=^~]\s*/.exec(range)?.[0] ?? '') + spelled;
  },
};

interface CrateReference {
  manifest: string;
  dependency: CrateDependency;
  /** It names no path, and gets the crate through a `[patch]`. */
  isPatched: boolean;
  neededBy: string[];
}

/** Who asks for each crate, and which lock files list it. Both go by the crate's manifest. */
interface CrateGraph {
  references: Map<string, CrateReference[]>;
  locks: Map<string, string[]>;
}

/** Adds a workspace's own references, and its lock file for every local crate that it reaches. */
function addWorkspace({ references, locks }: CrateGraph, { root, manifests }: CargoWorkspace, files: Snapshot): void {
  const dependenciesIn = (manifest: string): CrateDependency[] =>
    unlessBroken(() => readManifest(manifest, files))?.dependencies ?? [];
  const patches = dependenciesIn(root).filter(({ role }) => role === 'patch');
  const patched = new Map(patches.map(({ crate, target }) => [crate, target]));
  const heirs = new Map<string, string[]>();
  for (const manifest of manifests) {
    for (const { key, isInherited, role } of dependenciesIn(manifest))
      if (isInherited && role === 'runtime') addTo(heirs, key, manifest);
  }
  for (const manifest of manifests) {
    for (const dependency of dependenciesIn(manifest).filter(({ isInherited }) => !isInherited)) {
      const { key, crate, role } = dependency;
      const target = dependency.target ?? patched.get(crate);
      const neededBy = { runtime: [manifest], shared: heirs.get(key) ?? [], development: [], patch: [] }[role];
      if (target) addTo(references, target, { manifest, dependency, isPatched: !dependency.target, neededBy });
    }
  }

  const lock = join(dirname(root), 'Cargo.lock');
  const reached = new Set(files.has(lock) ? manifests : []);
  for (const manifest of reached) {
    addTo(locks, manifest, lock);
    const owner = manifests.has(manifest) ? undefined : unlessBroken(() => findWorkspace(manifest, files).root);
    const shared = owner ? dependenciesIn(owner).filter(({ role }) => role === 'shared') : [];
    for (const { key, target, isInherited } of dependenciesIn(manifest)) {
      const next = isInherited ? shared.find((each) => each.key === key)?.target : target;
      if (next) reached.add(next);
    }
  }
}

function graphAround(own: CargoWorkspace, files: Snapshot): CrateGraph {
  const top = searchRoot(own.root, files);
  const { graph, added } = files.once(`cargo graph ${top}`, () => {
    const workspaces = new Set(
      filesNamed('Cargo.toml', top).flatMap((each) => unlessBroken(() => findWorkspace(each, files)) ?? []),
    );
    const found: CrateGraph = { references: new Map(), locks: new Map() };
    for (const workspace of workspaces) addWorkspace(found, workspace, files);
    return { graph: found, added: workspaces };
  });
  // The search passes over some folders, such as hidden ones.
  if (!added.has(own)) addWorkspace(graph, own, files);
  added.add(own);
  return graph;
}

/** The places of each local crate in a lock file, by its name. Entries with a source are published crates. */
function readLock(path: string, files: Snapshot): Map<string, Slot[]> {
  const text = files.content(path).text;
  const { document, slotsOf } = probeVersions(TOML_SYNTAX, text, files.nameOf(path));
  const entries = [...listAt(document, 'package'), ...listAt(document, 'patch', 'unused')];
  const slots = new Map<string, Slot[]>();
  for (const entry of entries.filter((each) => !textAt(each, 'source'))) {
    for (const slot of slotsOf([valueAt(entry, 'version')], cargoVersion))
      addTo(slots, textAt(entry, 'name') ?? '', slot);
  }
  // Where two crates share a name, a dependency is listed as "name version".
  for (const { 1: name = '', 2: version = '', index } of text.matchAll(/"([\w-]+) (\d[\w.+-]*)"/g)) {
    if (slots.get(name)?.[0]?.text === version)
      addTo(slots, name, { start: index + name.length + 2, text: version, dialect: cargoVersion });
  }
  const published = entries.filter((each) => textAt(each, 'source'));
  for (const name of new Set(published.flatMap((entry) => listAt(entry, 'dependencies').map(String)))) {
    const [own] = slots.get(name) ?? [];
    const isCompatible = (old: string, version: Version): boolean => CARGO_RANGES.admits(old, version);
    const remedy = 'a published crate gets it through [patch], so run "cargo update --workspace"';
    // This place only warns. The first with its start is the one that is written.
    if (own) addTo(slots, name, { ...own, dialect: unchangeable(isCompatible, remedy) });
  }
  return slots;
}

/** `crates` are the manifests of those that have the version `current`, all in `workspace`. */
export function referencesTo(
  crates: readonly string[],
  workspace: CargoWorkspace,
  current: Version | undefined,
  files: Snapshot,
): Companion[] {
  const { references, locks } = graphAround(workspace, files);
  const pins = crates
    .flatMap((crate) => references.get(crate) ?? [])
    .map(({ manifest, dependency, isPatched, neededBy }) => {
      const dialect = requirement(CARGO_RANGES, isPatched ? current : undefined);
      const slots = readManifest(manifest, files).slotsOf([dependency.requirement], dialect);
      return { path: manifest, format: formatOfSlots(slots), neededBy };
    });
  const entries = crates.flatMap((crate) =>
    (locks.get(crate) ?? []).map((path) => {
      const slots = files.once(`cargo lock ${path}`, () => readLock(path, files));
      return { path, format: formatOfSlots(slots.get(readManifest(crate, files).name ?? '') ?? []) };
    }),
  );
  return [...entries, ...pins];
}

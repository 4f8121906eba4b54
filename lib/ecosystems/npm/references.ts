// The places in a workspace that ask for one package's version.
import { textAt, valueAt } from '../../system/formats/data';
import type { Snapshot } from '../../version/snapshot';
import { parseVersion } from '../../version/version';
import { formatOfSlots, type Companion, type Slot } from '../../version/formats/format';
import { asCopy, requirement, unchangeable } from '../../version/formats/requirement';
import { locksOf } from './locked-ranges';
import { namesVersions, NPM_RANGES } from './ranges';
import { probeJson, readManifest, type NpmWorkspace } from './workspace';

/** Overrides also decide what other installed packages get, so only a person can say what they should become. */
function overridesOf(name: string, { root, names }: NpmWorkspace, files: Snapshot): Companion[] {
  if (!files.has(root)) return [];
  const { document, slotsOf } = probeJson(root, names, files);
  const tables = [['overrides'], ['resolutions'], ['pnpm', 'overrides']];
  const values = tables.map((table) => valueAt(document, ...table, name));
  const slots = slotsOf(values, unchangeable(NPM_RANGES.admits, 'change that override by hand'));
  return [{ path: root, format: formatOfSlots(slots.filter(({ text }) => namesVersions(text))), neededBy: [] }];
}

export function referencesTo(manifest: string, workspace: NpmWorkspace, files: Snapshot): Companion[] {
  const name = textAt(readManifest(manifest, files), 'name') ?? '';
  const current = parseVersion(textAt(readManifest(manifest, files), 'version') ?? '');
  const locks = locksOf(workspace, files).map((lock) => ({ lock, slots: lock.placesFor?.(name) ?? ([] as Slot[]) }));
  const references: Companion[] = [];
  for (const dependency of workspace.dependencies.get(name) ?? []) {
    const { field, key, specifier } = dependency;
    const verdicts = locks.map(({ lock }) => lock.isLinked(dependency));
    const isLinked = specifier.startsWith('workspace:') || verdicts.includes(true);
    if (!isLinked && verdicts.includes(false)) continue;

    const dialect = requirement(NPM_RANGES, isLinked ? undefined : current);
    const { document, slotsOf } = probeJson(dependency.manifest, workspace.names, files);
    const own = namesVersions(specifier) ? slotsOf([valueAt(document, field, key)], dialect) : [];
    const neededBy = field === 'devDependencies' ? [] : [dependency.manifest];
    references.push({ path: dependency.manifest, format: formatOfSlots(own), neededBy });
    for (const { lock, slots } of own.length > 0 ? locks : [])
      slots.push(...lock.copiesOf(dependency, asCopy(dialect)));
  }
  const copies = locks.map(({ lock, slots }) => ({ path: lock.path, format: formatOfSlots(slots) }));
  return [...references, ...copies, ...overridesOf(name, workspace, files)];
}

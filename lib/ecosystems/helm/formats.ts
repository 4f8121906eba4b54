// Helm's Chart.yaml, and the charts that depend on it by its folder.
import { dirname, join, resolve } from 'node:path';
import { addTo } from '../../system/collections';
import { listAt, textAt, valueAt } from '../../system/formats/data';
import type { Snapshot } from '../../version/snapshot';
import { formatVersion } from '../../version/version';
import { strictFor } from '../../version/formats/dialects';
import { fromUnits, probe, unlessBroken, versionFields, YAML_SYNTAX } from '../../version/formats/fields';
import { formatOfSlots, type Companion, type Dialect, type Format, type Slot } from '../../version/formats/format';
import { NPM_RANGES } from '../npm/ranges';
import { requirement, unchangeable, type RangeLanguage } from '../../version/formats/requirement';
import { filesNamed, searchRoot } from '../siblings';

/** A version or a range, up to its closing quote, a comment or the end of its line. */
const RANGES = /(\bversion["']?[ \t]{0,200}:[ \t]{1,200}["']?)([\w^~=<>*](?:[\w.^~=<>*+| -]|,(?= *[<>=]))*(?<! ))/g;

/** Helm's ranges are npm's, but may have a comma between two comparisons. */
const HELM_RANGES: RangeLanguage = {
  ...NPM_RANGES,
  admits: (range, version) => NPM_RANGES.admits(range.replaceAll(',', ' '), version),
};

/** Chart.lock also has a digest of the dependencies, and `charts/` has packed copies of them. */
const lockedVersion = unchangeable((text, version) => text === formatVersion(version), 'run "helm dependency update"');

/** The entries in a chart's file that depend on a folder, each with that folder's Chart.yaml. */
function localDependencies(path: string, dialect: Dialect, files: Snapshot): { target: string; slots: Slot[] }[] {
  const text = files.text(path) ?? '';
  if (!text.includes('dependencies')) return [];
  const probed = unlessBroken(() => probe(YAML_SYNTAX, RANGES, text, files.nameOf(path)));
  return listAt(probed?.document, 'dependencies').flatMap((entry) => {
    const repository = textAt(entry, 'repository') ?? `file://charts/${textAt(entry, 'name')}`;
    if (!probed || !repository.startsWith('file://')) return [];
    const folder = resolve(dirname(path), fromUnits(repository.slice('file://'.length)));
    return { target: join(folder, 'Chart.yaml'), slots: probed.slotsOf([valueAt(entry, 'version')], dialect) };
  });
}

function referencesIn(top: string, files: Snapshot): Map<string, Companion[]> {
  const references = new Map<string, Companion[]>();
  for (const path of filesNamed('Chart.yaml', top)) {
    for (const { target, slots } of localDependencies(path, requirement(HELM_RANGES), files))
      addTo(references, target, {
        path,
        format: formatOfSlots(slots.filter(({ text }) => /\d/.test(text))),
        neededBy: [path],
      });
    const lock = join(dirname(path), 'Chart.lock');
    for (const { target, slots } of localDependencies(lock, lockedVersion, files))
      addTo(references, target, {
        path: lock,
        format: formatOfSlots(slots.filter(({ text }) => /^[\w.+-]+$/.test(text) && !/x/i.test(text))),
      });
  }
  return references;
}

export const helmChart: Format = {
  slots: versionFields(YAML_SYNTAX, strictFor('Helm'), ['version']),
  remedy: 'add this line: version: {version}',
  companions(path, files) {
    const top = searchRoot(path, files);
    return files.once(`charts ${top}`, () => referencesIn(top, files)).get(path) ?? [];
  },
};

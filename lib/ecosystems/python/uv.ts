// A uv workspace: its members, what they require of each other, and uv.lock.
import { dirname, join, relative } from 'node:path';
import { addTo } from '../../system/collections';
import { listAt, textAt, valueAt } from '../../system/formats/data';
import { fromUnits, pathInText, probe, probeVersions, TOML_SYNTAX, type Probe } from '../../version/formats/fields';
import { formatOfSlots, type Companion, type Slot } from '../../version/formats/format';
import { pep440 } from '../../version/formats/pep440';
import { movedBounds, movedWildcard, requirement, type RangeLanguage } from '../../version/formats/requirement';
import type { Snapshot } from '../../version/snapshot';
import { releaseOf, type Version } from '../../version/version';
import { foldersAbove, foldersMatching, type Workspace } from '../siblings';
import { localFolderOf, normalName, requiredName, requirementsOf } from './requirements';

/** A string in a list that starts with a package's name, and then the versions that it asks for. */
const SPECIFIERS = /([[,\s]["'][A-Za-z\d][\w.-]*[ \t]*(?:\[[\w ,.-]*\])?[ \t(]*)([<>=~!][^;"'\r\n)]*[\d*a-z])/g;

const spell = (version: Version): string => pep440.write(version, '', '');

const PYTHON_RANGES: RangeLanguage = {
  admits(range, version) {
    const { satisfies } = require('@renovatebot/pep440') as typeof import('@renovatebot/pep440');
    return satisfies(spell(version), range, { prereleases: true });
  },
  followsAlways: (range) => /^(?:>=|~=)\s*[\d.]+(?:a|b|rc|dev)\d/.test(range),
  move(range, version) {
    // Only "==" may name a local label.
    const spelled = spell(version).replace(/\+.*/, '');
    const [, operator = '', old = ''] = /^((?:==|~=|>=)\s*)(\d[\w.*+]*)$/.exec(range) ?? [];
    if (!old) return movedBounds(range, version, spelled);
    if (old.endsWith('*')) return operator + movedWildcard(old, version);
    // "~=1.2" lets the minor rise, and "~=1.2.0" only the patch.
    const isShort = operator.startsWith('~') && /^\d+\.\d+(?!\.?\d)/.test(old);
    const { major, minor, patch } = releaseOf(version);
    const suffix = patch === 0 ? spelled.replace(/^[\d.]*\d/, '') : '';
    return operator + (isShort ? `${major}.${minor}${suffix}` : spelled);
  },
};

const readManifest = (path: string, files: Snapshot): Probe =>
  files.once(`pyproject ${path}`, () => probe(TOML_SYNTAX, SPECIFIERS, files.text(path) ?? '', files.nameOf(path)));

/** The workspace whose root is this very folder. */
export function uvWorkspaceAt(folder: string, files: Snapshot): Workspace | undefined {
  return files.once(`uv workspace ${folder}`, () => {
    const root = join(folder, 'pyproject.toml');
    const settings = valueAt(readManifest(root, files).document, 'tool', 'uv', 'workspace');
    if (!settings) return undefined;
    const patterns = [
      ...listAt(settings, 'members').map(String),
      ...listAt(settings, 'exclude').map((each) => `!${String(each)}`),
    ];
    const folders = new Set([folder, ...foldersMatching(folder, patterns.map(fromUnits))]);
    const members = [...folders].flatMap((each) => {
      const manifest = join(each, 'pyproject.toml');
      const { document } = readManifest(manifest, files);
      const name = textAt(document, 'project', 'name');
      return name ? { name, manifest, isPrivate: valueAt(document, 'tool', 'uv', 'package') === false } : [];
    });
    return { root, members };
  });
}

/** The requirements in a workspace, by the name that they ask for. uv serves a member's name by that member alone. */
function requirementsIn({ root, members }: Workspace, files: Snapshot): Map<string, Companion[]> {
  const references = new Map<string, Companion[]>();
  for (const path of new Set([root, ...members.map(({ manifest }) => manifest)])) {
    const { document, slotsOf } = readManifest(path, files);
    const { toRun, toDevelop } = requirementsOf(document);
    for (const line of [...toRun, ...toDevelop]) {
      // The token follows the name, or its extras, with no space between.
      const token = /slot\d+(?=[\s;)]|$)/.exec(line)?.[0];
      const name = requiredName(line.replace(token ?? '', ''));
      const format = formatOfSlots(slotsOf([token], requirement(PYTHON_RANGES)));
      addTo(references, normalName(name), { path, format, neededBy: toRun.includes(line) ? [path] : [] });
    }
  }
  return references;
}

/** uv.lock knows a project by the path to its folder. It has no copy of what members require of each other. */
function readLock(path: string, files: Snapshot): Map<string, Slot[]> {
  const { document, slotsOf } = probeVersions(TOML_SYNTAX, files.content(path).text, files.nameOf(path));
  const slots = new Map<string, Slot[]>();
  for (const entry of listAt(document, 'package')) {
    const subpath = localFolderOf(entry);
    if (subpath) slots.set(subpath, slotsOf([valueAt(entry, 'version')], pep440));
  }
  return slots;
}

export function uvCompanions(manifest: string, files: Snapshot): Companion[] {
  const folders = foldersAbove(manifest);
  const locks = folders.map((folder) => join(folder, 'uv.lock')).filter((path) => files.has(path));
  const entries = locks.map((path) => {
    const subpath = pathInText(relative(dirname(path), dirname(manifest))) || '.';
    return {
      path,
      format: formatOfSlots(files.once(`uv lock ${path}`, () => readLock(path, files)).get(subpath) ?? []),
    };
  });
  const workspace = folders.map((folder) => uvWorkspaceAt(folder, files)).find(Boolean);
  const member = workspace?.members.find((each) => each.manifest === manifest);
  if (!workspace || !member) return entries;
  const references = files.once(`uv requirements ${workspace.root}`, () => requirementsIn(workspace, files));
  return [...entries, ...(references.get(normalName(member.name)) ?? [])];
}

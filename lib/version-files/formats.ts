// Which format a file has: that of an ecosystem, or that of a document.
import { basename } from 'node:path';
import type { Ecosystem, VersionFileKind } from '../ecosystems/ecosystem';
import type { Workspace } from '../ecosystems/siblings';
import { lazy } from '../system/lazy';
import { asGiven, givenOrKept } from '../version/formats/dialects';
import type { Format } from '../version/formats/format';
import { asciidoc, dataFile, markdown, plainText, unlessMarkedAsText, withMarkedLines } from '../version/formats/text';
import type { Snapshot } from '../version/snapshot';

/** A project with a marker in its README starts sooner without them. */
const ecosystems = (): readonly Ecosystem[] => (require('../ecosystems') as typeof import('../ecosystems')).ECOSYSTEMS;

const DOCUMENTS: readonly VersionFileKind[] = [
  { names: ['*.md', '*.markdown', '*.mdx', '*.mdown', '*.mkd'], format: () => markdown, markers: 'format' },
  { names: ['*.adoc', '*.asciidoc', '*.asc'], format: () => asciidoc, markers: 'format' },
];

/** The first that fits counts. */
const kinds = lazy((): VersionFileKind[] => [
  ...DOCUMENTS,
  ...ecosystems().flatMap(({ versionFiles = [] }) => versionFiles),
  { names: ['version', 'version.txt'], format: () => plainText, markers: 'format', manifest: 'part' },
  { names: ['*.json', '*.yaml', '*.yml', '*.toml'], format: () => dataFile, markers: 'format' },
]);

function kindOf(path: string): VersionFileKind | undefined {
  const name = basename(path).toLowerCase();
  const fits = (pattern: string): boolean =>
    pattern.startsWith('*') ? name.endsWith(pattern.slice(1)) : name === pattern;
  const isKind = ({ names }: VersionFileKind): boolean => names.some(fits);
  return DOCUMENTS.find(isKind) ?? kinds().find(isKind);
}

/** A file of no known kind is plain text. */
export function formatOf(path: string, key?: string): Format {
  const kind = kindOf(path);
  if (key !== undefined) {
    if (kind?.keys?.includes(key)) return kind.format(key);
    return (require('../version/formats/keyed') as typeof import('../version/formats/keyed')).keyIn(key);
  }
  if (!kind) return plainText;
  if (kind.markers === 'format') return kind.format();
  return kind.markers === 'beside' ? withMarkedLines(kind.format()) : unlessMarkedAsText(kind.format());
}

/** A marker loses its `v` unless -p repeats it. A file that is listed or found needs no flag, so it keeps its `v`. */
export function keepingOwnPrefix(format: Format): Format {
  return {
    ...format,
    slots: (text, name) =>
      format.slots(text, name).map((slot) => (slot.dialect === asGiven ? { ...slot, dialect: givenOrKept } : slot)),
  };
}

/** The workspaces whose root is this folder, each with the usual shape of its members' tags. */
export function workspacesAt(folder: string, files: Snapshot): (Workspace & { tag: string })[] {
  return ecosystems().flatMap(({ workspace }) => {
    const found = workspace?.at(folder, files);
    if (!found || !workspace) return [];
    const { fromUnits } = require('../version/formats/fields') as typeof import('../version/formats/fields');
    const members = found.members.map((member) => ({ ...member, name: fromUnits(member.name) }));
    return { root: found.root, members, tag: workspace.tag };
  });
}

export const manifestKindOf = (path: string): VersionFileKind['manifest'] => kindOf(path)?.manifest;

/** The manifests among some names of files, in the order of their kinds. */
export function manifestsAmong(names: readonly string[]): string[] {
  const rankOf = (name: string): number => kinds().indexOf(kindOf(name) as VersionFileKind);
  return names.filter(manifestKindOf).sort((a, b) => rankOf(a) - rankOf(b));
}

export const manifestsBelow = (): string[] => ecosystems().flatMap((ecosystem) => ecosystem.manifestsBelow ?? []);

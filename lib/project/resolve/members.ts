// The components that a workspace's members make.
import { dirname } from 'node:path';
import { addTo } from '../../system/collections';
import { isInside, slashedPath } from '../../system/files/read';
import { VersionFile } from '../../version-files/file';
import { workspacesAt } from '../../version-files/formats';
import { type Member, type Workspace } from '../../ecosystems/siblings';
import { filesOfManifest, holdsPlaceholder } from '../../version-files/manifests';
import { bump, compareNumbers, releaseOf, type Version } from '../../version/version';
import type { Checkout } from '../checkout';
import type { Component } from './component';
import { shapeOf, TagShapes } from './tag-shapes';

/** One version, and the files that hold it. */
interface Holder {
  name: string;
  folder: string;
  /** The folder, from the root. */
  path: string;
  files: { file: VersionFile; key?: string }[];
  version: Version;
  isPrivate: boolean;
  /** Its ecosystem's usual shape of tags. */
  tag: string;
}

const LEVELS = ['patch', 'minor', 'major'] as const;

const hasSameNumbers = (a: Version, b: Version): boolean => compareNumbers(a, b) === 0;

/** Members that inherit one version have it together, at the root. A member without a version has none. */
function holdersIn({ snapshot, root }: Checkout, workspace: Workspace & { tag: string }): Holder[] {
  const holderOf = ({ name, isPrivate }: Member, manifest: string, files: Holder['files']): Holder | [] => {
    const version = files[0]?.file.firstVersion();
    const folder = dirname(manifest);
    const tag = workspace.tag.replace('{name}', () => name);
    return version ? { name, folder, path: slashedPath(root(), folder), files, version, isPrivate, tag } : [];
  };
  const own = workspace.members
    .filter(({ inheritsKey }) => !inheritsKey)
    .flatMap((member) =>
      holderOf(
        member,
        member.manifest,
        filesOfManifest(snapshot, member.manifest).map((file) => ({ file })),
      ),
    );
  const heirs = workspace.members.filter(({ inheritsKey }) => inheritsKey);
  const key = heirs[0]?.inheritsKey;
  if (!key) return own;
  const name = heirs.find(({ manifest }) => manifest === workspace.root)?.name ?? 'workspace';
  const file = VersionFile.open(snapshot, { path: workspace.root, key });
  return [
    holderOf({ name, manifest: workspace.root, isPrivate: false }, workspace.root, [{ file, key }]),
    ...own,
  ].flat();
}

/** A package that two ecosystems describe, as a native module's do, is one if they agree. */
function mergeByFolder(holders: readonly Holder[]): Holder[] {
  const byFolder = new Map<string, Holder[]>();
  for (const holder of holders) {
    const same = byFolder.get(holder.folder)?.find(({ files }) => files[0]?.file.holds(holder.version));
    if (same) same.files.push(...holder.files);
    else addTo(byFolder, holder.folder, holder);
  }
  return [...byFolder.values()].flat();
}

function componentOf(holders: readonly Holder[], folder: string, tag: string, origin: Component['origin']): Component {
  const names = holders.flatMap(({ files }) =>
    files.map(({ file, key }) => file.nameFrom(folder) + (key ? `#${key}` : '')),
  );
  const [first] = holders as [Holder];
  const name = holders.length > 1 && first.folder !== folder ? 'workspace' : first.name;
  return { name, folder, settings: { files: [...new Set(names)], tag }, paths: [], origin };
}

/** A commit belongs to the innermost component whose folder it touches. */
export function withoutInner<T extends { folder: string }>(
  components: readonly T[],
  root: string,
): (T & { paths: string[] })[] {
  const inner = new Map<string, string[]>();
  for (const { folder } of components) {
    for (let above = folder; above !== root && isInside(root, above);) {
      above = dirname(above);
      addTo(inner, above, `!${slashedPath(root, folder)}`);
    }
  }
  return components.map((component) => ({ ...component, paths: inner.get(component.folder) ?? [] }));
}

/**
 * The version of the members that are released together, under tags without a name. It is the root package's, or else
 * that of the highest such `tag`. After a bump that has no tag yet, it is the one that they all have moved on to.
 */
function sharedVersion(untagged: readonly Holder[], top: string, tag: Version): Version | undefined {
  const published = untagged.filter(({ isPrivate }) => !isPrivate);
  const atRoot = published.find(({ folder }) => folder === top);
  if (atRoot) return atRoot.version;
  const versions = untagged.map(({ version }) => version);
  const successors = LEVELS.map((level) => bump(releaseOf(tag), level));
  const near = [tag, ...successors].find((candidate) => versions.some((each) => hasSameNumbers(each, candidate)));
  if (near) return near;
  const first = published[0]?.version;
  const allAgree = first && published.length > 1 && published.every(({ version }) => hasSameNumbers(version, first));
  return allAgree && compareNumbers(first, tag) > 0 ? first : undefined;
}

/** The components of the workspaces whose root is `top`, in the order of their folders. */
export function componentsOfMembers(checkout: Checkout, top: string): Component[] {
  const found = workspacesAt(top, checkout.snapshot).flatMap((workspace) => holdersIn(checkout, workspace));
  if (found.length === 0) return [];
  const holders = mergeByFolder(found).sort((a, b) => (a.path < b.path ? -1 : Number(a.path > b.path)));
  const shapes = new TagShapes(checkout.tagNames(), holders);
  const plain = shapes.highestPlain(holders[0]?.version);
  const ownShapes = new Map(holders.map((holder) => [holder, shapes.of(holder)]));
  const untagged = holders.filter((holder) => !ownShapes.get(holder));

  const shared = plain && sharedVersion(untagged, top, plain);
  const main = untagged.find(({ folder, isPrivate }) => folder === top && !isPrivate);
  const sharing = untagged.filter((holder) => holder === main || (shared && hasSameNumbers(holder.version, shared)));
  const isUnreleased = (holder: Holder): boolean =>
    holder.isPrivate && (holder.folder === top || holder.files.every(({ file }) => holdsPlaceholder(file)));

  const components = holders
    .filter((holder) => !sharing.includes(holder) && (ownShapes.get(holder) || !isUnreleased(holder)))
    .map((holder) => componentOf([holder], holder.folder, ownShapes.get(holder) ?? holder.tag, 'member'));
  if (sharing.length > 0) {
    const origin = sharing.length === 1 && main ? 'member' : 'guessed';
    const folder = sharing.length === 1 ? (sharing[0] as Holder).folder : top;
    components.unshift(componentOf(sharing, folder, plain ? shapeOf('', plain) : 'v{version}', origin));
  }
  return withoutInner(components, checkout.root());
}

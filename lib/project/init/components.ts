// The components that `duat init` writes down: those that the tools could not be sure to find again.
import { join, posix } from 'node:path';
import { slashedPath, statOf } from '../../system/files/read';
import { entriesOf } from '../../system/files/walk';
import { versionFilesIn } from '../../version-files/find';
import type { Checkout } from '../checkout';
import type { Component } from '../resolve/component';
import { withoutInner } from '../resolve/members';
import { TagShapes } from '../resolve/tag-shapes';
import type { DeclaredComponent } from '../settings/settings';

const DEPTH = 3;

type Declared = Record<string, DeclaredComponent>;

/** The folders near the root that hold a project's own files, from the root. */
export function nearFolders(root: string, path = ''): string[] {
  if (path.split('/').length >= DEPTH) return [];
  const paths = entriesOf(join(root, path))
    .filter((entry) => entry.isDirectory() && !/^(?:\..*|node_modules|vendor|target|tests?)$/.test(entry.name))
    .map(({ name }) => posix.join(path, name))
    .filter((inner) => !statOf(join(root, inner, '.git')));
  return paths.flatMap((inner) => [inner, ...nearFolders(root, inner)]);
}

export function asDeclared(components: readonly Omit<Component, 'origin'>[], root: string): Declared {
  const declared = components.map(({ name, folder, settings: { files, tag }, paths }): [string, DeclaredComponent] => [
    name,
    { folder: slashedPath(root, folder) || '.', files, tag, paths: paths.length > 0 ? paths : undefined },
  ]);
  return Object.fromEntries(declared);
}

/** Outside a workspace, a component is a folder that has a version, and tags that are named after it. */
export function foldersWithTags(checkout: Checkout, shapeOfRoot?: string): Declared {
  const root = checkout.root();
  const holders = nearFolders(root).flatMap((path) => {
    const folder = join(root, path);
    const [source, ...others] = versionFilesIn(checkout.snapshot, folder);
    const version = source?.firstVersion();
    if (!source || !version) return [];
    const files = [source, ...others.filter((file) => file.holds(version))].map((file) => file.nameFrom(folder));
    return { name: path, path, folder, files, version };
  });
  const shapes = new TagShapes(checkout.tagNames(), holders);
  const tagged = holders.flatMap((holder) => {
    const tag = shapes.of(holder);
    return tag && tag !== shapeOfRoot ? { ...holder, settings: { files: holder.files, tag } } : [];
  });
  const shortened = tagged.map((each) => ({ ...each, name: posix.basename(each.path) }));
  const areDistinct = new Set(shortened.map(({ name }) => name)).size === tagged.length;
  return asDeclared(withoutInner(areDistinct ? shortened : tagged, root), root);
}

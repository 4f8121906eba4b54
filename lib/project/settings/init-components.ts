// The components that `duat init` writes down: those that the tools could not be sure to find again.
import { join } from 'node:path';
import { statOf } from '../../system/files/read';
import { entriesOf } from '../../system/files/walk';
import type { Component } from '../components/component';
import { relativePath } from '../components/members';
import { TagShapes } from '../components/tag-shapes';
import type { Project } from '../project';
import { versionFilesIn } from '../version-files';
import type { DeclaredComponent } from './settings';

const DEPTH = 3;

/** The folders near the root that hold a project's own files, from the root. */
export function nearFolders(root: string, way = ''): string[] {
  if (way.split('/').length >= DEPTH) return [];
  const names = entriesOf(join(root, way))
    .filter((entry) => entry.isDirectory())
    .map(({ name }) => name);
  const ways = names
    .filter((name) => !/^(?:\..*|node_modules|vendor|target|tests?)$/.test(name))
    .map((name) => (way ? `${way}/${name}` : name))
    .filter((inner) => !statOf(join(root, inner, '.git')));
  return ways.flatMap((inner) => [inner, ...nearFolders(root, inner)]);
}

/** Outside a workspace, a component is a folder that has a version, and tags that are named after it. */
export function foldersWithTags(project: Project, shapeOfRoot?: string): Record<string, DeclaredComponent> {
  const root = project.root();
  const holders = nearFolders(root).flatMap((way) => {
    const [source, ...others] = versionFilesIn(project, join(root, way));
    const version = source?.firstVersion();
    if (!source || !version) return [];
    const files = [source, ...others.filter((file) => file.holds(version))].map((file) =>
      file.nameFrom(join(root, way)),
    );
    return { name: way, way, files };
  });
  const shapes = new TagShapes(project.findRepository()?.tagNamesNow() ?? [], holders);
  const tagged = holders.flatMap((holder) => {
    const tag = shapes.of(holder);
    return tag && tag !== shapeOfRoot ? { ...holder, tag } : [];
  });
  const shortNames = tagged.map(({ way }) => way.replace(/.*\//, ''));
  const areDistinct = new Set(shortNames).size === tagged.length;
  return Object.fromEntries(
    tagged.map(({ way, files, tag }, index) => [
      areDistinct ? (shortNames[index] as string) : way,
      { folder: way, files, tag },
    ]),
  );
}

export function asDeclared(components: readonly Component[], root: string): Record<string, DeclaredComponent> {
  const declared = components.map(({ name, folder, settings: { files, tag }, paths }): [string, DeclaredComponent] => [
    name,
    { folder: relativePath(root, folder) || '.', files, tag, paths: paths.length > 0 ? paths : undefined },
  ]);
  return Object.fromEntries(declared);
}

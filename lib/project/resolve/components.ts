// Which components a repository has: those of duat.json, or else the members of the workspace at its root.
import { resolve } from 'node:path';
import { excerpt } from '../../system/errors';
import { isInside, slashedPath, statOf } from '../../system/files/read';
import { realTarget } from '../../system/files/write';
import { TagSeries } from '../../version/series';
import type { Checkout } from '../checkout';
import { SettingsError, withoutNames, type DeclaredComponent, type Settings } from '../settings/settings';
import type { Component } from './component';
import { componentsOfMembers } from './members';
import { shapeOf, TagShapes } from './tag-shapes';

/** What a component takes over from the project. A name, a tag or a file would be the same for all, and so clash. */
function sharedSettings(checkout: Checkout): Settings {
  const { commit, changelog, raise, raiseBelowOne, registry, licensePolicy, image, files } = checkout.settings();
  const { beforeCommit, development } = checkout.settings();
  return {
    commit,
    beforeCommit,
    development,
    changelog,
    raise,
    raiseBelowOne,
    registry,
    licensePolicy,
    image: withoutNames(image),
    files: files?.length === 0 ? [] : undefined,
  };
}

function declaredComponents(checkout: Checkout, declared: Readonly<Record<string, DeclaredComponent>>): Component[] {
  const root = checkout.root();
  const located = Object.entries(declared).map(([name, { folder: named = name, paths = [], ...own }]) => {
    const folder = realTarget(resolve(root, named));
    if (!isInside(root, folder) || !statOf(folder)?.isDirectory())
      throw new SettingsError(
        `duat.json: the repository has no folder ${excerpt(named)}; correct the "folder" of ${name}`,
      );
    return { name, folder, path: slashedPath(root, folder), paths, own };
  });
  const needsTags = located.some(({ own }) => !own.tag);
  const shapes = new TagShapes(needsTags ? checkout.tagNames() : [], located);
  const usualShape = (path: string): string => {
    const plain = shapes.highestPlain();
    return path ? `${path}/v{version}` : (checkout.settings().tag ?? (plain ? shapeOf('', plain) : 'v{version}'));
  };
  const shared = sharedSettings(checkout);
  return located.map(({ name, folder, path, paths, own }) => {
    const tag = own.tag ?? shapes.of({ name, path }) ?? usualShape(path);
    const raise = { ...shared.raise, ...own.raise };
    const raiseBelowOne = { ...shared.raiseBelowOne, ...own.raiseBelowOne };
    const image = own.image ? { ...shared.image, ...own.image } : shared.image;
    return {
      name,
      folder,
      paths,
      settings: { ...shared, ...own, tag, raise, raiseBelowOne, image },
      origin: 'declared',
    };
  });
}

/** Two components with one name or one series of tags would take each other's releases. */
function requireDistinct(components: readonly Component[], root: string): void {
  const owners = new Map<string, Component>();
  for (const component of components) {
    const { prefix } = TagSeries.ofShape(component.settings.tag);
    for (const claim of [`the name ${component.name}`, `tags like ${prefix}1.2.3`]) {
      const other = owners.get(claim);
      const [first, second] = [other, component].map((each) => slashedPath(root, each?.folder ?? root) || '.');
      if (other)
        throw new SettingsError(
          `the components in ${first} and ${second} both have ${claim}; give each its own, under "components" in duat.json`,
        );
      owners.set(claim, component);
    }
  }
}

/** What duat.json says of the project is said of the member at its root. */
function withSettings(checkout: Checkout, member: Component): Component {
  const settings = { ...sharedSettings(checkout), ...member.settings };
  return {
    ...member,
    settings: member.folder === checkout.root() ? { ...settings, ...checkout.settings() } : settings,
  };
}

export function findComponents(checkout: Checkout): Component[] {
  const declared = checkout.settings().components;
  const components = declared
    ? declaredComponents(checkout, declared)
    : componentsOfMembers(checkout, checkout.root()).map((member) => withSettings(checkout, member));
  requireDistinct(components, checkout.root());
  return components;
}

// Whose commits count for a unit.
import { join, sep } from 'node:path';
import { UsageError } from '../../system/errors';
import { slashedPath, statOf } from '../../system/files/read';
import { TagSeries } from '../../version/series';
import { componentPrefixOf } from '../../version/tags';
import type { InnerPart, Scope } from '../unit';
import type { Choice } from './choice';
import type { Component } from './component';

const tidy = (path: string): string => path.replace(/^\.?\/|^\.$|\/+$/g, '');

function scopeOfComponent({ checkout }: Choice, { folder, paths }: Component): Scope {
  const include = paths.filter((path) => !path.startsWith('!')).map(tidy);
  const exclude = paths.filter((path) => path.startsWith('!')).map((path) => tidy(path.slice(1)));
  return { include: [checkout.pathOf(folder) ?? '', ...include], exclude };
}

async function requireKnownPath({ checkout }: Choice, given: string): Promise<string> {
  const path = checkout.pathOf(given);
  // A component that has moved is named by its old folder too.
  const isKnown =
    path !== undefined &&
    (statOf(join(checkout.root(), path)) || (await checkout.repository().hasEverHad(path)) !== false);
  if (isKnown) return path;
  throw new UsageError(`-path ${given} names nothing in the repository or its history`);
}

/** `folder` gives the one that the version is of. */
export async function scopeOf(choice: Choice, folder: () => string): Promise<Scope> {
  const named = choice.selection.paths ?? [];
  const component = named.length === 0 && choice.component();
  if (component) return scopeOfComponent(choice, component);
  if (named.length === 0 && !choice.isPickedByPrefix()) return { include: [''], exclude: [] };
  const include = [];
  for (const given of named.length > 0 ? named : [folder()]) include.push(await requireKnownPath(choice, given));
  return { include, exclude: [] };
}

/** The components below `folder` with other tags than the unit's. */
function componentsBelow(choice: Choice, folder: string): Component[] {
  const { checkout } = choice;
  const own = choice.spelledSeries().prefix;
  const prefixOf = ({ settings }: Component): string => TagSeries.ofShape(settings.tag).prefix;
  const below = (): Component[] =>
    choice.readableComponents().filter((each) => each.folder.startsWith(folder + sep) && prefixOf(each) !== own);
  if (choice.component() || checkout.settings().components) return below();
  // Beside a project that is no component, a workspace's member has releases of its own only if it has such tags.
  const tagged = new Set(checkout.tagNames().map((name) => componentPrefixOf(name) ?? own));
  tagged.delete(own);
  return tagged.size > 0 ? below().filter((each) => tagged.has(prefixOf(each))) : [];
}

function remedyFor(choice: Choice, inner: Component, path: string): string {
  const own = choice.component();
  if (own?.origin === 'declared') return `to leave them out, add "!${path}" to the "paths" of ${own.name} in duat.json`;
  if (choice.isPickedByPrefix()) return 'to leave them out, name the folder that counts with -path';
  return `"semver -workspaces cut" and "semver -component ${inner.name} cut" release it for them`;
}

/** The components below `folder` that nobody has counted in or left out on purpose. */
export function innerPartsOf(choice: Choice, folder: string): InnerPart[] {
  if (choice.selection.paths?.length) return [];
  const settled = choice.component()?.paths.map((path) => tidy(path.replace(/^!/, '')));
  return componentsBelow(choice, folder).flatMap((inner) => {
    const path = slashedPath(choice.checkout.root(), inner.folder);
    return settled?.includes(path) ? [] : { path, remedy: remedyFor(choice, inner, path) };
  });
}

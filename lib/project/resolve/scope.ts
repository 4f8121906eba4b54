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

/** Beside a project that is no component, a workspace's member has releases of its own only if it has such tags. */
function releasedComponents(choice: Choice): Component[] {
  const { checkout } = choice;
  if (choice.component() || checkout.settings().components) return choice.readableComponents();
  const prefixes = new Set(checkout.tagNames().map(componentPrefixOf));
  prefixes.delete(undefined);
  prefixes.delete(choice.spelledSeries().prefix);
  const hasTags = ({ settings }: Component): boolean => prefixes.has(TagSeries.ofShape(settings.tag).prefix);
  return prefixes.size > 0 ? choice.readableComponents().filter(hasTags) : [];
}

/** The components below `folder` that nobody has counted in or left out on purpose. */
export function innerPartsOf(choice: Choice, folder: string): InnerPart[] {
  if (choice.selection.paths?.length) return [];
  const own = choice.component();
  const settled = own?.paths.map((path) => tidy(path.replace(/^!/, '')));
  const inner = releasedComponents(choice).filter((each) => each.folder.startsWith(folder + sep));
  return inner.flatMap((each) => {
    const path = slashedPath(choice.checkout.root(), each.folder);
    const remedy =
      own?.origin === 'declared'
        ? `to leave them out, add "!${path}" to the "paths" of ${own.name} in duat.json`
        : `"semver -workspaces cut" and "semver -component ${each.name} cut" release it for them`;
    return settled?.includes(path) ? [] : { path, remedy };
  });
}

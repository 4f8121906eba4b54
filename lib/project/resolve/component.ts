import { nameSome, excerpt, UsageError } from '../../system/errors';
import { isInside } from '../../system/files/read';
import { didYouMean } from '../../system/suggest';
import type { Settings } from '../settings/settings';

/** A part of a repository that has a version and tags of its own. */
export interface Component {
  name: string;
  /** Absolute. */
  folder: string;
  /** Its own, with those of the project that it takes over. `files` and `changelog` go from its folder. */
  settings: Settings;
  /** From the root, beside its folder: the paths and globs whose commits count, and after `!` those whose do not. */
  paths: readonly string[];
  /** Declared in duat.json, found in a workspace, or found there only because its version is that of the last tag. */
  origin: 'declared' | 'member' | 'guessed';
}

export const listNames = (components: readonly Component[]): string =>
  nameSome(
    components.map(({ name }) => name),
    8,
  );

export function componentNamed(components: readonly Component[], name: string): Component {
  const found = components.find((component) => component.name === name);
  if (found) return found;
  const names = components.map((component) => component.name);
  const scoped = names.find((each) => each.endsWith(`/${name}`));
  const known = names.length > 0 ? `; there are ${listNames(components)}` : '; this project has none';
  throw new UsageError(
    `unknown component "${excerpt(name)}"${scoped ? `; did you mean ${scoped}?` : didYouMean(name, names) || known}`,
  );
}

/** The innermost component around a folder. Where two share that folder, neither is meant. */
export function componentAround(components: readonly Component[], folder: string): Component | undefined {
  const around = components.filter((each) => isInside(each.folder, folder));
  const [first, second] = around.sort((a, b) => b.folder.length - a.folder.length);
  return first?.folder === second?.folder ? undefined : first;
}

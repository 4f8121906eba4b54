// Where a version may be written. duat.json, links and members come with a clone, and may lead anywhere.
import { relative, sep } from 'node:path';
import { FileError } from '../system/errors';
import { displayPath, isInside } from '../system/files/read';
import { realTarget } from '../system/files/write';
import type { Checkout } from './checkout';

function isGitsOwn(checkout: Checkout, real: string): boolean {
  const root = checkout.root();
  // Some file systems take .GIT for .git.
  if (relative(root, real).toLowerCase().split(sep).includes('.git')) return true;
  // The working trees of a bare repository may lie inside its folder.
  const holds = (folder: string): boolean =>
    isInside(folder, real) && !(isInside(folder, root) && isInside(root, real));
  return [...new Set(checkout.findRepository()?.gitFolders())].map(realTarget).some(holds);
}

/** Git runs what its configuration and its hooks say, so no write may land there. */
export function refuseGitsOwn(checkout: Checkout, path: string): void {
  if (!isGitsOwn(checkout, realTarget(path))) return;
  const name = displayPath(checkout.context, path);
  throw new FileError(`${name} is in git's own folder, or leads there, so it is not written; name another file`);
}

/** Names each of the `changed` files that lies outside, unless the user has `chosen` it there. */
export function warnOfOutside(checkout: Checkout, changed: readonly string[], chosen: readonly string[]): void {
  const root = checkout.root();
  for (const path of changed) {
    const real = realTarget(path);
    if (isInside(root, real) || (chosen.includes(path) && !isInside(root, path))) continue;
    checkout.context.warn(`the version goes to ${real}, which lies outside ${root}`);
  }
}

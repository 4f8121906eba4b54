// What npm, pnpm and Yarn have in common: the installed packages, and the platforms that a package is for.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { readOptional } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import { isText, jsonOrNothing, textAt, valueAt } from '../../system/formats/data';
import { arch, platform } from '../../system/host';

/** Undefined where a folder has no package.json. */
export function installedAt(folder: string): { name?: string; version?: string } | undefined {
  const text = readOptional(join(folder, 'package.json'));
  const data = text && jsonOrNothing(text.replace(/^\ufeff/, ''));
  return text === undefined
    ? undefined
    : { name: textAt(data, 'name'), version: textAt(data, 'version')?.replace(/^[v=]/, '') };
}

/** The real folder of each package below these projects, by `name@version`. Links lead to the same ones. */
export function installedBelow(projects: readonly string[]): Map<string, string> {
  const homes = new Map<string, string>();
  const waiting = [...new Set(projects)].flatMap((folder) => [
    join(folder, 'node_modules'),
    join(folder, '.yarn/unplugged'),
  ]);
  for (const folder of waiting) {
    for (const { name } of entriesIn(folder).filter((entry) => entry.isDirectory())) {
      const path = join(folder, name);
      const isList = name.startsWith('@') && !name.includes('@', 1) && !existsSync(join(path, 'node_modules'));
      const found = installedAt(path);
      if (found && !homes.has(`${found.name}@${found.version}`)) homes.set(`${found.name}@${found.version}`, path);
      // pnpm's and Yarn's stores have a folder for each package, with the package inside.
      if (isList || name === '.pnpm' || name === '.store' || folder.endsWith('.store')) waiting.push(path);
      else waiting.push(join(path, 'node_modules'));
    }
  }
  return homes;
}

function admits(list: readonly unknown[], value: string): boolean {
  const wanted = list.filter((each) => !String(each).startsWith('!'));
  return !list.includes(`!${value}`) && (wanted.length === 0 || wanted.includes(value));
}

/** For a package.json, or a lock's copy of one. */
export function licensesDeclaredBy(data: unknown): string[] {
  const entries = [valueAt(data, 'license') ?? valueAt(data, 'licence') ?? valueAt(data, 'licenses')].flat();
  return entries.map((entry) => textAt(entry) ?? textAt(entry, 'type')).filter(isText);
}

export const isForThisPlatform = (systems: readonly unknown[], processors: readonly unknown[]): boolean =>
  admits(systems, platform) && admits(processors, arch);

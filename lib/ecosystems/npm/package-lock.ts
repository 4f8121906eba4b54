// package-lock.json, which names each package's folder.
import { dirname, join } from 'node:path';
import { entriesAt, listAt, textAt, valueAt } from '../../system/formats/data';
import { readJson } from '../../system/formats/data-files';
import type { Locked, LockedNeed, LockFile } from '../lock';
import { placesOfPackage, PRODUCTION_FIELDS } from './layout';
import { installedAt, isForThisPlatform, licensesDeclaredBy } from './node-modules';

/** The first lock format nests its packages. This gives them by their folders, as the later ones do. */
function flattened(parent: unknown, prefix = ''): [string, unknown][] {
  return entriesAt(parent, 'dependencies').flatMap(([name, entry]): [string, unknown][] => {
    const subpath = `${prefix}node_modules/${name}`;
    const written = textAt(entry, 'version') ?? '';
    const [, alias, version = written] = /^npm:(.+)@(.+)$/.exec(written) ?? [];
    const own = { name: alias, version: /^\d/.test(version) ? version : undefined, link: written.startsWith('file:') };
    return [
      [subpath, { ...(entry as object), ...own, dependencies: valueAt(entry, 'requires') }],
      ...flattened(entry, `${subpath}/`),
    ];
  });
}

export function readNpmLock(file: string): LockFile {
  const data = readJson(file);
  const entries = new Map(valueAt(data, 'packages') ? entriesAt(data, 'packages') : flattened(data));

  function find(name: string, from: string): LockedNeed | [] {
    const key = placesOfPackage(name, from).find((each) => entries.has(each));
    return key ? { key } : [];
  }
  const needsOf = (subpath: string, fields: readonly string[]): LockedNeed[] =>
    fields.flatMap((field) => entriesAt(entries.get(subpath), field)).flatMap(([name]) => find(name, subpath));

  const isInstalled = (subpath: string): boolean => subpath.includes('node_modules/');
  const members = [...entries.keys()].filter((subpath) => !isInstalled(subpath));
  const homes = new Map<string, string>();
  for (const [subpath, entry] of entries) {
    const found = isInstalled(subpath) && !valueAt(entry, 'link') && installedAt(join(dirname(file), subpath));
    const version = textAt(entry, 'version');
    if (found && (!version || !found.version || found.version.split('+')[0] === version.split('+')[0]))
      homes.set(subpath, join(dirname(file), subpath));
  }

  const packages = [...entries]
    .filter(([subpath, entry]) => isInstalled(subpath) && !valueAt(entry, 'extraneous'))
    .map(([subpath, entry]): Locked => {
      const declared = licensesDeclaredBy(entry);
      const fits = isForThisPlatform(listAt(entry, 'os'), listAt(entry, 'cpu'));
      // Where npm has installed the others, it has had its reason to leave out an optional one.
      const isOptional = valueAt(entry, 'optional') === true && homes.size > 0;
      return {
        key: subpath,
        name: textAt(entry, 'name') ?? subpath.replace(/.*node_modules\//, ''),
        version: textAt(entry, 'version'),
        needs: needsOf(subpath, PRODUCTION_FIELDS),
        home: homes.get(subpath),
        declared: declared.length > 0 ? declared : undefined,
        isForDevelopment: valueAt(entry, 'dev') === true,
        mayBeAbsent: !fits || isOptional,
        isOwn: valueAt(entry, 'link') === true,
      };
    });
  return {
    packages,
    production: members.flatMap((subpath) => needsOf(subpath, PRODUCTION_FIELDS)),
    development: members.flatMap((subpath) => needsOf(subpath, ['devDependencies'])),
    remedy: 'npm ci',
  };
}

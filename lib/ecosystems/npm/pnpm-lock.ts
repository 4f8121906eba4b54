// pnpm-lock.yaml, in its formats 5, 6 and 9.
import { dirname, join } from 'node:path';
import { entriesAt, listAt, textAt, valueAt } from '../../system/formats/data';
import { readLargeYaml } from '../../system/formats/data-files';
import type { Locked, LockedNeed, LockFile } from '../lock';
import { installedBelow, isForThisPlatform } from './node-modules';

export function readPnpmLock(file: string): LockFile {
  const data = readLargeYaml(file);
  const isFormat5 = textAt(data, 'lockfileVersion')?.startsWith('5') === true;
  // Format 9 keeps each package's needs apart, once for each set of peers.
  const entries = new Map(entriesAt(data, valueAt(data, 'snapshots') ? 'snapshots' : 'packages'));
  const importers: [string, unknown][] = valueAt(data, 'importers') ? entriesAt(data, 'importers') : [['.', data]];
  const homes = installedBelow(
    ['.', ...importers.map(([subpath]) => subpath)].map((subpath) => join(dirname(file), subpath)),
  );

  function needsOf(entry: unknown, fields: readonly string[]): LockedNeed[] {
    return fields
      .flatMap((field) => entriesAt(entry, field))
      .flatMap(([name, value]) => {
        const version = textAt(value) ?? textAt(value, 'version') ?? '';
        // For an alias, the version is a whole key.
        const key = [`${name}@${version}`, `/${name}@${version}`, `/${name}/${version}`, version].find((each) =>
          entries.has(each),
        );
        return key ? { key } : [];
      });
  }
  const PRODUCTION = ['dependencies', 'optionalDependencies'];

  const packages = [...entries].map(([key, entry]): Locked => {
    const bare = key.replace(/\(.*/, '');
    const facts = valueAt(data, 'packages', bare) ?? entry;
    const [, inKey = bare, versionInKey] =
      (isFormat5 ? /^\/((?:@[^/]+\/)?[^/]+)\/([^_]+)/ : /^\/?(@?[^@]+)@(.+)/).exec(bare) ?? [];
    const name = textAt(facts, 'name') ?? inKey;
    const version = textAt(facts, 'version') ?? versionInKey;
    const isOptional = textAt(entry, 'optional') === 'true' && homes.size > 0;
    return {
      key,
      name,
      version,
      needs: needsOf(entry, PRODUCTION),
      home: homes.get(`${name}@${version}`),
      mayBeAbsent: isOptional || !isForThisPlatform(listAt(facts, 'os'), listAt(facts, 'cpu')),
      isOwn: textAt(facts, 'resolution', 'type') === 'directory',
    };
  });
  return {
    packages,
    production: importers.flatMap(([, importer]) => needsOf(importer, PRODUCTION)),
    development: importers.flatMap(([, importer]) => needsOf(importer, ['devDependencies'])),
    remedy: 'pnpm install --frozen-lockfile',
  };
}

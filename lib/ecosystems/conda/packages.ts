// A conda environment, by the record that it keeps of each package.
import { basename, dirname, join, resolve } from 'node:path';
import { homeFolder, type Context } from '../../system/context';
import { FileError } from '../../system/errors';
import { displayPath, readOptional, statOf } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import { listAt, textAt } from '../../system/formats/data';
import { readJson, readLargeYaml, readList } from '../../system/formats/data-files';
import type { PackageRules } from '../ecosystem';
import type { Locked, LockFile } from '../lock';
import { distributionsIn } from '../python/environments';
import { normalName } from '../python/requirements';

/** The environment that an environment.yml was made into: by its `prefix` or `name`, or else the active one. */
function environmentOf(file: string, context: Context): string {
  const { CONDA_PREFIX, MAMBA_ROOT_PREFIX, CONDA_EXE } = context.env;
  const data = readLargeYaml(file);
  const name = textAt(data, 'name');
  const known = readList(join(homeFolder(context.env) ?? '', '.conda/environments.txt')).split(/\r?\n/);
  const roots = [MAMBA_ROOT_PREFIX, CONDA_EXE && dirname(dirname(CONDA_EXE))].flatMap((root) => root ?? []);
  const named = name
    ? [...known.filter((path) => basename(path) === name), ...roots.map((root) => join(root, 'envs', name))]
    : [];
  const inside = entriesIn(dirname(file)).map((entry) => entry.name);
  const places = [textAt(data, 'prefix') ?? [], named, inside, CONDA_PREFIX ?? []]
    .flat()
    .map((place) => resolve(dirname(file), place));
  const found = places.find((place) => statOf(join(place, 'conda-meta')));
  if (found) return found;
  const shown = displayPath(context, file);
  throw new FileError(`no environment was found for ${shown}; run "conda env create -f ${shown}", and activate it`);
}

function readCondaRecords(file: string, context: Context): LockFile {
  const remedy = 'conda env create';
  const isRecords = basename(file) === 'conda-meta';
  // Other tools have files of this name too.
  if (!isRecords && listAt(readLargeYaml(file), 'dependencies').length === 0)
    return { packages: [], production: [], development: [], remedy };
  const environment = isRecords ? dirname(file) : environmentOf(file, context);
  const records = entriesIn(join(environment, 'conda-meta')).filter(({ name }) => name.endsWith('.json'));
  const packages = records.map((entry): Locked => {
    const home = join(environment, 'conda-meta', entry.name);
    const record = readJson(home);
    const name = textAt(record, 'name') ?? entry.name;
    const license = textAt(record, 'license');
    const unpacked = textAt(record, 'extracted_package_dir');
    return {
      key: name,
      name,
      version: textAt(record, 'version'),
      needs: listAt(record, 'depends').map((need) => ({ key: String(need).replace(/[ =<>].*/, '') })),
      home,
      declared: license ? [license] : undefined,
      extras: unpacked ? [join(unpacked, 'info/licenses')] : [],
    };
  });
  const byPip = distributionsIn(environment)
    .filter(({ home }) => /^(?:pip|uv|poetry)/i.test(readOptional(join(home, 'INSTALLER')) ?? ''))
    .filter(
      ({ name, version }) => !packages.some((each) => each.version === version && normalName(each.name).includes(name)),
    )
    .map((each): Locked => ({ ...each, key: `pip ${each.name}`, type: 'pypi', needs: [] }));
  return { packages: [...packages, ...byPip], production: [], development: [], remedy, keepsAll: true };
}

export const rules: PackageRules = {
  type: 'conda',
  locks: { 'conda-meta': readCondaRecords, 'environment.yml': readCondaRecords, 'environment.yaml': readCondaRecords },
  environmentLock: 'conda-meta',
  alsoLocks: 'pypi',
};

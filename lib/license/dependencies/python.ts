// uv.lock and poetry.lock, with the packages in the project's virtual environment.
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { groupBy } from '../../system/collections';
import { homeFolder, type Context } from '../../system/context';
import { readOptional, statOf } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import { entriesAt, listAt, textAt, valueAt } from '../../system/formats/data';
import { readToml } from '../../system/formats/data-files';
import { normalName, requiredName } from '../../ecosystems/python/names';
import { markerApplies } from './platform-conditions';
import type { Lock, Locked, Need } from './lock';

export interface Distribution {
  name: string;
  version: string;
  /** Its `.dist-info` folder. */
  home: string;
}

export function distributionsIn(environment: string): Distribution[] {
  const pythons = entriesIn(join(environment, 'lib')).filter(
    (entry) => entry.isDirectory() && /^(?:python|pypy)/.test(entry.name),
  );
  const sites = [...pythons.map(({ name }) => `lib/${name}`), 'Lib'].map((way) =>
    join(environment, way, 'site-packages'),
  );
  return sites.flatMap((site) =>
    entriesIn(site).flatMap((entry) => {
      const [, name, version] = /^(.+)-([^-]+)\.dist-info$/.exec(entry.name) ?? [];
      return name && version ? { name: normalName(name), version, home: join(site, entry.name) } : [];
    }),
  );
}

/** Poetry names an environment outside the project after a hash of the project's folder. */
function poetryEnvironments(folder: string, { env }: Context): string[] {
  const hash = createHash('sha256').update(realpathSync.native(folder)).digest('base64url').slice(0, 8);
  const usual = ['.cache/pypoetry', 'Library/Caches/pypoetry', 'AppData/Local/pypoetry/Cache'].map((way) =>
    join(homeFolder(env) ?? '', way),
  );
  const caches = [
    env.POETRY_CACHE_DIR ?? [],
    env.XDG_CACHE_HOME ? join(env.XDG_CACHE_HOME, 'pypoetry') : [],
    usual,
  ].flat();
  const stores = [env.POETRY_VIRTUALENVS_PATH ?? [], caches.map((cache) => join(cache, 'virtualenvs'))].flat();
  return stores.flatMap((store) =>
    entriesIn(store).flatMap(({ name }) => (name.includes(`-${hash}-`) ? join(store, name) : [])),
  );
}

interface Installed {
  /** The folder of a package, in that version if one is given. */
  find(name: string, version?: string): string | undefined;
  /** Whether a marker leaves a package out here. */
  isForOthers(marker: string | undefined): boolean;
}

/** Without an environment, markers are read as for a Python that is newer than any that they name. */
const NEWEST_PYTHON = '3.99';

/** In the project's own environment, or else the active one. */
function installedFor(folder: string, context: Context): Installed {
  const { UV_PROJECT_ENVIRONMENT, VIRTUAL_ENV, CONDA_PREFIX } = context.env;
  const own = entriesIn(folder)
    .map(({ name }) => join(folder, name))
    .filter((path) => statOf(join(path, 'pyvenv.cfg')));
  const places = [
    UV_PROJECT_ENVIRONMENT,
    '.venv',
    ...own,
    VIRTUAL_ENV,
    ...poetryEnvironments(folder, context),
    CONDA_PREFIX,
  ];
  const environments = new Set(places.flatMap((place) => (place ? resolve(folder, place) : [])));
  const all = [...environments].flatMap(distributionsIn);
  const installed = groupBy(all, ({ name }) => name);
  const config = readOptional(join([...environments].find((each) => statOf(each)) ?? folder, 'pyvenv.cfg'));
  const python =
    /(?:lib[/\\]python|^version(?:_info)? *= *)(\d\.\d+)/m.exec(`${all[0]?.home}\n${config}`)?.[1] ?? NEWEST_PYTHON;
  const plain = (version: string): string => version.replace(/(?:\.0)*(?:\+.*)?$/, '');
  return {
    find: (name, version) =>
      installed.get(normalName(name))?.find((each) => !version || plain(each.version) === plain(version))?.home,
    isForOthers: (marker) => marker !== undefined && !markerApplies(marker, python),
  };
}

export function readUvLock(file: string, context: Context): Lock {
  const data = readToml(file);
  const { find, isForOthers } = installedFor(dirname(file), context);
  const entries = listAt(data, 'package').map((entry, i) => ({
    entry,
    key: String(i),
    name: textAt(entry, 'name') ?? '',
    version: textAt(entry, 'version'),
  }));
  const byName = groupBy(entries, ({ name }) => name);
  const needsIn = (list: readonly unknown[]): Need[] =>
    list.flatMap((need) =>
      (byName.get(textAt(need, 'name') ?? '') ?? [])
        .filter(({ version }) => (textAt(need, 'version') ?? version) === version)
        .map(({ key }) => ({ key, mayBeAbsent: isForOthers(textAt(need, 'marker')) })),
    );
  const grouped = (entry: unknown, field: string): unknown[] =>
    entriesAt(entry, field).flatMap(([, list]) => listAt(list));
  const production: Need[] = [];
  const development = needsIn(grouped(valueAt(data, 'manifest'), 'dependency-groups'));

  const packages = entries.map(({ entry, key, name, version }): Locked => {
    const way = ['editable', 'virtual', 'directory'].map((kind) => textAt(entry, 'source', kind)).find(Boolean);
    const needs = needsIn(listAt(entry, 'dependencies'));
    const extras = needsIn(grouped(entry, 'optional-dependencies'));
    if (way?.startsWith('..'))
      return { key, name, version, needs, home: statOf(resolve(dirname(file), way)) && resolve(dirname(file), way) };
    if (!way) {
      // Only some of those who need a package ask for its extras.
      const all = [...needs, ...extras.map((need) => ({ ...need, mayBeAbsent: true }))];
      return { key, name, version, needs: all, home: find(name, version) };
    }
    production.push(...needs, ...extras);
    development.push(...needsIn(grouped(entry, 'dev-dependencies')));
    return { key, name, version, needs: [], isOwn: true };
  });
  return { packages, production, development, remedy: 'uv sync --all-packages --all-extras --all-groups' };
}

export function readPoetryLock(file: string, context: Context): Lock {
  const { find, isForOthers } = installedFor(dirname(file), context);
  const entries = listAt(readToml(file), 'package').map((entry, i) => ({
    entry,
    key: String(i),
    name: normalName(textAt(entry, 'name') ?? ''),
  }));
  const byName = groupBy(entries, ({ name }) => name);

  /** A constraint is a range, a table, or a list of tables for different environments. */
  function needOf(name: string, constraint: unknown): Need[] {
    const isConditional = (each: unknown): boolean =>
      isForOthers(textAt(each, 'markers')) || ['python', 'platform'].some((field) => valueAt(each, field));
    const targets = byName.get(normalName(name)) ?? [];
    const isOneOfSeveral = targets.length > 1 && find(name) !== undefined;
    return targets.map(({ key }) => ({ key, mayBeAbsent: isOneOfSeveral || [constraint].flat().every(isConditional) }));
  }
  const inTable = (table: unknown): Need[] =>
    entriesAt(table).flatMap(([name, constraint]) => needOf(name, constraint));
  const inList = (list: unknown): Need[] =>
    listAt(list).flatMap((line) => needOf(requiredName(String(line)), { markers: String(line).split(';')[1] }));

  const packages = entries.map(({ entry, key, name }): Locked => {
    const version = textAt(entry, 'version');
    const groups = [...listAt(entry, 'groups'), textAt(entry, 'category') ?? []].flat();
    const needs = entriesAt(entry, 'dependencies').flatMap(([other, constraint]) =>
      needOf(other, constraint).map((need) =>
        valueAt(constraint, 'optional') ? { ...need, mayBeAbsent: true } : need,
      ),
    );
    return {
      key,
      name,
      version,
      needs,
      home: find(name, version),
      isForDevelopment: groups.length > 0 ? !groups.includes('main') : undefined,
      mayBeAbsent: isForOthers(textAt(entry, 'markers')),
      isOwn: textAt(entry, 'source', 'type') === 'directory' && !textAt(entry, 'source', 'url')?.startsWith('..'),
    };
  });
  const manifest = join(dirname(file), 'pyproject.toml');
  const project = statOf(manifest) && readToml(manifest);
  const poetry = valueAt(project, 'tool', 'poetry');
  const production = [
    ...inList(valueAt(project, 'project', 'dependencies')),
    ...entriesAt(project, 'project', 'optional-dependencies').flatMap(([, list]) => inList(list)),
    ...inTable(valueAt(poetry, 'dependencies')),
    ...inTable(valueAt(poetry, 'group', 'main', 'dependencies')),
  ];
  const development = [
    ...entriesAt(project, 'dependency-groups').flatMap(([, list]) => inList(list)),
    ...entriesAt(poetry, 'group').flatMap(([, group]) => inTable(valueAt(group, 'dependencies'))),
    ...inTable(valueAt(poetry, 'dev-dependencies')),
  ];
  return { packages, production, development, remedy: 'poetry install --all-extras --all-groups' };
}

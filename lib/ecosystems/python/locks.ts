// uv.lock and poetry.lock, with the packages in the project's virtual environment.
import { dirname, join, resolve } from 'node:path';
import { groupBy } from '../../system/collections';
import type { Context } from '../../system/context';
import { statOf } from '../../system/files/read';
import { entriesAt, listAt, textAt, valueAt } from '../../system/formats/data';
import { readToml } from '../../system/formats/data-files';
import type { Locked, LockedNeed, LockFile } from '../lock';
import { installedFor } from './environments';
import { itemsOfGroups, localFolderOf, normalName, requiredName, requirementsOf } from './requirements';

export function readUvLock(file: string, context: Context): LockFile {
  const data = readToml(file);
  const { find, isForOthers } = installedFor(dirname(file), context);
  const entries = listAt(data, 'package').map((entry, i) => ({
    entry,
    key: String(i),
    name: textAt(entry, 'name') ?? '',
    version: textAt(entry, 'version'),
  }));
  const byName = groupBy(entries, ({ name }) => name);
  const needsIn = (list: readonly unknown[]): LockedNeed[] =>
    list.flatMap((need) =>
      (byName.get(textAt(need, 'name') ?? '') ?? [])
        .filter(({ version }) => (textAt(need, 'version') ?? version) === version)
        .map(({ key }) => ({ key, mayBeAbsent: isForOthers(textAt(need, 'marker')) })),
    );
  const production: LockedNeed[] = [];
  const development = needsIn(itemsOfGroups(data, 'manifest', 'dependency-groups'));

  const packages = entries.map(({ entry, key, name, version }): Locked => {
    const subpath = localFolderOf(entry);
    const needs = needsIn(listAt(entry, 'dependencies'));
    const extras = needsIn(itemsOfGroups(entry, 'optional-dependencies'));
    if (subpath?.startsWith('..'))
      return {
        key,
        name,
        version,
        needs,
        home: statOf(resolve(dirname(file), subpath)) && resolve(dirname(file), subpath),
      };
    if (!subpath) {
      // Only some of those who need a package ask for its extras.
      const all = [...needs, ...extras.map((need) => ({ ...need, mayBeAbsent: true }))];
      return { key, name, version, needs: all, home: find(name, version) };
    }
    production.push(...needs, ...extras);
    development.push(...needsIn(itemsOfGroups(entry, 'dev-dependencies')));
    return { key, name, version, needs: [], isOwn: true };
  });
  return { packages, production, development, remedy: 'uv sync --all-packages --all-extras --all-groups' };
}

export function readPoetryLock(file: string, context: Context): LockFile {
  const { find, isForOthers } = installedFor(dirname(file), context);
  const entries = listAt(readToml(file), 'package').map((entry, i) => ({
    entry,
    key: String(i),
    name: normalName(textAt(entry, 'name') ?? ''),
  }));
  const byName = groupBy(entries, ({ name }) => name);

  /** A constraint is a range, a table, or a list of tables for different environments. */
  function needOf(name: string, constraint: unknown): LockedNeed[] {
    const isConditional = (each: unknown): boolean =>
      isForOthers(textAt(each, 'markers')) || ['python', 'platform'].some((field) => valueAt(each, field));
    const targets = byName.get(normalName(name)) ?? [];
    const isOneOfSeveral = targets.length > 1 && find(name) !== undefined;
    return targets.map(({ key }) => ({ key, mayBeAbsent: isOneOfSeveral || [constraint].flat().every(isConditional) }));
  }
  const inTable = (table: unknown): LockedNeed[] =>
    entriesAt(table).flatMap(([name, constraint]) => needOf(name, constraint));
  const inLine = (line: string): LockedNeed[] => needOf(requiredName(line), { markers: line.split(';')[1] });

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
  const { toRun, toDevelop } = requirementsOf(project);
  const production = [
    ...toRun.flatMap(inLine),
    ...inTable(valueAt(poetry, 'dependencies')),
    ...inTable(valueAt(poetry, 'group', 'main', 'dependencies')),
  ];
  const development = [
    ...toDevelop.flatMap(inLine),
    ...entriesAt(poetry, 'group').flatMap(([, group]) => inTable(valueAt(group, 'dependencies'))),
    ...inTable(valueAt(poetry, 'dev-dependencies')),
  ];
  return { packages, production, development, remedy: 'poetry install --all-extras --all-groups' };
}

// The names of Python's packages, and what a project asks for in its pyproject.toml and in uv.lock.
import { entriesAt, isText, listAt, textAt } from '../../system/formats/data';

/** Python takes a package's name to be the same in any letter case and punctuation. */
export const normalName = (name: string): string => name.toLowerCase().replace(/[-_.]+/g, '-');

/** The package that a requirement such as `Flask[async]>=2` asks for. */
export const requiredName = (requirement: string): string => /[\w.-]+/.exec(requirement)?.[0] ?? '';

/** The items of all lists in a table, such as that of a project's extras. */
export const itemsOfGroups = (data: unknown, ...path: string[]): unknown[] =>
  entriesAt(data, ...path).flatMap(([, list]) => listAt(list));

/** The requirements of a pyproject.toml, each like `Flask[async]>=2`. Poetry's own tables are not among them. */
export function requirementsOf(manifest: unknown): { toRun: string[]; toDevelop: string[] } {
  const toRun = [
    ...listAt(manifest, 'project', 'dependencies'),
    ...itemsOfGroups(manifest, 'project', 'optional-dependencies'),
  ];
  const toDevelop = [
    ...itemsOfGroups(manifest, 'dependency-groups'),
    ...listAt(manifest, 'tool', 'uv', 'dev-dependencies'),
  ];
  return { toRun: toRun.filter(isText), toDevelop: toDevelop.filter(isText) };
}

/** For an entry of uv.lock that is a project on disk: the path from the lock to its folder. */
export const localFolderOf = (entry: unknown): string | undefined =>
  ['editable', 'virtual', 'directory'].map((kind) => textAt(entry, 'source', kind)).find(Boolean);

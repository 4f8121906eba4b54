// The crates that a Cargo.toml asks for.
import { dirname, join, resolve } from 'node:path';
import { entriesAt, isRecord, textAt, valueAt } from '../../system/formats/data';
import { fromUnits, type Probe } from '../../version/formats/fields';

const TABLES = ['dependencies', 'build-dependencies', 'dev-dependencies', 'dev_dependencies', 'build_dependencies'];

export interface CrateDependency {
  key: string;
  /** The crate's own name, which the key may not be. */
  crate: string;
  /** The manifest that its `path` leads to. */
  target?: string;
  /** Its version requirement, as the document has it. */
  requirement: unknown;
  /** It is `workspace = true`, so the root's entry of this key applies. */
  isInherited: boolean;
  role: 'runtime' | 'development' | 'shared' | 'patch';
  /** The key of the `[target]` table that it stands in, such as `cfg(unix)`. */
  condition?: string;
}

export const manifestIn = (folder: string): string => join(folder, 'Cargo.toml');

/** `document` is the parsed manifest at `path`. Give `textOf` if it holds tokens. */
export function dependenciesOf(path: string, document: unknown, textOf: Probe['textOf'] = textAt): CrateDependency[] {
  const read = (table: unknown, role: CrateDependency['role'], condition?: string): CrateDependency[] =>
    entriesAt(table).map(([key, entry]) => {
      const subpath = textOf(valueAt(entry, 'path'));
      return {
        key,
        crate: textOf(valueAt(entry, 'package')) ?? key,
        target: subpath === undefined ? undefined : manifestIn(resolve(dirname(path), fromUnits(subpath))),
        requirement: isRecord(entry) ? entry.version : entry,
        isInherited: valueAt(entry, 'workspace') === true,
        role,
        condition,
      };
    });
  const readAll = (owner: unknown, condition?: string): CrateDependency[] =>
    TABLES.flatMap((table) =>
      read(valueAt(owner, table), table.startsWith('dev') ? 'development' : 'runtime', condition),
    );
  return [
    ...readAll(document),
    ...entriesAt(document, 'target').flatMap(([condition, owner]) => readAll(owner, condition)),
    ...read(valueAt(document, 'workspace', 'dependencies'), 'shared'),
    ...entriesAt(document, 'patch').flatMap(([, table]) => read(table, 'patch')),
    ...read(valueAt(document, 'replace'), 'patch'),
  ];
}

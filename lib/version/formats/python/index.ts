import { join, relative, dirname } from 'node:path';
import { listAt, textAt, valueAt } from '../../../system/formats/data';
import { probe } from '../fields';
import type { Format } from '../format';
import { TOML_SYNTAX, versionFields } from '../manifest';
import { foldersAbove } from '../workspace';
import { pep440 } from './pep440';

/** uv.lock knows a project by the way to its folder. */
function projectInUvLock(way: string): Format {
  const isOurs = (entry: unknown): boolean =>
    ['editable', 'virtual', 'directory'].some((kind) => textAt(entry, 'source', kind) === way);
  return {
    slots(text, name) {
      const { document, slotsOf } = probe(TOML_SYNTAX, TOML_SYNTAX.valuesOf('version'), text, name);
      const versions = listAt(document, 'package')
        .filter(isOurs)
        .map((entry) => valueAt(entry, 'version'));
      return slotsOf(versions, pep440);
    },
    remedy: 'run uv lock',
  };
}

export const pyproject: Format = {
  slots: versionFields(TOML_SYNTAX, pep440, ['project', 'version'], ['tool', 'poetry', 'version']),
  remedy: 'unless the version is dynamic, add this line under [project]: version = "0.1.0"',
  companions: (path) =>
    foldersAbove(path).map((folder) => ({
      path: join(folder, 'uv.lock'),
      format: projectInUvLock(relative(folder, dirname(path)).replaceAll('\\', '/') || '.'),
    })),
};

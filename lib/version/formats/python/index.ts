// pyproject.toml, and the uv.lock that repeats its version.
import { dirname, join, relative } from 'node:path';
import { listAt, textAt, valueAt } from '../../../system/formats/data';
import { NoVersionError } from '../../errors';
import { parseAnyCodePage, probe, TOML_SYNTAX, versionFields } from '../fields';
import type { Companion, Format } from '../format';
import { foldersAbove } from '../workspace';
import { modulesWithAttribute, namedFile, usualModules } from './modules';
import { pep440 } from './pep440';
import { comesFromTags } from './setuptools';

export { pythonModule } from './modules';
export { setupCfg, setupPy } from './setuptools';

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

/** Where the build backend is told to find a dynamic version. Undefined if it is told nothing. */
function dynamicSources(folder: string, tools: unknown): Companion[] | undefined {
  const backend = valueAt(tools, 'hatch', 'version') ?? valueAt(tools, 'pdm', 'version');
  const setuptools = valueAt(tools, 'setuptools', 'dynamic', 'version');
  const attribute = textAt(setuptools, 'attr');
  const file = textAt(backend, 'path') ?? textAt(setuptools, 'file') ?? listAt(setuptools, 'file')[0];
  if (attribute) return modulesWithAttribute(folder, attribute);
  if (typeof file === 'string') return [namedFile(folder, file)];
  return backend ? [] : undefined;
}

const staticVersion = versionFields(TOML_SYNTAX, pep440, ['project', 'version'], ['tool', 'poetry', 'version']);

export const pyproject: Format = {
  slots(text, name) {
    const slots = staticVersion(text, name);
    if (slots.length > 0 || /repo-version/i.test(text)) return slots;
    if (!listAt(parseAnyCodePage(TOML_SYNTAX, text, name), 'project', 'dynamic').includes('version')) return [];
    throw new NoVersionError(
      `${name} holds no version, as it is dynamic and the build computes it`,
      'name the file that holds the value, or go by tags with -g',
    );
  },
  remedy: 'name setup.py or setup.cfg if one has it, else add this line under [project]: version = "{version}"',
  relatives(path, read) {
    const text = read(path) ?? '';
    const document = parseAnyCodePage(TOML_SYNTAX, text, path);
    const tools = valueAt(document, 'tool');
    const name = textAt(tools, 'flit', 'module', 'name') ?? textAt(document, 'project', 'name');
    const told = dynamicSources(dirname(path), tools);
    if (told || comesFromTags(text)) return told ?? [];
    return usualModules(dirname(path), name ?? textAt(tools, 'poetry', 'name'));
  },
  companions: (path) =>
    foldersAbove(path).map((folder) => ({
      path: join(folder, 'uv.lock'),
      format: projectInUvLock(relative(folder, dirname(path)).replaceAll('\\', '/') || '.'),
    })),
};

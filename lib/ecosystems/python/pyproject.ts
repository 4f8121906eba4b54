// pyproject.toml, and the modules that may hold its version.
import { dirname } from 'node:path';
import { listAt, textAt, valueAt } from '../../system/formats/data';
import { NoVersionError } from '../../version/errors';
import { parseAnyCodePage, TOML_SYNTAX, versionFields } from '../../version/formats/fields';
import type { Companion, Format } from '../../version/formats/format';
import { pep440 } from '../../version/formats/pep440';
import { modulesWithAttribute, namedFile, usualModules } from './modules';
import { comesFromTags } from './setuptools';
import { uvCompanions } from './uv';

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
  relatives(path, files) {
    const text = files.text(path) ?? '';
    const document = parseAnyCodePage(TOML_SYNTAX, text, path);
    const tools = valueAt(document, 'tool');
    const name = textAt(tools, 'flit', 'module', 'name') ?? textAt(document, 'project', 'name');
    const told = dynamicSources(dirname(path), tools);
    if (told || comesFromTags(text)) return told ?? [];
    return usualModules(dirname(path), name ?? textAt(tools, 'poetry', 'name'));
  },
  companions: uvCompanions,
};

// The version in a Python module, and the modules that a package keeps it in.
import { join } from 'node:path';
import type { Companion, Format } from '../../version/formats/format';
import { pep440 } from '../../version/formats/pep440';
import { LONG_STRINGS, ONE_LINE_STRINGS, Script, type Language } from '../../version/formats/script';
import { plainText } from '../../version/formats/text';

/** What follows a name up to its value, with any type. */
const ASSIGNED = String.raw`(?:[ \t]*:[ \t]*[\w.[\]]+)?[ \t]*=(?!=)[ \t]*`;

export const PYTHON: Language = {
  commentsAndStrings: new RegExp(`(#.*)|${LONG_STRINGS}|${ONE_LINE_STRINGS}`, 'g'),
  assignmentsOf: (word) => new RegExp(String.raw`^[ \t]*${word}(?:${ASSIGNED}|[ \t]*\+=)`, 'gm'),
};

/** `names` is a pattern. An indented assignment is usually the fallback for a version that is looked up. */
function variableNamed(names: string): Format {
  return {
    slots(text, name) {
      const script = new Script(PYTHON, text, name);
      return script.slotsAt(script.placesAfter(new RegExp(`^(?:${names})${ASSIGNED}`, 'gm')), pep440);
    },
    remedy: 'put <repo-version/> in a comment on the line that has it, or add this line: __version__ = "{version}"',
  };
}

const dunderVersion = variableNamed('__version__');

/** A module without `__version__` may have the constant that hatch reads too. */
export const pythonModule: Format = {
  ...dunderVersion,
  slots(text, name) {
    const slots = dunderVersion.slots(text, name);
    return slots.length > 0 ? slots : variableNamed('VERSION').slots(text, name);
  },
};

const USUAL_MODULES = ['__init__', '__about__', '__version__', '_version', 'version'];

/** The files of a module, given by its dotted name, and of those in it that usually hold a version. */
function filesOf(folder: string, module: string): string[] {
  return ['.', 'src', 'lib'].flatMap((sources) => {
    const base = join(folder, sources, ...module.split('.'));
    return [`${base}.py`, ...USUAL_MODULES.map((name) => join(base, `${name}.py`))];
  });
}

/** Where the package of this name would have its `__version__`. */
export function usualModules(folder: string, packageName: string | undefined): Companion[] {
  if (!packageName || !/^[\w.-]+$/.test(packageName)) return [];
  const module = packageName.replaceAll('-', '_');
  const files = [...new Set([module, module.toLowerCase()])].flatMap((name) => filesOf(folder, name));
  return files.map((path) => ({ path, format: dunderVersion }));
}

/** For setuptools' `attr`, such as `pkg.__version__`. */
export function modulesWithAttribute(folder: string, attribute: string): Companion[] {
  const [, module, variable] = /^([\w.]+)\.(\w+)$/.exec(attribute.trim()) ?? [];
  if (!module || !variable) return [];
  return filesOf(folder, module).map((path) => ({ path, format: variableNamed(variable) }));
}

/** A file that a build backend is told to read: a module, or one that holds only the version. */
export function namedFile(folder: string, name: string): Companion {
  const format = name.endsWith('.py') ? pythonModule : plainText;
  return { path: join(folder, name), format };
}

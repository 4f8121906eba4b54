// setup.cfg and setup.py.
import { dirname } from 'node:path';
import { ComputedVersionError } from '../../version/errors';
import type { Format, Slot } from '../../version/formats/format';
import { Script } from '../../version/formats/script';
import { modulesWithAttribute, namedFile, PYTHON, usualModules } from './modules';
import { pep440 } from '../../version/formats/pep440';

/** A key of the section [metadata]. */
function metadata(text: string, key: string): Slot | undefined {
  const section = /^\[metadata\][^]*?(?=^\[|$(?![^]))/m.exec(text);
  const found = section && new RegExp(String.raw`^(${key}[ \t]*[=:][ \t]*)(.*)`, 'im').exec(section[0]);
  if (!found) return undefined;
  const [, lead = '', value = ''] = found;
  return { start: section.index + found.index + lead.length, text: value.trimEnd(), dialect: pep440 };
}

/** A version that setuptools_scm or versioneer writes into a module is a copy of the tags'. */
export const comesFromTags = (manifest: string): boolean =>
  /setuptools[-_]scm|use_scm_version|versioneer/.test(manifest);

export const setupCfg: Format = {
  slots(text, name) {
    const slot = metadata(text, 'version');
    if (slot && /^(?:attr|file):/.test(slot.text)) throw new ComputedVersionError(name, slot.text);
    return slot ? [slot] : [];
  },
  remedy: 'name setup.py or pyproject.toml if one has it, else add this line under [metadata]: version = {version}',
  relatives(path, files) {
    const text = files.text(path) ?? '';
    const [, kind, source = ''] = /^(attr|file):\s*(.*)/.exec(metadata(text, 'version')?.text ?? '') ?? [];
    if (kind === 'attr') return modulesWithAttribute(dirname(path), source);
    if (kind === 'file') return [namedFile(dirname(path), source)];
    return comesFromTags(text) ? [] : usualModules(dirname(path), metadata(text, 'name')?.text);
  },
};

/** The places of one argument's value, in the calls of `setup`. */
function argumentOfSetup(script: Script, argument: string): number[] {
  const places = script.placesAfter(new RegExp(String.raw`\b${argument}[ \t]*=(?!=)\s*`, 'g'));
  const brackets = script.bracketsAround(places);
  const isCallOfSetup = (start = 0): boolean => /\bsetup\s*$/.test(script.code.slice(Math.max(0, start - 20), start));
  return places.filter((_, index) => isCallOfSetup(brackets[index]?.at(-1)));
}

export const setupPy: Format = {
  slots(text, name) {
    const script = new Script(PYTHON, text, name);
    return script.slotsAt(argumentOfSetup(script, 'version'), pep440);
  },
  remedy: 'name setup.cfg or pyproject.toml if one has it, else give setup() the argument version="{version}"',
  relatives(path, files) {
    const text = files.text(path) ?? '';
    if (comesFromTags(text)) return [];
    const [place] = argumentOfSetup(new Script(PYTHON, text, path), 'name');
    const given = place === undefined ? undefined : /^["']([\w.-]+)["']/.exec(text.slice(place))?.[1];
    // A script that computes its name too usually spells out the way to the module that it reads.
    const mentioned = /["']([\w-]+)(?:["'],\s*["']|\/)_{0,2}(?:version|about|init)_{0,2}\.py["']/.exec(text)?.[1];
    return [...usualModules(dirname(path), given), ...usualModules(dirname(path), mentioned)];
  },
};

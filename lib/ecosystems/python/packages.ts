// pyproject.toml, and the metadata of wheels, eggs and source archives.
import { dirname, join } from 'node:path';
import { readOptional, statOf } from '../../system/files/read';
import { entriesAt, isText, jsonOrNothing, listAt, parseToml, textAt, valueAt } from '../../system/formats/data';
import { readList } from '../../system/formats/data-files';
import type { PackageRules } from '../ecosystem';
import { lineOf, type LicenseTerms, type PackageManifest } from '../manifest';
import { readPoetryLock, readUvLock } from './locks';
import { normalName, requiredName } from './requirements';

const classified = (classifiers: readonly unknown[]): string[] =>
  classifiers.flatMap((entry) => /^License :: (?:.* :: )?(?!OSI Approved$|.* :: )(.+)/.exec(String(entry))?.[1] ?? []);

/** Classifiers are read as a choice, but one that restricts stands by itself. */
function fromClassifiers(classifiers: readonly unknown[], { isRestrictive }: LicenseTerms): string[][] {
  const names = classified(classifiers);
  return [names.filter((name) => !isRestrictive(name)), names.filter(isRestrictive)];
}

function readPyproject(text: string, path: string, terms: LicenseTerms): PackageManifest[] {
  const data = parseToml(text, path);
  const tables = [valueAt(data, 'project'), valueAt(data, 'tool', 'poetry')];
  const field = (...keys: string[]): string | undefined => tables.map((table) => textAt(table, ...keys)).find(Boolean);
  const list = (key: string): unknown[] => tables.flatMap((table) => listAt(table, key));
  const license = field('license') ?? field('license', 'text');
  const listed = list('license-files')
    .map(String)
    .filter((file) => !/[*?[]/.test(file) && !terms.isNotice(file));
  const licenseFiles = [field('license', 'file'), ...listed].filter(isText);
  const declared =
    license || licenseFiles.length > 0 ? [[license].filter(isText)] : fromClassifiers(list('classifiers'), terms);
  const required = listAt(data, 'project', 'dependencies').map(String);
  const ofPoetry = entriesAt(data, 'tool', 'poetry', 'dependencies').filter(
    ([name, range]) => name !== 'python' && isText(range),
  );
  const needs = [
    ...required.filter((each) => !each.includes(';')).map(requiredName),
    ...ofPoetry.map(([name]) => name),
  ];
  const line = lineOf(text, /^[ \t]*license\b|["']License ::/m);
  return [
    {
      type: 'pypi',
      name: field('name'),
      version: field('version'),
      home: dirname(path),
      needs,
      isSource: true,
      isPrivate: list('classifiers').some((each) => String(each).startsWith('Private ::')),
      declared,
      licenseFiles,
      line,
    },
  ];
}

/** The values of each field, by its name in lower case. They end at the first empty line, as an email's headers do. */
function fieldsOf(text: string): Map<string, string[]> {
  const head = text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ').split('\n\n', 1).join();
  const fields = new Map<string, string[]>();
  for (const entry of head.split(/\n(?![ \t])/)) {
    const colon = entry.indexOf(':');
    const name = entry.slice(0, Math.max(colon, 0)).toLowerCase();
    const value = entry.slice(colon + 1).trim();
    if (!fields.has(name)) fields.set(name, []);
    if (value && value !== 'UNKNOWN') fields.get(name)?.push(value);
  }
  return fields;
}

/** The files that were installed beside a `.dist-info` or `.egg-info` folder. */
function installedFiles(info: string): string[] {
  const record = readList(join(info, 'RECORD')) || readList(join(info, 'top_level.txt'));
  return record
    .split(/\r?\n/)
    .map((row) => /^"((?:[^"]|"")*)"/.exec(row)?.[1]?.replaceAll('""', '"') ?? row.replace(/,.*/, ''))
    .filter((file) => /^[^./\\]/.test(file))
    .map((file) => join(dirname(info), file));
}

function isEditable(info: string): boolean {
  const source = jsonOrNothing(readOptional(join(info, 'direct_url.json')) ?? '');
  return valueAt(source, 'dir_info', 'editable') === true;
}

function readPythonMetadata(text: string, path: string, terms: LicenseTerms): PackageManifest[] {
  const fields = fieldsOf(text);
  const values = (name: string): string[] => fields.get(name) ?? [];
  const home = path.endsWith('.egg-info') ? path : dirname(path);
  const isWheel = home.endsWith('.dist-info');
  // An egg-info folder may as well be what a build left in the project.
  const isEgg = /(?:site|dist)-packages[/\\][^/\\]+\.egg-info$/.test(home);
  const expression = values('license-expression');
  return [
    {
      type: 'pypi',
      name: values('name')[0],
      version: values('version')[0],
      home,
      owns: (isWheel || isEgg) && home !== path ? installedFiles(home) : [],
      licenseFiles: values('license-file').filter(
        (file) => isWheel && !terms.isNotice(file) && statOf(join(home, file)),
      ),
      isInstalled: isWheel ? !isEditable(home) : isEgg || undefined,
      declared:
        expression.length > 0 ? [expression] : [values('license'), ...fromClassifiers(values('classifier'), terms)],
      line: lineOf(text, /^License(?:-Expression)?:|^Classifier: License ::/im),
    },
  ];
}

export const rules: PackageRules = {
  type: 'pypi',
  manifests: [
    [/\/pyproject\.toml$/i, readPyproject],
    [/(?:\.dist-info\/METADATA|\/PKG-INFO|\.egg-info)$/, readPythonMetadata],
  ],
  locks: { 'uv.lock': readUvLock, 'poetry.lock': readPoetryLock },
  lockCommand: '"uv sync" or "poetry install"',
  holdsInstalled: (_, has) => has('pyvenv.cfg'),
  normalName,
};

// What the lock files of npm, pnpm and Yarn know of the ranges between a workspace's packages.
import { dirname, join } from 'node:path';
import { addTo } from '../../system/collections';
import { entriesAt, textAt, valueAt } from '../../system/formats/data';
import type { Dialect, Slot } from '../../version/formats/format';
import { requirement, unchangeable } from '../../version/formats/requirement';
import type { Snapshot } from '../../version/snapshot';
import { placesOfPackage } from './layout';
import { namesVersions, NPM_RANGES } from './ranges';
import { NPM_LOCKS, probeJson, type NpmWorkspace, type SiblingDependency } from './workspace';

export interface LockedRanges {
  path: string;
  /** Whether the sibling serves this dependency, and not a published package. Undefined where the lock is silent. */
  isLinked(dependency: SiblingDependency): boolean | undefined;
  /** The places that repeat a dependency's range. */
  copiesOf(dependency: SiblingDependency, dialect: Dialect): Slot[];
  /** The other places that depend on a sibling's version. */
  placesFor?(name: string): Slot[];
}

/** The range of a package from the registry, which the sibling has served so far. */
const fromOutside = (command: string): Dialect =>
  unchangeable(NPM_RANGES.admits, `an installed package asks for that, so run "${command}"`);

function npmLock(path: string, { names }: NpmWorkspace, files: Snapshot): LockedRanges {
  const { document, slotsOf, textOf } = probeJson(path, names, files);
  const packages = valueAt(document, 'packages');

  function isLinkedFrom(subpath: string, key: string): boolean | undefined {
    const entry = placesOfPackage(key, subpath)
      .map((each) => valueAt(packages, each))
      .find(Boolean);
    return entry ? valueAt(entry, 'link') === true : undefined;
  }

  const outsiders = new Map<string, unknown[]>();
  for (const [subpath, entry] of entriesAt(packages)) {
    if (!subpath.includes('node_modules/')) continue;
    for (const [key, range] of ['dependencies', 'peerDependencies'].flatMap((field) => entriesAt(entry, field))) {
      if (names.has(key) && isLinkedFrom(subpath, key) && namesVersions(textOf(range) ?? ''))
        addTo(outsiders, key, range);
    }
  }

  // Format 2 lists each package a second time, for npm 6.
  const legacyEntries = new Map(
    entriesAt(document, 'dependencies').map(([, entry]) => [textOf(textAt(entry, 'version')), entry]),
  );

  return {
    path,
    isLinked: ({ subpath, key }) => isLinkedFrom(subpath, key),
    copiesOf({ subpath, field, key, specifier }, dialect) {
      const second = valueAt(legacyEntries.get(`file:${subpath}`), 'requires', key);
      return slotsOf([valueAt(packages, subpath, field, key), textOf(second) === specifier && second], dialect);
    },
    placesFor: (name) => slotsOf(outsiders.get(name) ?? [], fromOutside('npm install')),
  };
}

/** A line of a YAML file that a program wrote: its indent, its key and its value, without their quotes. */
const YAML_LINE = /^( *)(?:\? )?(["']?)(\S.*?)\2(?::(?: +(["']?)(.*\S|)\4)?|(?<=\S)(?=[ \t]*$)(?<=^\? .*))[ \t]*$/dgm;

interface Line {
  /** The keys that lead to it, its own last. */
  keys: string[];
  keyStart: number;
  value: string;
  valueStart: number;
}

/** These files grow past what the YAML library reads in good time, and their tools write only this simple form. */
function* linesOf(text: string): Generator<Line> {
  const keys: string[] = [];
  for (const { 1: indent = '', 3: key = '', 5: value = '', indices } of text.matchAll(YAML_LINE)) {
    keys.length = indent.length >> 1;
    keys.push(key);
    yield { keys: [...keys], keyStart: indices?.[3]?.[0] ?? 0, value, valueStart: indices?.[5]?.[0] ?? 0 };
  }
}

const slotOf = ({ value, valueStart }: Line, dialect: Dialect): Slot => ({ start: valueStart, text: value, dialect });

function pnpmLock(path: string, _: NpmWorkspace, files: Snapshot): LockedRanges {
  const specifiers = new Map<string, Line>();
  const versions = new Map<string, string>();
  // What follows the importers is far longer, and has no ranges. pnpm may put a document of its own first.
  const text = files.content(path).text;
  const start = Math.max(0, text.lastIndexOf('\nimporters:'));
  const end = text.indexOf('\npackages:', start);
  for (const line of linesOf(text.slice(0, end < 0 ? undefined : end))) {
    const [section, subpath, field, key, fact] = line.keys;
    if (section !== 'importers' || !line.value) continue;
    // Before format 6, the specifiers have a table of their own.
    if (fact === 'specifier' || field === 'specifiers') specifiers.set(`${subpath} ${key}`, line);
    else versions.set(`${subpath} ${key}`, line.value);
  }
  const idOf = ({ subpath, key }: SiblingDependency): string => `${subpath || '.'} ${key}`;
  return {
    path,
    isLinked(dependency) {
      const version = versions.get(idOf(dependency));
      return version === undefined ? undefined : /^(?:link|file):|@file:/.test(version);
    },
    copiesOf(dependency, dialect) {
      const line = specifiers.get(idOf(dependency));
      return line?.value === dependency.specifier ? [slotOf(line, dialect)] : [];
    },
  };
}

/** An entry's key lists every range that the package serves, sorted, as `name@range`. */
function descriptorsDialect(name: string): Dialect {
  const range = requirement(NPM_RANGES);
  const write: Dialect['write'] = (version, spelling, old) => {
    const specifiers = old.split(', ').map((descriptor) => descriptor.slice(name.length + 1));
    const moved = specifiers.map((each) => (namesVersions(each) ? range.write(version, spelling, each) : each));
    return [...new Set(moved)]
      .sort()
      .map((specifier) => `${name}@${specifier}`)
      .join(', ');
  };
  return { read: () => undefined, write, holds: (text, version) => write(version, '', text) === text };
}

/** Yarn 1 lists only published packages. Later ones list the workspace's too. */
function yarnLock(path: string, { names }: NpmWorkspace, files: Snapshot): LockedRanges {
  const published = new Set<string>();
  const headers = new Map<string, Line>();
  const ranges = new Map<string, Line>();
  const outsiders = new Map<string, Line[]>();
  let subpath: string | undefined;
  for (const line of linesOf(files.content(path).text)) {
    const [header = '', field, key = ''] = line.keys;
    if (line.keys.length === 1) {
      const descriptors = header.split(/"?, "?/);
      const own = descriptors.find(
        (each) => each.includes('@workspace:') && !namesVersions(each.replace(/^.+?@/, '')) && !/:[*^~]$/.test(each),
      );
      subpath = own?.replace(/^.+?@workspace:/, '');
      if (own) headers.set(own.replace(/@workspace:.*/, ''), line);
      else for (const descriptor of descriptors) published.add(descriptor.replace('@npm:', '@'));
    } else if (line.keys.length === 3 && names.has(key) && line.value) {
      if (subpath !== undefined) ranges.set(`${subpath} ${field} ${key}`, line);
      else if (field === 'dependencies') addTo(outsiders, key, line);
    }
  }
  const isPublished = (key: string, specifier: string): boolean =>
    published.has(`${key}@${specifier.replace(/^npm:/, '')}`);
  return {
    path,
    isLinked: ({ key, specifier }) => (isPublished(key, specifier) ? false : undefined),
    copiesOf({ subpath: folder, field, key }, dialect) {
      const line = ranges.get(`${folder || '.'} ${field === 'peerDependencies' ? field : 'dependencies'} ${key}`);
      return line && namesVersions(line.value) ? [slotOf(line, dialect)] : [];
    },
    placesFor(name) {
      const header = headers.get(name);
      const served = (outsiders.get(name) ?? []).filter(
        ({ value }) => namesVersions(value) && !isPublished(name, value),
      );
      return [
        ...(header ? [{ start: header.keyStart, text: header.keys[0] ?? '', dialect: descriptorsDialect(name) }] : []),
        ...served.map((line) => slotOf(line, fromOutside('yarn install'))),
      ];
    },
  };
}

const READERS: [string, typeof npmLock][] = [
  ...NPM_LOCKS.map((name): [string, typeof npmLock] => [name, npmLock]),
  ['pnpm-lock.yaml', pnpmLock],
  ['yarn.lock', yarnLock],
];

export function locksOf(workspace: NpmWorkspace, files: Snapshot): LockedRanges[] {
  return files.once(`npm locks ${workspace.root}`, () =>
    READERS.flatMap(([name, read]) => {
      const path = join(dirname(workspace.root), name);
      return files.has(path) ? read(path, workspace, files) : [];
    }),
  );
}

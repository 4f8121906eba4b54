// Cargo.lock, with the crates in `vendor` or below CARGO_HOME. Only the manifests say why a crate is needed.
import { dirname, join, resolve } from 'node:path';
import { groupBy } from '../../system/collections';
import { homeFolder, type Context } from '../../system/context';
import { readOptional, statOf } from '../../system/files/read';
import { entriesIn, pathsIn } from '../../system/files/walk';
import { listAt, textAt } from '../../system/formats/data';
import { readToml } from '../../system/formats/data-files';
import { platform } from '../../system/host';
import { lazy } from '../../system/lazy';
import { escapeRegExp } from '../../system/regexp';
import { processor, reduce } from '../conditions';
import type { Locked, LockedNeed, LockFile } from '../lock';
import type { Described } from '../manifest';
import { filesNamed } from '../siblings';
import { dependenciesOf, manifestIn, type CrateDependency } from './dependencies';

/** For the key of a `[target]` table in Cargo.toml, such as `cfg(all(unix, not(target_os = "macos")))`. */
export function cargoTargetApplies(target: string): boolean {
  const system = ({ darwin: 'macos', win32: 'windows' } as Record<string, string>)[platform] ?? platform;
  const family = platform === 'win32' ? 'windows' : 'unix';
  const facts = [
    family,
    `target_family="${family}"`,
    `target_os="${system}"`,
    `target_arch="${processor()}"`,
    'target_pointer_width="64"',
    'target_endian="little"',
  ];
  if (platform === 'darwin') facts.push('target_vendor="apple"');
  const result = reduce(target, /\b(\w+)\s*\(([^()]*)\)/g, (operator = '', list = '') => {
    const parts = list.replace(/\s/g, '').split(',').filter(Boolean);
    const values = parts.map((part) => part === 'true' || facts.includes(part));
    if (operator === 'not') return !values[0];
    return operator === 'any' ? values.includes(true) : !values.includes(false);
  });
  return result.trim() === 'true';
}

const documentIn = (folder: string): unknown => statOf(manifestIn(folder)) && readToml(manifestIn(folder));

const dependenciesIn = (folder: string): CrateDependency[] => dependenciesOf(manifestIn(folder), documentIn(folder));

/** A crate of a git repository may lie anywhere in it, with the licence at the top. */
function inCheckout(cargoHome: string, name: string, commit: string): Pick<Locked, 'home' | 'licenseFolder'> {
  const checkouts = pathsIn(join(cargoHome, 'git/checkouts')).flatMap((repository) =>
    entriesIn(repository).flatMap((entry) => (commit.startsWith(entry.name) ? join(repository, entry.name) : [])),
  );
  const [top] = checkouts;
  if (!top) return {};
  const namesIt = new RegExp(`^\\[package\\][^[]*?^name *= *["']${escapeRegExp(name)}["']`, 'm');
  const manifest = filesNamed('Cargo.toml', top).find((path) => namesIt.test(readOptional(path) ?? ''));
  const home = manifest ? dirname(manifest) : top;
  return { home, licenseFolder: home === top ? undefined : top };
}

export function readCargoLock(file: string, { env }: Context, projects: readonly Described[]): LockFile {
  const folder = dirname(file);
  const cargoHome = env.CARGO_HOME || join(homeFolder(env) ?? '', '.cargo');
  const config = readOptional(join(folder, '.cargo/config.toml')) ?? '';
  const vendor = resolve(folder, /^directory *= *"(.+)"/m.exec(config)?.[1] ?? 'vendor');
  const stores = [vendor, ...pathsIn(join(cargoHome, 'registry/src'))];
  const crates = projects.filter(({ type }) => type === 'cargo');
  const byPath = lazy(() =>
    crates.flatMap(({ home }) => dependenciesIn(home)).flatMap(({ target }) => (target ? dirname(target) : [])),
  );
  // The workspace's entry may give a dependency its real name.
  const shared = new Map(
    dependenciesIn(folder).flatMap(({ role, key, crate }) => (role === 'shared' ? [[key, crate]] : [])),
  );
  const crateOf = ({ isInherited, key, crate }: CrateDependency): string => (isInherited && shared.get(key)) || crate;

  function locate(name: string, version: string, source: string): Pick<Locked, 'home' | 'licenseFolder' | 'isOwn'> {
    const member = !source && crates.find((each) => each.name === name);
    if (member) return { isOwn: true, home: member.home };
    const unpacked = stores.map((store) => join(store, `${name}-${version}`)).find((path) => statOf(manifestIn(path)));
    if (unpacked && !source.startsWith('git+')) return { home: unpacked };
    if (textAt(documentIn(join(vendor, name)), 'package', 'version') === version) return { home: join(vendor, name) };
    if (!source) return outsideCrate(name);
    return source.startsWith('git+') ? inCheckout(cargoHome, name, source.replace(/.*#/, '')) : {};
  }

  /** A crate with a path that is no part of the project: one in `vendor`, or beside the project. */
  function outsideCrate(name: string): Pick<Locked, 'home' | 'isOwn'> {
    const home = byPath().find((each) => textAt(documentIn(each), 'package', 'name') === name);
    // One inside the project has been scanned with it.
    return home && !home.startsWith(folder) ? { home } : { isOwn: true };
  }

  const entries = listAt(readToml(file), 'package').map((entry) => {
    const [name = '', version = '', source = ''] = ['name', 'version', 'source'].map((field) => textAt(entry, field));
    return {
      key: `${name} ${version} (${source})`,
      name,
      version,
      wanted: listAt(entry, 'dependencies').map(String),
      ...locate(name, version, source),
    };
  });
  const byName = groupBy(entries, ({ name }) => name);
  const production: LockedNeed[] = [];
  const development: LockedNeed[] = [];

  const packages = entries.map(({ wanted, ...own }): Locked => {
    const uses = groupBy(wanted.length > 0 && own.home ? dependenciesIn(own.home) : [], crateOf);
    const needs = wanted.flatMap((reference) => {
      // A reference has the version and the source only where the name is not enough.
      const target = byName
        .get(reference.replace(/ .*/, ''))
        ?.find(({ key }) => `${key} `.replace(/#\w+/, '').startsWith(`${reference.replace(/#\w+/, '')} `));
      if (!target) return [];
      const all = (uses.get(target.name) ?? []).filter(
        ({ role }) => role === 'runtime' || (own.isOwn && role === 'development'),
      );
      const need = {
        key: target.key,
        mayBeAbsent: all.length > 0 && all.every(({ condition }) => condition && !cargoTargetApplies(condition)),
      };
      if (!own.isOwn) return need;
      (all.length > 0 && all.every(({ role }) => role === 'development') ? development : production).push(need);
      return [];
    });
    return { ...own, needs, home: own.isOwn ? undefined : own.home };
  });
  return { packages, production, development, remedy: 'cargo fetch' };
}

// Cargo.lock, with the crates in `vendor` or below CARGO_HOME. Only the manifests say why a crate is needed.
import { dirname, join, resolve } from 'node:path';
import { groupBy } from '../../system/collections';
import { homeFolder, type Context } from '../../system/context';
import { readOptional, statOf } from '../../system/files/read';
import { entriesIn } from '../../system/files/walk';
import { entriesAt, listAt, textAt, valueAt } from '../../system/formats/data';
import { readToml } from '../../system/formats/data-files';
import { filesNamed } from '../../ecosystems/siblings';
import type { Described } from '../packages/group';
import { kindOf } from '../sources/kinds';
import { cargoTargetApplies } from './platform-conditions';
import type { Lock, Locked, Need } from './lock';

/** How a manifest asks for a crate. It may do so several times. */
interface Use {
  name: string;
  isForDevelopment: boolean;
  applies: boolean;
}

const foldersIn = (folder: string): string[] => entriesIn(folder).map(({ name }) => join(folder, name));

const manifestIn = (folder: string | undefined): unknown =>
  folder && statOf(join(folder, 'Cargo.toml')) ? readToml(join(folder, 'Cargo.toml')) : undefined;

/** `root` is the workspace's manifest, which may give a dependency its real name. */
function usesIn(manifest: unknown, root: unknown): Use[] {
  const tables = [['cfg(all())', manifest], ...entriesAt(manifest, 'target')] as [string, unknown][];
  return tables.flatMap(([target, table]) =>
    entriesAt(table)
      .filter(([field]) => /^(?:(?:dev|build)[-_])?dependencies$/.test(field))
      .flatMap(([field, list]) =>
        entriesAt(list).map(([key, entry]) => {
          const inherited = valueAt(entry, 'workspace')
            ? textAt(root, 'workspace', 'dependencies', key, 'package')
            : undefined;
          const name = textAt(entry, 'package') ?? inherited ?? key;
          return { name, isForDevelopment: field.startsWith('dev'), applies: cargoTargetApplies(target) };
        }),
      ),
  );
}

/** A crate of a git repository may lie anywhere in it, with the licence at the top. */
function inCheckout(cargoHome: string, name: string, commit: string): Pick<Locked, 'home' | 'extras'> {
  const checkouts = foldersIn(join(cargoHome, 'git/checkouts')).flatMap((repository) =>
    entriesIn(repository).flatMap((entry) => (commit.startsWith(entry.name) ? join(repository, entry.name) : [])),
  );
  const [top] = checkouts;
  if (!top) return {};
  const namesIt = new RegExp(`^\\[package\\][^[]*?^name *= *["']${name}["']`, 'm');
  const manifest = filesNamed('Cargo.toml', top).find((path) => namesIt.test(readOptional(path) ?? ''));
  const home = manifest ? dirname(manifest) : top;
  return { home, extras: home === top ? [] : foldersIn(top).filter((path) => kindOf(path) === 'license') };
}

export function readCargoLock(file: string, { env }: Context, projects: readonly Described[]): Lock {
  const folder = dirname(file);
  const cargoHome = env.CARGO_HOME || join(homeFolder(env) ?? '', '.cargo');
  const config = readOptional(join(folder, '.cargo/config.toml')) ?? '';
  const vendor = resolve(folder, /^directory *= *"(.+)"/m.exec(config)?.[1] ?? 'vendor');
  const stores = [vendor, ...foldersIn(join(cargoHome, 'registry/src'))];
  const root = manifestIn(folder);

  function locate(name: string, version: string, source: string): Pick<Locked, 'home' | 'extras' | 'isOwn'> {
    const member = !source && projects.find((each) => each.type === 'cargo' && each.name === name);
    if (member) return { isOwn: true, home: member.home };
    const unpacked = stores
      .map((store) => join(store, `${name}-${version}`))
      .find((path) => statOf(join(path, 'Cargo.toml')));
    if (unpacked && !source.startsWith('git+')) return { home: unpacked };
    if (textAt(manifestIn(join(vendor, name)), 'package', 'version') === version) return { home: join(vendor, name) };
    if (!source) return outsideCrate(name);
    return source.startsWith('git+') ? inCheckout(cargoHome, name, source.replace(/.*#/, '')) : {};
  }

  /** A crate with a path that is no part of the project: one in `vendor`, or beside the project. */
  function outsideCrate(name: string): Pick<Locked, 'home' | 'isOwn'> {
    const ways = projects.flatMap(({ home, file: manifest, type }) =>
      type === 'cargo'
        ? Array.from((readOptional(manifest) ?? '').matchAll(/\bpath *= *"([^"]+)"/g), (match) =>
            join(home, match[1] as string),
          )
        : [],
    );
    const home = ways.find((way) => textAt(manifestIn(way), 'package', 'name') === name);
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
  const production: Need[] = [];
  const development: Need[] = [];

  const packages = entries.map(({ wanted, ...own }): Locked => {
    const uses = groupBy(wanted.length > 0 ? usesIn(manifestIn(own.home), root) : [], ({ name }) => name);
    const needs = wanted.flatMap((reference) => {
      // A reference has the version and the source only where the name is not enough.
      const target = byName
        .get(reference.replace(/ .*/, ''))
        ?.find(({ key }) => `${key} `.replace(/#\w+/, '').startsWith(`${reference.replace(/#\w+/, '')} `));
      if (!target) return [];
      const all = (uses.get(target.name) ?? []).filter((use) => own.isOwn || !use.isForDevelopment);
      const need = { key: target.key, mayBeAbsent: all.length > 0 && !all.some(({ applies }) => applies) };
      if (!own.isOwn) return need;
      (all.length > 0 && all.every((use) => use.isForDevelopment) ? development : production).push(need);
      return [];
    });
    return { ...own, needs, home: own.isOwn ? undefined : own.home };
  });
  return { packages, production, development, remedy: 'cargo fetch' };
}

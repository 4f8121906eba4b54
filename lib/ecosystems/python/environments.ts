// The packages in a project's virtual environment, and the markers that leave a package out of it.
import { realpathSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { groupBy } from '../../system/collections';
import { homeFolder, type Context } from '../../system/context';
import { createHash } from '../../system/files/digest';
import { readOptional, statOf } from '../../system/files/read';
import { entriesIn, pathsIn } from '../../system/files/walk';
import { platform } from '../../system/host';
import { processor, reduce } from '../conditions';
import { normalName } from './requirements';

export interface Distribution {
  name: string;
  version: string;
  /** Its `.dist-info` folder. */
  home: string;
}

export function distributionsIn(environment: string): Distribution[] {
  const pythons = entriesIn(join(environment, 'lib')).filter(
    (entry) => entry.isDirectory() && /^(?:python|pypy)/.test(entry.name),
  );
  const sites = [...pythons.map(({ name }) => `lib/${name}`), 'Lib'].map((subpath) =>
    join(environment, subpath, 'site-packages'),
  );
  return sites.flatMap((site) =>
    entriesIn(site).flatMap((entry) => {
      const [, name, version] = /^(.+)-([^-]+)\.dist-info$/.exec(entry.name) ?? [];
      return name && version ? { name: normalName(name), version, home: join(site, entry.name) } : [];
    }),
  );
}

/** Poetry names an environment outside the project after a hash of the project's folder. */
function poetryEnvironments(folder: string, { env }: Context): string[] {
  const hash = createHash('sha256').update(realpathSync.native(folder)).digest('base64url').slice(0, 8);
  const usual = ['.cache/pypoetry', 'Library/Caches/pypoetry', 'AppData/Local/pypoetry/Cache'].map((subpath) =>
    join(homeFolder(env) ?? '', subpath),
  );
  const caches = [
    env.POETRY_CACHE_DIR ?? [],
    env.XDG_CACHE_HOME ? join(env.XDG_CACHE_HOME, 'pypoetry') : [],
    usual,
  ].flat();
  const stores = [env.POETRY_VIRTUALENVS_PATH ?? [], caches.map((cache) => join(cache, 'virtualenvs'))].flat();
  return stores.flatMap((store) =>
    entriesIn(store).flatMap(({ name }) => (name.includes(`-${hash}-`) ? join(store, name) : [])),
  );
}

/** Only the major and the minor are compared. */
function comparesTrue(python: string, operator: string, wanted: string): boolean {
  const order = python.localeCompare(wanted.split('.').slice(0, 2).join('.'), 'en', { numeric: true });
  if (order === 0) return operator !== '!=' && operator.includes('=');
  return operator === '!=' || operator.startsWith(order < 0 ? '<' : '>');
}

/** For an environment marker, such as `sys_platform == 'linux' or os_name == 'nt'`. `python` is like `3.12`. */
export function markerApplies(marker: string, python: string): boolean {
  const facts: Record<string, string | undefined> = {
    sys_platform: platform,
    implementation_name: 'cpython',
    platform_python_implementation: 'CPython',
    os_name: platform === 'win32' ? 'nt' : 'posix',
    platform_system: ({ linux: 'Linux', darwin: 'Darwin', win32: 'Windows' } as Record<string, string>)[platform],
    platform_machine: platform === 'linux' ? processor() : undefined,
  };
  const byVersion = marker.replace(
    /python(?:_full)?_version *([<>=!]=?) *["']([^"']*)["']/g,
    (_, operator: string, wanted: string) => String(comparesTrue(python, operator, wanted)),
  );
  const compared = byVersion.replace(
    /\b(\w+) *([=!]=) *["']([^"']*)["']/g,
    (_, name: string, operator: string, value: string) =>
      String(facts[name] !== undefined && (facts[name] === value) === (operator === '==')),
  );
  const holds = (text = ''): boolean =>
    text.split(/\bor\b/).some((all) => all.split(/\band\b/).every((part) => part.trim() === 'true'));
  return holds(reduce(compared, /\(([^()]*)\)/g, holds));
}

interface Installed {
  /** The folder of a package, in that version if one is given. */
  find(name: string, version?: string): string | undefined;
  /** Whether a marker leaves a package out here. */
  isForOthers(marker: string | undefined): boolean;
}

/** Without an environment, markers are read as for a Python that is newer than any that they name. */
const NEWEST_PYTHON = '3.99';

/** In the project's own environment, or else the active one. */
export function installedFor(folder: string, context: Context): Installed {
  const { UV_PROJECT_ENVIRONMENT, VIRTUAL_ENV, CONDA_PREFIX } = context.env;
  const own = pathsIn(folder).filter((path) => statOf(join(path, 'pyvenv.cfg')));
  const places = [
    UV_PROJECT_ENVIRONMENT,
    '.venv',
    ...own,
    VIRTUAL_ENV,
    ...poetryEnvironments(folder, context),
    CONDA_PREFIX,
  ];
  const environments = new Set(places.flatMap((place) => (place ? resolve(folder, place) : [])));
  const all = [...environments].flatMap(distributionsIn);
  const installed = groupBy(all, ({ name }) => name);
  const config = readOptional(join([...environments].find((each) => statOf(each)) ?? folder, 'pyvenv.cfg'));
  const python =
    /(?:lib[/\\]python|^version(?:_info)? *= *)(\d\.\d+)/m.exec(`${all[0]?.home}\n${config}`)?.[1] ?? NEWEST_PYTHON;
  const plain = (version: string): string => version.replace(/(?:\.0)*(?:\+.*)?$/, '');
  return {
    find: (name, version) =>
      installed.get(normalName(name))?.find((each) => !version || plain(each.version) === plain(version))?.home,
    isForOthers: (marker) => marker !== undefined && !markerApplies(marker, python),
  };
}

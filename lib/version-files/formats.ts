// Which format a file has. A format is registered by one entry here.
import { basename } from 'node:path';
import type { Snapshot } from '../version/snapshot';
import { asGiven, givenOrKept } from '../version/formats/dialects';
import type { Format } from '../version/formats/format';
import { asciidoc, dataFile, markdown, plainText, unlessMarkedAsText, withMarkedLines } from '../version/formats/text';
import type { Workspace } from '../ecosystems/siblings';

interface Entry {
  /** In lower case. A `*` at the start stands for any text. */
  names: readonly string[];
  /** Most projects have one kind of file, so the code of each is loaded only when it is met. */
  format(): Format;
  /** The keys that hold the file's own version. `FILE#key` then keeps the file's rules and lock files. */
  keys?: Readonly<Record<string, () => Format>>;
  /**
   * Set for a manifest, which is found without being named. Where a `package` has no version, no file further up
   * speaks for it. A `part` of a build may take its version from there.
   */
  manifest?: 'package' | 'part';
  /** For a manifest that can be the root of a workspace. `tag` is the usual shape of a member's tags. */
  workspace?: { at(folder: string, files: Snapshot): Workspace | undefined; tag: string };
}

const cargo = (): typeof import('../ecosystems/cargo/formats') =>
  require('../ecosystems/cargo/formats') as typeof import('../ecosystems/cargo/formats');
const dotnet = (): typeof import('../ecosystems/dotnet/formats') =>
  require('../ecosystems/dotnet/formats') as typeof import('../ecosystems/dotnet/formats');
const gradle = (): typeof import('../ecosystems/gradle/formats') =>
  require('../ecosystems/gradle/formats') as typeof import('../ecosystems/gradle/formats');
const helm = (): typeof import('../ecosystems/helm/formats') =>
  require('../ecosystems/helm/formats') as typeof import('../ecosystems/helm/formats');
const keyed = (): typeof import('../version/formats/keyed') =>
  require('../version/formats/keyed') as typeof import('../version/formats/keyed');
const maven = (): typeof import('../ecosystems/maven/formats') =>
  require('../ecosystems/maven/formats') as typeof import('../ecosystems/maven/formats');
const npm = (): typeof import('../ecosystems/npm/formats') =>
  require('../ecosystems/npm/formats') as typeof import('../ecosystems/npm/formats');
const python = (): typeof import('../ecosystems/python/pyproject') =>
  require('../ecosystems/python/pyproject') as typeof import('../ecosystems/python/pyproject');
const ruby = (): typeof import('../ecosystems/ruby/formats') =>
  require('../ecosystems/ruby/formats') as typeof import('../ecosystems/ruby/formats');

/** The first entry that fits counts. Among manifests that agree, the first is the source. */
const FORMATS: readonly Entry[] = [
  { names: ['*.md', '*.markdown', '*.mdx', '*.mdown', '*.mkd'], format: () => markdown },
  { names: ['*.adoc', '*.asciidoc', '*.asc'], format: () => asciidoc },
  {
    names: ['package.json'],
    format: () => npm().packageJson,
    keys: { version: () => npm().packageJson },
    workspace: { at: (folder, files) => npm().npmWorkspaceAt(folder, files), tag: '{name}@{version}' },
    manifest: 'package',
  },
  { names: ['package-lock.json', 'npm-shrinkwrap.json'], format: () => npm().packageLock },
  { names: ['deno.json', 'deno.jsonc'], format: () => unlessMarkedAsText(keyed().denoJson), manifest: 'package' },
  {
    names: ['cargo.toml'],
    format: () => withMarkedLines(cargo().cargoToml),
    keys: { 'package.version': () => cargo().cargoPackage, 'workspace.package.version': () => cargo().cargoWorkspace },
    workspace: { at: (folder, files) => cargo().cargoWorkspaceAt(folder, files), tag: '{name}-v{version}' },
    manifest: 'package',
  },
  {
    names: ['pyproject.toml'],
    format: () => withMarkedLines(python().pyproject),
    keys: { 'project.version': () => python().pyproject, 'tool.poetry.version': () => python().pyproject },
    workspace: { at: (folder, files) => python().uvWorkspaceAt(folder, files), tag: '{name}-v{version}' },
    manifest: 'package',
  },
  { names: ['setup.cfg'], format: () => unlessMarkedAsText(python().setupCfg), manifest: 'package' },
  { names: ['setup.py'], format: () => unlessMarkedAsText(python().setupPy), manifest: 'package' },
  { names: ['*.py'], format: () => unlessMarkedAsText(python().pythonModule) },
  { names: ['composer.json'], format: () => unlessMarkedAsText(keyed().composerJson), manifest: 'package' },
  { names: ['pubspec.yaml'], format: () => unlessMarkedAsText(keyed().pubspec), manifest: 'package' },
  {
    names: ['chart.yaml', 'chart.yml'],
    format: () => withMarkedLines(helm().helmChart),
    keys: { version: () => helm().helmChart },
    manifest: 'package',
  },
  { names: ['*.gemspec'], format: () => unlessMarkedAsText(ruby().gemspec), manifest: 'package' },
  { names: ['version.rb'], format: () => unlessMarkedAsText(ruby().versionRb) },
  {
    names: ['mix.exs'],
    format: () =>
      unlessMarkedAsText(
        (require('../ecosystems/elixir/formats') as typeof import('../ecosystems/elixir/formats')).mixExs,
      ),
    manifest: 'package',
  },
  { names: ['pom.xml'], format: () => withMarkedLines(maven().mavenPom), manifest: 'part' },
  { names: ['maven.config'], format: () => unlessMarkedAsText(maven().mavenConfig) },
  {
    names: ['build.gradle', 'build.gradle.kts'],
    format: () => unlessMarkedAsText(gradle().gradleScript),
    manifest: 'part',
  },
  { names: ['gradle.properties'], format: () => withMarkedLines(gradle().gradleProperties), manifest: 'part' },
  {
    names: ['directory.build.props', '*.csproj', '*.fsproj', '*.vbproj'],
    format: () => withMarkedLines(dotnet().dotnetProject),
    manifest: 'part',
  },
  {
    names: ['cmakelists.txt'],
    format: () =>
      unlessMarkedAsText(
        (require('../ecosystems/cmake/formats') as typeof import('../ecosystems/cmake/formats')).cmakeLists,
      ),
    manifest: 'part',
  },
  { names: ['version', 'version.txt'], format: () => plainText, manifest: 'part' },
  { names: ['*.json', '*.yaml', '*.yml', '*.toml'], format: () => dataFile },
];

function entryOf(path: string): Entry | undefined {
  const name = basename(path).toLowerCase();
  const fits = (pattern: string): boolean =>
    pattern.startsWith('*') ? name.endsWith(pattern.slice(1)) : name === pattern;
  return FORMATS.find(({ names }) => names.some(fits));
}

/** A file that no entry fits is plain text. */
export function formatOf(path: string, key?: string): Format {
  const entry = entryOf(path);
  if (key === undefined) return entry?.format() ?? plainText;
  const known = entry?.keys && Object.hasOwn(entry.keys, key) ? entry.keys[key] : undefined;
  return known?.() ?? keyed().keyIn(key);
}

/** A marker loses its `v` unless -p repeats it. A file that is listed or found needs no flag, so it keeps its `v`. */
export function keepingOwnPrefix(format: Format): Format {
  return {
    ...format,
    slots: (text, name) =>
      format.slots(text, name).map((slot) => (slot.dialect === asGiven ? { ...slot, dialect: givenOrKept } : slot)),
  };
}

/** The workspaces whose root is this folder, each with the usual shape of its members' tags. */
export function workspacesAt(folder: string, files: Snapshot): (Workspace & { tag: string })[] {
  return FORMATS.flatMap(({ workspace }) => {
    const found = workspace?.at(folder, files);
    if (!found || !workspace) return [];
    const { fromUnits } = require('../version/formats/fields') as typeof import('../version/formats/fields');
    const members = found.members.map((member) => ({ ...member, name: fromUnits(member.name) }));
    return { root: found.root, members, tag: workspace.tag };
  });
}

export const manifestKindOf = (path: string): Entry['manifest'] => entryOf(path)?.manifest;

/** The manifests among some names of files, in the order of the entries. */
export function manifestsAmong(names: readonly string[]): string[] {
  const rankOf = (name: string): number => FORMATS.indexOf(entryOf(name) as Entry);
  return names.filter(manifestKindOf).sort((a, b) => rankOf(a) - rankOf(b));
}

// yarn.lock, of Yarn 1 and of its successors.
import { dirname } from 'node:path';
import { addTo } from '../../system/collections';
import type { Context } from '../../system/context';
import { entriesAt, parseLargeYaml, textAt, valueAt } from '../../system/formats/data';
import { readJson, readText } from '../../system/formats/data-files';
import { Snapshot } from '../../version/snapshot';
import type { Locked, LockedNeed, LockFile } from '../lock';
import { PRODUCTION_FIELDS } from './layout';
import { installedBelow, isForThisPlatform } from './node-modules';
import { npmWorkspaceAt } from './workspace';

/** Yarn 1's format is YAML but for the colon after a field's name, and the quotes of each range in a heading. */
const asYaml = (text: string): string =>
  text
    .replace(/^([^\s#].*):[ \t]*$/gm, (_, heading: string) => `? ${JSON.stringify(heading.replaceAll('"', ''))}\n:`)
    .replace(
      /^( +(?:"[^"]+"|[^\s"]*[^\s":])) +"?(.+?)"?$/gm,
      (_, field: string, value: string) => `${field}: ${JSON.stringify(value)}`,
    );

/** The package's own name, also where a range gives it another. */
const nameIn = (descriptor: string): string =>
  /@npm:(@?[^@]+)@/.exec(descriptor)?.[1] ?? /^@?[^@]+/.exec(descriptor)?.[0] ?? '';

export function readYarnLock(file: string, context: Context): LockFile {
  const text = readText(file);
  const isClassic = !/^__metadata:/m.test(text);
  const entries = entriesAt(parseLargeYaml(isClassic ? asYaml(text) : text, file)).filter(
    ([key]) => key !== '__metadata',
  );
  const keys = new Map<string, string>();
  const keysByName = new Map<string, string[]>();
  for (const [key] of entries) {
    for (const descriptor of key.split(/, */)) keys.set(descriptor, key);
    addTo(keysByName, /^@?[^@]+/.exec(key)?.[0] ?? '', key);
  }

  const root = `${dirname(file)}/package.json`;
  const members = npmWorkspaceAt(dirname(file), new Snapshot(context))?.members ?? [];
  const manifests = [...new Set([root, ...members.map(({ manifest }) => manifest)])];
  const homes = installedBelow(manifests.map(dirname));

  function needsOf(entry: unknown, fields: readonly string[]): LockedNeed[] {
    return fields.flatMap((field) =>
      entriesAt(entry, field).flatMap(([name, range]) => {
        const exact = keys.get(`${name}@${String(range)}`) ?? keys.get(`${name}@npm:${String(range)}`);
        const isOptional = field !== 'dependencies' || textAt(entry, 'dependenciesMeta', name, 'optional') === 'true';
        const mayBeAbsent = isOptional && homes.size > 0;
        // "resolutions" and catalogues put another range in its place, so then any version of that name may be meant.
        const others = field === 'peerDependencies' ? [] : (keysByName.get(name) ?? []);
        return (exact ? [exact] : others).map((key) => ({ key, mayBeAbsent }));
      }),
    );
  }

  const packages = entries.flatMap(([key, entry]): Locked | [] => {
    const resolution = textAt(entry, 'resolution') ?? key;
    // The members' needs are read from their manifests, which tell development from production. Yarn's own patches
    // repeat a package that is listed already.
    if (/@workspace:|@patch:.*builtin</.test(resolution)) return [];
    const name = nameIn(resolution.split(/, */)[0] ?? '');
    const version = textAt(entry, 'version');
    const conditions = (what: string): string[] =>
      Array.from(
        (textAt(entry, 'conditions') ?? '').matchAll(new RegExp(`(!?)${what}=(\\w+)`, 'g')),
        (match) => `${match[1]}${match[2]}`,
      );
    return {
      key,
      name,
      version,
      needs: needsOf(entry, ['dependencies', 'optionalDependencies']),
      home: homes.get(`${name}@${version}`),
      mayBeAbsent: !isForThisPlatform(conditions('os'), conditions('cpu')),
      isOwn: /@(?:link|portal):|@file:(?!.*\.t(?:ar\.)?gz)/.test(resolution) || valueAt(entry, 'linkType') === 'soft',
    };
  });
  const declared = manifests.map(readJson);
  return {
    packages,
    production: declared.flatMap((manifest) => needsOf(manifest, PRODUCTION_FIELDS)),
    development: declared.flatMap((manifest) =>
      needsOf({ dependencies: valueAt(manifest, 'devDependencies') }, ['dependencies']),
    ),
    // Plug'n'Play keeps the packages in archives, which are not read.
    remedy: isClassic ? 'yarn install --frozen-lockfile' : 'YARN_NODE_LINKER=node-modules yarn install --immutable',
  };
}

// The poms of a repository, and which of them are built together.
import { relative } from 'node:path';
import { addTo, groupBy } from '../../system/collections';
import { elementsIn, type XmlElement } from '../../system/formats/xml';
import { placeElements } from '../../version/formats/elements';
import { fromUnits, unlessBroken } from '../../version/formats/fields';
import type { Snapshot } from '../../version/snapshot';
import { filesNamed, searchRoot } from '../siblings';
import { nameIn, pomNamedBy, Poms, type Pom } from './pom';

const rootOf = (path: string, files: Snapshot): XmlElement =>
  files.once(`pom ${path}`, () => placeElements(files.content(path).text, files.nameOf(path)));

/** The poms that one builds, under any profile. */
function modulesOf(path: string, files: Snapshot): string[] {
  return files.once(`modules ${path}`, () => {
    const root = rootOf(path, files);
    const listed = [root, ...elementsIn(root, 'profiles', 'profile')].flatMap((part) =>
      elementsIn(part, 'modules', 'module'),
    );
    return listed.map(({ text }) => pomNamedBy(path, fromUnits(text))).filter((each) => files.has(each));
  });
}

/** These poms, and all that they build. */
export function withModules(paths: Iterable<string>, files: Snapshot): Set<string> {
  const found = new Set(paths);
  for (const path of found) for (const module of modulesOf(path, files)) found.add(module);
  return found;
}

/** All poms of the repository, `own` first. Those under `src/` are test fixtures or templates, unless a build lists them. */
export function pomsAround(own: string, files: Snapshot): Pom[] {
  const top = searchRoot(own, files);
  const others = filesNamed('pom.xml', top).filter((path) => !/(?:^|[/\\])src[/\\]/.test(relative(top, path)));
  const readable = others.flatMap((path) => [...(unlessBroken(() => withModules([path], files)) ?? [])]);
  const paths = new Set([...withModules([own], files), ...readable]);
  const byName = groupBy(paths, (path) => nameIn(rootOf(path, files)));
  const poms = new Poms(
    (path) => (paths.has(path) ? rootOf(path, files) : undefined),
    (name) => byName.get(name) ?? [],
  );
  return [...paths].flatMap((path) => poms.at(path) ?? []);
}

/** The path of every pom that is built together with this one. */
export function buildOf(own: string, all: readonly Pom[], files: Snapshot): Set<string> {
  const builders = new Map<string, string[]>();
  for (const { path } of all) for (const module of modulesOf(path, files)) addTo(builders, module, path);
  const above = new Set([own]);
  for (const path of above) for (const builder of builders.get(path) ?? []) above.add(builder);
  return withModules(above, files);
}

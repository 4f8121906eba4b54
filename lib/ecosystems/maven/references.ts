// The places in a repository's poms that repeat a build's version or ask for it. Maven goes by coordinates, and so does this.
import { groupBy } from '../../system/collections';
import { elementsIn, type XmlElement } from '../../system/formats/xml';
import { plain } from '../../version/formats/dialects';
import { slotsOfElements } from '../../version/formats/elements';
import { formatOfSlots, type Companion, type Dialect } from '../../version/formats/format';
import { requirement, unchangeable, type RangeLanguage } from '../../version/formats/requirement';
import type { Snapshot } from '../../version/snapshot';
import { compareNumbers, formatVersion, NO_RELEASE, parseVersion } from '../../version/version';
import { buildOf, pomsAround, withModules } from './builds';
import { configAbove, type MavenConfig } from './config';
import { field, nameIn, type Pom, type Written } from './pom';
import { isInRange, isMavenRange } from './ranges';

/** Only a bound's numbers count, so a range that lets in a release also lets in its snapshots. */
const MAVEN_RANGES: RangeLanguage = {
  admits(range, version) {
    const numbersOf = (bound: string): string => /^\d+(?:\.\d+){0,2}/.exec(bound)?.[0] ?? '';
    if (isMavenRange(range))
      return isInRange(range, (bound) => compareNumbers(version, parseVersion(numbersOf(bound)) ?? NO_RELEASE));
    const exact = parseVersion(range);
    return exact !== undefined && formatVersion(exact) === formatVersion(version);
  },
  followsAlways: () => false,
  move: (range, version) => (/^\[?[^,]*$/.test(range) ? range.replace(/[^[\]]+/, formatVersion(version)) : undefined),
};

export const configOf = (pom: string, files: Snapshot): MavenConfig | undefined =>
  files.once(`maven config ${pom}`, () => configAbove(pom, (path) => files.text(path)));

/** Where an element's version is written: in itself or, for `${name}`, where that property is defined. */
function placesOfVersion(pom: Pom, element: XmlElement | undefined, files: Snapshot): Written[] {
  let places = element ? elementsIn(element, 'version').map((version) => ({ path: pom.path, element: version })) : [];
  // One property may name another, and that may go round in a circle.
  for (const met = new Set<string>(); places[0]?.element.text.includes('$');) {
    const property = /^\$\{([\w.-]+)\}$/.exec(places[0].element.text)?.[1];
    if (!property || met.has(property)) return [];
    met.add(property);
    places = pom.definitionsOf(property, configOf(pom.path, files));
  }
  // A definition that is overridden follows too, if it agrees.
  return places.filter((place) => place.element.text === places[0]?.element.text);
}

/** An element that names an artifact and its version: a parent, a dependency, a plugin or a part of its settings. */
interface ArtifactUse {
  pom: Pom;
  name: string;
  element: XmlElement;
  places: Written[];
  isInSettings: boolean;
}

function usesIn(pom: Pom, files: Snapshot): ArtifactUse[] {
  const expand = pom.expander(() => configOf(pom.path, files));
  const uses: ArtifactUse[] = [];
  function visit(element: XmlElement, isInSettings: boolean): void {
    if (element.children.length === 0) return;
    if (field(element, 'version') && field(element, 'artifactId')) {
      const places = placesOfVersion(pom, element, files);
      uses.push({ pom, name: expand(nameIn(element)), element, places, isInSettings });
    }
    for (const child of element.children) visit(child, isInSettings || element.name === 'configuration');
  }
  for (const child of pom.root.children) visit(child, false);
  return uses;
}

/** The first pom, the modules below it that spell out the same version, and all that inherit from any of these. */
function pomsThatShare(all: readonly Pom[], build: ReadonlySet<string>, current: string, files: Snapshot): Set<Pom> {
  const own = all[0] as Pom;
  const below = withModules([own.path], files);
  const isCurrent = (pom: Pom, element?: XmlElement): boolean =>
    placesOfVersion(pom, element, files)[0]?.element.text === current;
  const sharing = new Set([own, ...all.filter((pom) => below.has(pom.path) && isCurrent(pom, pom.root))]);
  const children = groupBy(all, ({ parentElement }) => (parentElement ? nameIn(parentElement) : ''));
  for (const parent of sharing) {
    for (const pom of children.get(parent.name) ?? []) {
      const ownVersion = field(pom.root, 'version') ?? '${project.parent.version}';
      const isOurs = build.has(pom.path) || isCurrent(pom, pom.parentElement);
      if (isOurs && /^\$\{(?:project\.)?parent\.version\}$/.test(ownVersion)) sharing.add(pom);
    }
  }
  return sharing;
}

const companionAt = ({ path, element }: Written, dialect: Dialect, neededBy?: string[]): Companion => ({
  path,
  format: formatOfSlots(slotsOfElements([element], dialect)),
  neededBy,
});

/** Poms that share a maven.config each have their own copy of its elements. */
const keyOf = ({ path, element }: Written): string => `${element.start} ${path}`;

/** `current` is the version of the pom at `path`, as it is written. */
export function referencesTo(path: string, current: string, files: Snapshot): Companion[] {
  const all = pomsAround(path, files);
  const build = buildOf(path, all, files);
  const sharing = pomsThatShare(all, build, current, files);
  const names = new Set([...sharing].map((pom) => pom.expander(() => configOf(pom.path, files))(pom.name)));
  const uses = all.flatMap((pom) => usesIn(pom, files));
  const ofOthers = new Set(uses.filter(({ name }) => !names.has(name)).flatMap(({ places }) => places.map(keyOf)));
  const ownPlaces = [...sharing].flatMap((pom) => placesOfVersion(pom, pom.root, files));
  const own = new Set(ownPlaces.map(keyOf));
  const shared = unchangeable(MAVEN_RANGES.admits, 'other artifacts use that property too, so give this one its own');

  const companions = ownPlaces
    .filter(({ element }) => element.text === current)
    .map((place) => companionAt(place, plain));
  for (const { pom, element, places, isInSettings } of uses.filter(({ name }) => names.has(name))) {
    // Outside the build, and in a plugin's settings, another version is usually an earlier release, named on purpose.
    const isOfBuild = build.has(pom.path) && !isInSettings;
    if (!isOfBuild && places[0]?.element.text !== current) continue;
    const neededBy = !sharing.has(pom) && field(element, 'scope') !== 'test' ? [pom.path] : [];
    const isOwnParent = element.name === 'parent' && sharing.has(pom);
    const dialect = requirement(MAVEN_RANGES, isOwnParent ? undefined : parseVersion(current));
    for (const place of places.filter((each) => !own.has(keyOf(each))))
      companions.push(companionAt(place, ofOthers.has(keyOf(place)) ? shared : dialect, neededBy));
  }
  return companions;
}
